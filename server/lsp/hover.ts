/** Explains the view, table or column under the pointer. */
import { MarkupKind } from 'vscode-languageserver/node.js';
import { costedView, hoverOf, occurrencesAt } from '../../analyzers/index.js';
import { rangeOf } from './positions.js';
import type { Session } from './session.js';

export function serveHover(session: Session): void {
  session.connection.onHover(async (params) => {
    const place = await session.placeOf(params);
    if (!place) return null;
    const { schema, path, offset } = place;
    const [occurrence] = occurrencesAt(schema.workspace, path, offset);
    if (!occurrence) return null;
    const view = costedView(occurrence);
    const cost = view && (await session.costOf(schema, view));
    const value = hoverOf(schema.workspace, occurrence, cost);
    if (value === undefined) return null;
    const range = rangeOf(schema.workspace, occurrence.span);
    return { contents: { kind: MarkupKind.Markdown, value }, range };
  });
}
