/** Sums of products over a join, and the rules that keep them. All of it is plain data. */
import type { AggregateCall, Expr, ValueType } from '../../algebra/model.js';
import type { Table } from '../../catalog/model.js';
import type { Variable } from '../../complexity/query.js';

/** One table reference. */
export interface JoinAtom {
  name: string;
  table: Table;
  /** Every column of the table, in order. Equated columns share their variable. */
  columns: { name: string; variable: Variable; type: ValueType }[];
}

/** A number, or a test that counts as 1 where it is true and else as 0. NULL counts as 0. */
export interface Factor<Operand = Variable> {
  kind: 'value' | 'test';
  /** Its column ids are positions in `operands`. */
  expr: Expr;
  operands: Operand[];
}

export interface Product {
  negated: boolean;
  factors: Factor[];
}

/** The sum of `products` over the joined rows of each group. */
export interface Sum {
  /** The aggregate that it serves. An average needs two sums. */
  call?: AggregateCall;
  kind: 'sum' | 'count';
  products: Product[];
}

export interface SumQuery {
  atoms: JoinAtom[];
  /** The variables of the GROUP BY keys, or else of the outputs. */
  keys: Variable[];
  sums: Sum[];
  /** The number of joined rows in a group. */
  rows: Sum;
}

/** A stored sum: for each value of `keys`, the product of `factors` summed over the join of `atoms`. */
export interface SumMap {
  keys: Variable[];
  atoms: JoinAtom[];
  factors: Factor[];
}

/** A column of the changed row, or a variable that a rule loops over. */
export type Operand = { kind: 'column' | 'loop'; name: string };

export interface MapEntry {
  /** A position in `HigherOrderRules.maps`. */
  map: number;
  keys: Operand[];
}

/** `target += factors × reads`, where the reads see the state before the change. */
export interface DeltaRule {
  target: MapEntry;
  factors: Factor<Operand>[];
  reads: MapEntry[];
  /** The references that the row stands for. A delete subtracts if they are odd in number, and else adds. */
  replaced: JoinAtom[];
}

export interface HigherOrderRules {
  maps: SumMap[];
  /** Each sum of the query, as the maps to add or subtract. */
  results: { sum: Sum; terms: { map: number; negated: boolean }[] }[];
  /** In an order in which no rule reads what an earlier one wrote. */
  triggers: { table: Table; rules: DeltaRule[] }[];
}

export const variablesIn = (atoms: JoinAtom[]): Variable[] => [
  ...new Set(atoms.flatMap(({ columns }) => columns.map(({ variable }) => variable))),
];

export const isDynamic = ({ table }: JoinAtom): boolean => !table.annotations.static;
