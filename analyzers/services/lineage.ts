/** Which columns of base tables a view's column is computed from. */
import type { ColumnId, Expr, ResolvedView } from '../algebra/model.js';
import { columnsOf, operatorsOf, subexprs } from '../algebra/walk.js';

/** Only what flows into the value: the columns that choose, group or order rows are not listed. */
export function lineageOf({ relation }: ResolvedView, id: ColumnId): string[] {
  const bases = new Map<ColumnId, string>();
  const inputs = new Map<ColumnId, ColumnId[]>();
  const flow = (into: ColumnId, from: ColumnId[]) =>
    inputs.set(into, [...(inputs.get(into) ?? []), ...from]);
  const valuesIn = (exprs: Expr[]): ColumnId[] =>
    exprs
      .flatMap((expr) => subexprs(expr))
      .flatMap((part) => {
        if (part.kind === 'column') return [part.id];
        if (part.kind !== 'subquery' || part.mode === 'exists') return [];
        return columnsOf(part.query).map((column) => column.id);
      });

  const operators = operatorsOf(relation);
  for (const node of operators) {
    const byPosition = (columns: { id: ColumnId }[], sides: (typeof node)[]) => {
      for (const side of sides.map(columnsOf)) {
        columns.forEach((column, at) => flow(column.id, side[at] ? [side[at].id] : []));
      }
    };
    switch (node.kind) {
      case 'scan':
        for (const column of node.columns)
          bases.set(column.id, `${node.table.name}.${column.name}`);
        break;
      case 'project':
        for (const { column, expr } of node.outputs) flow(column.id, valuesIn([expr]));
        break;
      case 'aggregate':
        for (const { column, expr } of node.keys) flow(column.id, valuesIn([expr]));
        for (const { column, args, withinGroup, orderBy } of node.aggregates) {
          const ordered = withinGroup ? orderBy.map(({ expression }) => expression) : [];
          flow(column.id, valuesIn([...args, ...ordered]));
        }
        break;
      case 'window':
        for (const { column, args } of node.calls) flow(column.id, valuesIn(args));
        break;
      case 'function':
        for (const column of node.columns) flow(column.id, valuesIn(node.calls.map((c) => c.call)));
        break;
      case 'values':
        node.columns.forEach((c, at) =>
          flow(c.id, valuesIn(node.rows.flatMap((r) => r[at] ?? []))),
        );
        break;
      case 'set':
        byPosition(
          node.columns,
          node.operator === 'except' ? [node.left] : [node.left, node.right],
        );
        break;
      case 'recursive':
        byPosition(node.columns, [node.base, node.step]);
        break;
      case 'worktable':
        byPosition(
          node.columns,
          operators.filter((each) => each.kind === 'recursive' && each.id === node.id),
        );
    }
  }

  const reached = new Set([id]);
  for (const each of reached) for (const input of inputs.get(each) ?? []) reached.add(input);
  return [...new Set([...reached].flatMap((each) => bases.get(each) ?? []))];
}
