/** The edits to the user's files that make a set of changes. */
import type { ResolvedView } from '../../algebra/model.js';
import { relationKey, type Catalog, type View } from '../../catalog/model.js';
import { identifier } from '../../support/identifiers.js';
import { distinctNames } from '../../support/names.js';
import type { Dialect, Span } from '../../support/source.js';
import type { FromItem } from '../../syntax/query.js';
import { scanOf, type Block } from '../blocks.js';
import type { Change, TextEdit } from '../model.js';

type Changes<Kind> = Extract<Change, { kind: Kind }>[];

const before = ({ file, start }: Span, text: string): TextEdit => ({
  span: { file, start, end: start },
  text,
});

const after = (span: Span, text: string): TextEdit => before({ ...span, start: span.end }, text);

/** An annotation must start its line, and another statement may end on this one's first line. */
const annotation = (statement: Span, text: string): TextEdit =>
  before(statement, `${statement.start ? '\n' : ''}-- viewsmith: ${text}\n`);

function nameIn(dialect: Dialect, ...parts: string[]): string {
  const quote = (part: string) =>
    dialect !== 'mysql' || identifier(part) === part
      ? identifier(part)
      : `\`${part.replaceAll('`', '``')}\``;
  return parts.filter(Boolean).map(quote).join('.');
}

const tablesIn = (item: FromItem): FromItem[] =>
  item.kind === 'join' && !item.alias ? [item.left, item.right].flatMap(tablesIn) : [item];

/** The name by which the view's own select list can refer to the atom's table, if there is one. */
function aliasOf(view: View, main: Block, name: string): string | undefined {
  const scan = scanOf(main.atoms.find((atom) => atom.name === name)!);
  if (view.query.kind !== 'select' || !scan?.span) return undefined;
  const { file, start } = scan.span;
  const isOwn = ({ kind, alias, span }: FromItem) =>
    kind === 'table' &&
    !alias?.columns.length &&
    span.file === file &&
    span.start <= start &&
    start < span.end;
  return view.query.from.flatMap(tablesIn).some(isOwn) ? scan.alias : undefined;
}

/** New columns go last, where they move no position that GROUP BY or another view counts on. */
function outputEdits(
  dialect: Dialect,
  { view, columns }: ResolvedView,
  main: Block,
  changes: Changes<'add-output'>,
): TextEdit[] {
  const { query } = view;
  const aliases = changes.map(({ atom }) => aliasOf(view, main, atom));
  if (query.kind !== 'select' || aliases.includes(undefined)) return [];
  const references = changes.map(({ column }, i) => nameIn(dialect, aliases[i]!, column));
  const unique = distinctNames(columns.map(({ name }) => name));
  const items = changes.map(({ column }, i) => {
    const name = unique(column);
    return name === column ? references[i] : `${references[i]} AS ${nameIn(dialect, name)}`;
  });
  const lastItem = query.items.at(-1);
  const lastGroup = query.groupBy?.items.at(-1);
  const lastKey = lastGroup?.kind === 'expressions' ? lastGroup.expressions.at(-1) : undefined;
  if (!lastItem || main.core.grouped !== (lastKey !== undefined)) return [];
  return [
    after(lastItem.span, `, ${items.join(', ')}`),
    ...(lastKey ? [after(lastKey.span, `, ${references.join(', ')}`)] : []),
  ];
}

/** After the view, all the columns exist. The view's own semicolon then ends the last statement. */
function keyEdit(dialect: Dialect, view: View, changes: Changes<'declare-key'>): TextEdit {
  const statements = changes.map(({ table, columns }) => {
    const target = nameIn(dialect, table.schema, table.name);
    const list = columns.map((column) => nameIn(dialect, column)).join(', ');
    const index = nameIn(dialect, [table.name, ...columns, 'key'].join('_'));
    return dialect === 'sqlite'
      ? `;\nCREATE UNIQUE INDEX ${index} ON ${target} (${list})`
      : `;\nALTER TABLE ${target} ADD UNIQUE (${list})`;
  });
  return after(view.statement, statements.join(''));
}

export function editsFor(
  { dialect, relations }: Catalog,
  resolved: ResolvedView,
  main: Block,
  changes: Change[],
): TextEdit[] {
  const { view } = resolved;
  const only = <Kind extends Change['kind']>(kind: Kind) =>
    changes.filter((change) => change.kind === kind) as Changes<Kind>;
  switch (changes[0]!.kind) {
    case 'mark-static':
      return only('mark-static').map(({ table }) =>
        annotation(relations.get(relationKey(table))!.statement, 'static'),
      );
    case 'declare-key':
      return dialect === 'fivm' ? [] : [keyEdit(dialect, view, only('declare-key'))];
    case 'add-output':
      return outputEdits(dialect, resolved, main, only('add-output'));
    case 'fix-input': {
      const inputs = [...(view.annotations.input ?? []), ...only('fix-input').map((c) => c.column)];
      return [annotation(view.statement, `input (${inputs.map(identifier).join(', ')})`)];
    }
  }
}
