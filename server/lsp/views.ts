/** Lists the workspace's views, for a client that lets the user choose one. */
import { displayName } from '../../analyzers/index.js';
import { rangeOf } from './positions.js';
import type { Session } from './session.js';

export function serveViewList(session: Session): void {
  session.onRequest('viewsmith/views', async () =>
    (await session.schemas()).flatMap(({ workspace, own }) =>
      workspace
        .views()
        .filter((view) => own.has(view.statement.file))
        .map((view) => ({
          uri: session.files.uriOf(view.statement.file),
          view: displayName(view),
          range: rangeOf(workspace, view.statement),
        })),
    ),
  );
}
