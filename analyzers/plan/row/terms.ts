/** Pieces of algebra that only row triggers need. The printer knows these templates by name. */
import { filter, join } from '../../algebra/build.js';
import type { Expr, Relation, ValueType } from '../../algebra/model.js';
import { BOOLEAN, UNKNOWN } from '../../algebra/types.js';

export type Side = 'old' | 'new';

const term = (name: string, parts: string[], args: Expr[], type: ValueType): Expr => ({
  kind: 'template',
  name: `row ${name}`,
  parts,
  args,
  type,
});

/** A column of the trigger's row. */
export const field = (side: Side, name: string, type = UNKNOWN): Expr =>
  term(side, [name], [], type);

/** Also true between values that compare equal and print differently. */
export const differ = (a: Expr, b: Expr): Expr => term('differs', [], [a, b], BOOLEAN);

/** Whether the update changes the column at all. */
export const differs = (name: string, type: ValueType): Expr =>
  differ(field('old', name, type), field('new', name, type));

/** One value, never NULL, that is equal exactly where all of `values` are identical. */
export const identityOf = (values: Expr[]): Expr => term('identity', [], values, UNKNOWN);

/** What `sum` makes of a value. Zero for NULL. */
export const addend = (value: Expr): Expr => term('addend', [], [value], value.type);

/** A sum of counts, as the type of a count. */
export const asCount = (value: Expr): Expr => term('count', [], [value], value.type);

/** The quotient that `avg` gives. */
export const average = (sum: Expr, count: Expr): Expr => term('average', [], [sum, count], UNKNOWN);

const ONE_ROW: Relation = { kind: 'values', rows: [[]], columns: [] };

export const joined = (tables: Relation[], tests: Expr[]): Relation =>
  filter(tables.length ? tables.reduce((a, b) => join('inner', a, b, [])) : ONE_ROW, tests);
