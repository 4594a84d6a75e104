/**
 * Telling values apart. SQL's `=` is not enough: `json` has none, `1.0` equals `1.00`, and a long
 * text fits no index. Such values are compared by how they print.
 */
import { call, cast, filter, literal, operator, pass, ref } from '../algebra/build.js';
import { settingsOf } from '../algebra/effects.js';
import type { Column, Expr, Relation, ValueType } from '../algebra/model.js';
import { builtinName, builtinType, equalMeansIdentical, words } from '../algebra/types.js';
import { newColumn, type Draft } from './draft.js';
import { aggregateCall, groupBy, INT8, row, TEXT } from './terms.js';

export const PRINTING_SETTINGS = words(
  'DateStyle IntervalStyle TimeZone bytea_output extra_float_digits lc_monetary',
);

/** Equal exactly for identical values. */
export function imageOf(draft: Draft, values: Expr[]): Expr {
  for (const value of values) {
    const settings = builtinName(value.type) ? settingsOf(cast(value, TEXT)) : PRINTING_SETTINGS;
    for (const name of settings) if (PRINTING_SETTINGS.has(name)) draft.printing.add(name);
  }
  return { kind: 'collate', collation: ['C'], args: [cast(row(values), TEXT)], type: TEXT };
}

export const BYTEA = builtinType('bytea');

/** A short stand-in for the values' image. */
export const digestOf = (draft: Draft, values: Expr[]): Expr =>
  call('sha256', [call('convert_to', [imageOf(draft, values), literal('UTF8')], BYTEA)], BYTEA);

const FIXED_SIZE = words(`bool int2 int4 int8 oid char uuid date time timetz timestamp timestamptz
  money macaddr macaddr8 inet cidr pg_lsn float4 float8 interval`);

/** The most bytes that a value takes in an index. */
function sizeOf(type: ValueType): number {
  if (type.category === 'enum' && !type.dimensions) return 8;
  const name = builtinName(type) ?? '';
  const limit = Number(type.modifiers[0] ?? Infinity);
  if (FIXED_SIZE.has(name)) return 24;
  if (name === 'varchar' || name === 'bpchar') return 4 * limit + 8;
  return name === 'numeric' && limit < 1000 ? limit + 16 : Infinity;
}

/** A B-tree entry holds about 2,700 bytes and 32 columns. */
const INDEX_BYTES = 2400;
const INDEX_COLUMNS = 30;

/** Those of the columns that together fit a B-tree entry whatever their values. */
export function indexable(columns: Column[]): Column[] {
  let room = INDEX_BYTES;
  return columns
    .filter(({ type }) => sizeOf(type) <= room && (room -= sizeOf(type)) >= 0)
    .slice(0, INDEX_COLUMNS);
}

export const allIndexable = (columns: Column[]): boolean =>
  indexable(columns).length === columns.length;

/** One row for each distinct row of `columns`, with the sum of its weights as `total`. */
export function summed(
  draft: Draft,
  input: Relation,
  columns: Column[],
  weight: Expr,
  total: Column,
): Relation {
  const exact = columns.filter(({ type }) => equalMeansIdentical(type));
  const others = columns.filter((column) => !exact.includes(column));
  const sum = aggregateCall(total, 'sum', [weight]);
  if (!others.length) return groupBy(input, exact.map(pass), [sum]);
  const keys = [...exact.map(ref), imageOf(draft, others.map(ref))];
  const calls = [{ ...sum, over: { partitionBy: keys, orderBy: [] } }];
  return { kind: 'distinct', input: { kind: 'window', input, calls }, on: { keys, orderBy: [] } };
}

/** Cancels rows that were both removed and added. */
export function netted(draft: Draft, input: Relation, columns: Column[], weight: Expr) {
  const total = newColumn(draft, 'weight', INT8);
  const relation = filter(summed(draft, input, columns, weight, total), [
    operator('<>', ref(total), literal(0)),
  ]);
  return { relation, total };
}
