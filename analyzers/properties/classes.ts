/** The classes of columns that `=` ties together. */
import type { ColumnId, Expr } from '../algebra/model.js';
import { equatedBy } from './predicates.js';

/** The members of a column's class, itself included. Two of one class get the same array. */
export type Classes = (id: ColumnId) => ColumnId[];

/** The pairs of columns that a conjunct makes equal and not NULL. */
export const columnPairs = (conjunct: Expr): [ColumnId, ColumnId][] =>
  conjunct.kind === 'operator'
    ? equatedBy(conjunct).flatMap(([a, b]) =>
        a.kind === 'column' && b.kind === 'column' ? [[a.id, b.id] as [ColumnId, ColumnId]] : [],
      )
    : [];

export function equalityClasses(conjuncts: Expr[]): Classes {
  const classes = new Map<ColumnId, ColumnId[]>();
  const classOf: Classes = (id) => classes.get(id) ?? classes.set(id, [id]).get(id)!;
  for (const [a, b] of conjuncts.flatMap(columnPairs)) {
    const [kept, merged] = [classOf(a), classOf(b)];
    if (kept === merged) continue;
    kept.push(...merged);
    for (const id of merged) classes.set(id, kept);
  }
  return classOf;
}
