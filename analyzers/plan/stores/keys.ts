/** Fetching the rows of one group, where a key may be NULL. */
import { and, filter, join, not, operator, or, ref } from '../../algebra/build.js';
import type { Column, ColumnId, Expr, Relation } from '../../algebra/model.js';
import { fence, isAbsent, select, unionAll } from '../terms.js';

export interface KeyMatch {
  /** A test of the wanted values alone, which says when `tests` apply. */
  applies: Expr[];
  tests: Expr[];
}

/**
 * The tests that find the rows whose `columns` have the `wanted` values. Only plain `=` reaches an
 * index through joins, so keys without a NULL get a case of their own.
 */
export function keyMatches(
  columns: Column[],
  wanted: Column[],
  notNull: ReadonlySet<ColumnId>,
): KeyMatch[] {
  const equal = columns.map((column, i) => operator('=', ref(column), ref(wanted[i]!)));
  const present = wanted
    .filter((_, i) => !notNull.has(columns[i]!.id))
    .map((column) => isAbsent(ref(column), true));
  if (!present.length) return [{ applies: [], tests: equal }];
  const nullSafe = columns.map((column, i) => {
    if (notNull.has(column.id)) return equal[i]!;
    if (present.length === 1) return isAbsent(ref(column));
    return or([equal[i]!, and([isAbsent(ref(column)), isAbsent(ref(wanted[i]!))])]);
  });
  return [
    { applies: present, tests: equal },
    { applies: [not(and(present))], tests: nullSafe },
  ];
}

/** For each row of `keys`, the `columns` of what `rowsFor` makes of that key's tests. */
export const forEachKey = (
  keys: Relation,
  matches: KeyMatch[],
  columns: Column[],
  rowsFor: (tests: Expr[]) => Relation,
): Relation =>
  unionAll(
    matches.map(({ applies, tests }) =>
      select(join('inner', filter(keys, applies), fence(rowsFor(tests)), []), columns),
    ),
  );
