/** Completes annotations, and the tables and columns of a view. */
import { CompletionItemKind, TextEdit } from 'vscode-languageserver/node.js';
import { type Completion, completionsAt } from '../../analyzers/index.js';
import { rangeOf } from './positions.js';
import type { Session } from './session.js';

const KINDS: Record<Completion['kind'], CompletionItemKind> = {
  table: CompletionItemKind.Struct,
  view: CompletionItemKind.Interface,
  column: CompletionItemKind.Field,
  alias: CompletionItemKind.Variable,
  keyword: CompletionItemKind.Keyword,
  value: CompletionItemKind.EnumMember,
};

/** Editors do not suggest within comments by themselves, so there a space asks for it. */
export const COMPLETION_TRIGGERS = ['.', ' '];

export function serveCompletion(session: Session): void {
  session.connection.onCompletion(async (params) => {
    const place = await session.placeOf(params);
    const found = place && completionsAt(place.schema.workspace, place.path, place.offset);
    if (!found) return [];
    if (params.context?.triggerCharacter === ' ' && !found.isAnnotation) return [];
    const range = rangeOf(place.schema.workspace, found.span);
    const isQuoting = /^["`[]/.test(found.typed);
    return found.items.map(({ label, kind, detail, insert = label }) => ({
      label,
      kind: KINDS[kind],
      detail,
      filterText: isQuoting ? found.typed[0] + label : label,
      textEdit: TextEdit.replace(range, insert),
    }));
  });
}
