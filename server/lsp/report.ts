/** The complexity report of a view or a schema, and the way from it back to the source. */
import { stopIfCancelled } from './cancellation.js';
import type { ReportTarget } from './protocol.js';
import type { Session } from './session.js';

export function serveReports(session: Session): void {
  session.onRequest('viewsmith/report', async (target, token) => {
    const subject = await subjectOf(session, target);
    if (!subject?.views.length) return null;
    // The worker keeps each view's widths, so a long report is made in steps that can be left.
    for (const view of subject.views) {
      stopIfCancelled(token);
      await session.background.findWidths(subject.schema, view);
    }
    stopIfCancelled(token);
    return { html: await session.background.report(subject.schema, subject.views) };
  });

  session.onRequest('viewsmith/locate', async (span) => {
    const schema = (await session.schemas()).find(({ own }) => own.has(span.file));
    return schema ? session.locationOf(schema.workspace, span) : null;
  });
}

async function subjectOf(session: Session, { uri, view }: ReportTarget) {
  if (uri !== undefined && view !== undefined) {
    const found = await session.find({ uri, view });
    return found && { schema: found.schema, views: [found.view] };
  }
  const here = uri === undefined ? undefined : await session.schemaOf(uri);
  const all = (await session.schemas())
    .map((schema) => ({ schema, views: schema.workspace.views() }))
    .sort((a, b) => b.views.length - a.views.length);
  return all.find(({ schema, views }) => schema === here && views.length > 0) ?? all[0];
}
