/** A block's conjunctive core: the hypergraph that classes, widths and diagrams are about. */
import type { Span } from '../support/source.js';
import type { AggregateCall, Column, Expr, Order, Relation } from './model.js';

/** One table reference, or a derived relation that could not be flattened. */
export interface CoreAtom {
  /** Unique within the core: the alias. */
  name: string;
  /** A `scan`; or else an unknown table, a function, VALUES, or a block with a core of its own. */
  source: Relation;
  /** The table's display name; for a derived relation a name that no other atom has. */
  relation: string;
  /** Each once. */
  variables: string[];
  /**
   * The source's columns in order. One that the block does not use has neither a variable nor a
   * constant. Two columns may share a variable.
   */
  columns: { column: Column; variable?: string; constant?: Expr }[];
  /** It is on the null-padded side of an outer join. */
  optional: boolean;
  /** In the view's own text: for a table of an inlined view, the reference to that view. */
  span: Span;
}

/** A class of plainly equated columns. */
export interface CoreVariable {
  /** Unique within the core, and readable. */
  name: string;
  members: { atom: string; column: Column }[];
}

export type BeyondKind =
  | 'outer-join'
  /** A comparison other than `=` between the columns of several atoms. */
  | 'inequality'
  /** Any other condition on the columns of several atoms. */
  | 'join-condition'
  | 'subquery'
  | 'lateral'
  | 'derived-table'
  | 'table-function'
  | 'unknown-table'
  | 'min-max'
  /** Any other aggregate that is not a sum of products: DISTINCT, ordered, user-defined. */
  | 'aggregate'
  | 'having'
  | 'grouping-sets'
  | 'expression-key'
  | 'window'
  | 'distinct-on'
  | 'limit'
  | 'set-operation'
  | 'recursion';

/** Something that a conjunctive query with invertible aggregates does not have. */
export interface Beyond {
  kind: BeyondKind;
  /** Names it to the user: `LEFT JOIN`, `max()`, `UNION ALL`. */
  construct: string;
  /** In the view's own text. */
  span: Span;
}

export interface JoinCore {
  /** What the block is to the view. The branches of a topmost set operation are all `branch`. */
  role: 'main' | 'branch' | 'derived' | 'subquery';
  /** The block, as an operator of the resolved view. */
  relation: Relation;
  span: Span;
  atoms: CoreAtom[];
  variables: CoreVariable[];
  /** The variables of the GROUP BY keys, or else of the outputs. Includes `inputs`. */
  free: string[];
  /** The free variables that each read fixes: by the `input` annotation, or by correlation. */
  inputs: string[];
  /** Whether the block groups or aggregates. */
  grouped: boolean;
  /** Whether duplicates cannot be seen: under DISTINCT, UNION or EXISTS. */
  distinct: boolean;
  /** Empty exactly if the core is the whole block. */
  beyond: Beyond[];
  /** The expressions below are over the atoms' columns, and the aggregates' results. */
  aggregates: AggregateCall[];
  outputs: { column: Column; expr: Expr }[];
  /** The conditions that made neither a variable nor a constant, with the atoms that they read. */
  predicates: { expr: Expr; atoms: string[] }[];
  order?: Pick<Order, 'keys' | 'limit' | 'offset' | 'withTies' | 'span'>;
}
