/** The classes of columns that `=` ties together. */
import type { ColumnId, Expr } from '../algebra/model.js';
import { equatedBy } from './predicates.js';

/** The members of a column's class, itself included. Two of one class get the same array. */
export type Classes = (id: ColumnId) => ColumnId[];

type Pair = [ColumnId, ColumnId];

const pairsCache = new WeakMap<Expr, Pair[]>();

/** The pairs of columns that a conjunct makes equal and not NULL. */
export function columnPairs(conjunct: Expr): Pair[] {
  if (conjunct.kind !== 'operator') return [];
  let pairs = pairsCache.get(conjunct);
  if (!pairs) {
    pairs = equatedBy(conjunct).flatMap(([a, b]): Pair[] =>
      a.kind === 'column' && b.kind === 'column' ? [[a.id, b.id]] : [],
    );
    pairsCache.set(conjunct, pairs);
  }
  return pairs;
}

const classesCache = new WeakMap<Expr[], Classes>();

export function equalityClasses(conjuncts: Expr[]): Classes {
  const known = classesCache.get(conjuncts);
  if (known) return known;
  const classes = new Map<ColumnId, ColumnId[]>();
  const classOf: Classes = (id) => classes.get(id) ?? classes.set(id, [id]).get(id)!;
  for (const [a, b] of conjuncts.flatMap(columnPairs)) {
    const [kept, merged] = [classOf(a), classOf(b)];
    if (kept === merged) continue;
    kept.push(...merged);
    for (const id of merged) classes.set(id, kept);
  }
  classesCache.set(conjuncts, classOf);
  return classOf;
}
