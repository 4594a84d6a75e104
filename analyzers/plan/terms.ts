/** Pieces of algebra that plans are built from. */
import { call, cast, isNull, join, literal, pass, project, ref } from '../algebra/build.js';
import type {
  AggregateCall,
  Column,
  Expr,
  Output,
  Relation,
  Scan,
  ValueType,
} from '../algebra/model.js';
import { BOOLEAN, builtinName, builtinType, UNKNOWN } from '../algebra/types.js';
import { columnsOf } from '../algebra/walk.js';
import type { QualifiedName, Table } from '../catalog/model.js';
import { newColumn, type Draft } from './draft.js';

export const INT8 = builtinType('int8');
export const NUMERIC = builtinType('numeric');
export const TEXT = builtinType('text');

export const select = (input: Relation, columns: Column[]): Relation =>
  project(input, columns.map(pass));

export const extend = (input: Relation, outputs: Output[]): Relation =>
  outputs.length ? project(input, [...columnsOf(input).map(pass), ...outputs]) : input;

export const unionAll = (sides: Relation[], columns = columnsOf(sides[0]!)): Relation =>
  sides.reduce((left, right) => ({
    kind: 'set',
    operator: 'union',
    all: true,
    left,
    right,
    columns,
  }));

export const groupBy = (
  input: Relation,
  keys: Output[],
  aggregates: AggregateCall[] = [],
): Relation => ({ kind: 'aggregate', input, keys, aggregates });

export const aggregateCall = (
  column: Column,
  name: string,
  args: Expr[],
  filter?: Expr,
): AggregateCall => ({
  column,
  callee: { name, builtin: true, dependence: 'none', strict: false, returnsSet: false },
  args,
  distinct: false,
  orderBy: [],
  withinGroup: false,
  filter,
});

export const exists = (query: Relation): Expr => ({
  kind: 'subquery',
  mode: 'exists',
  query,
  args: [],
  type: BOOLEAN,
});

export const scalar = (query: Relation): Expr => ({
  kind: 'subquery',
  mode: 'scalar',
  query,
  args: [],
  type: columnsOf(query)[0]!.type,
});

export const conditional = (name: 'coalesce' | 'least' | 'greatest', ...args: Expr[]): Expr => ({
  kind: 'conditional',
  name,
  args,
  type: args[0]!.type,
});

export const when = (test: Expr, then: Expr, otherwise = literal(null)): Expr => ({
  kind: 'case',
  hasOperand: false,
  args: [test, then, otherwise],
  type: then.type,
});

export const sameValue = (a: Expr, b: Expr): Expr => ({
  kind: 'distinct-from',
  negated: true,
  args: [a, b],
  type: BOOLEAN,
});

/** Whether the value itself is NULL. `IS NULL` on a row would ask that of its fields. */
export const isAbsent = (expr: Expr, negated = false): Expr =>
  builtinName(expr.type) && expr.type.name !== 'record'
    ? isNull(expr, negated)
    : { kind: 'distinct-from', negated: !negated, args: [expr, literal(null)], type: BOOLEAN };

export const row = (args: Expr[]): Expr => ({ kind: 'row', args, type: UNKNOWN });

/** Equal for equal values, by each type's own equality. */
export const hashOf = (values: Expr[]): Expr =>
  call('hash_record_extended', [row(values), literal(0)], INT8);

/** Keeps the planner from merging the relation into the join around it. */
export const fence = (input: Relation, offset = literal(0)): Relation => ({
  kind: 'order',
  input,
  keys: [],
  offset,
});

/** Adds the columns of `absent` as NULLs of exactly their types. */
export const padded = (input: Relation, absent: Relation): Relation =>
  join('left', input, absent, [literal(false)]);

export const isPadding = (relation: Relation): boolean =>
  relation.kind === 'join' &&
  relation.type === 'left' &&
  relation.on.kind === 'literal' &&
  relation.on.value === 'false';

/** Has each row `times` times. */
export function repeated(draft: Draft, input: Relation, times: Expr): Relation {
  const series = call('generate_series', [cast(literal(1), INT8), times], INT8);
  if (series.kind === 'call') series.callee.returnsSet = true;
  const copies: Relation = {
    kind: 'function',
    calls: [{ call: series }],
    ordinality: false,
    alias: 'copies',
    columns: [newColumn(draft, 'copy', INT8)],
  };
  return join('inner', input, copies, []);
}

/** Gives each expression a column of the input, computing it where it is not one already. */
export function asColumns(draft: Draft, input: Relation, exprs: Expr[]): [Relation, Column[]] {
  const own = columnsOf(input);
  const added: Output[] = [];
  const columns = exprs.map((expr) => {
    const known = expr.kind === 'column' && own.find(({ id }) => id === expr.id);
    if (known) return known;
    added.push({ column: newColumn(draft, 'key', expr.type), expr });
    return added.at(-1)!.column;
  });
  return [extend(input, added), columns];
}

/** A table that the plan makes, or a named subquery or transition table if it has no schema. */
export function tableOf(
  draft: Draft,
  name: QualifiedName,
  columns: { name: string; type: ValueType; notNull?: boolean }[],
  key?: string[],
): Table {
  const { span, statement } = draft.view;
  const flags = { unique: true, primary: false, deferrable: false, customEquality: false };
  return {
    kind: 'table',
    ...name,
    columns: columns.map(({ name, type, notNull = false }) => ({
      name,
      type,
      notNull,
      hasDefault: false,
      span,
    })),
    indexes: key ? [{ ...flags, parts: key, method: 'btree', nullsNotDistinct: true, span }] : [],
    foreignKeys: [],
    checks: [],
    parents: [],
    children: [],
    persistence: 'permanent',
    rowSecurity: false,
    annotations: {},
    span,
    statement,
  };
}

export const scan = (table: Table, alias: string, columns: Column[]): Scan => ({
  kind: 'scan',
  table,
  alias,
  only: false,
  columns,
});

export const renamed = (input: Relation, columns: Column[]): Relation =>
  project(
    input,
    columnsOf(input).map((column, i) => ({ column: columns[i]!, expr: ref(column) })),
  );
