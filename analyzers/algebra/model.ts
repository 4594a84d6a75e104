/**
 * Relational algebra with bag semantics. A column's id is unique within one resolved view, so an
 * expression means the same wherever it moves. A subquery or the right side of a join is correlated
 * (LATERAL) exactly when it mentions columns that it does not produce.
 */
import type { QualifiedName, Table, View } from '../catalog/model.js';
import type { Engine, Problem, Span } from '../support/source.js';
import type {
  CommonForm,
  JoinType,
  SetOperator,
  SortKey,
  SubqueryMode,
  TypeName,
  Window,
} from '../syntax/query.js';

export type ColumnId = number;

/** An inferred type, with domains replaced by their base. `name` is `unknown` if not certain. */
export interface ValueType extends TypeName {
  /** Set for every value of MySQL and SQLite. Their type `any` is one of which nothing is known. */
  engine?: Engine;
  /** Set for user-defined types. */
  category?: 'enum' | 'composite' | 'other';
  /** Set if it is not the default collation. */
  collation?: string;
  /** The collation is, or may be, one under which different strings are equal. */
  nondeterministic?: true;
  /** The contrib extension that defines it, if the input creates that extension. */
  extension?: string;
  /** The fields of a composite type or a `record`, where they are known. */
  fields?: { name: string; type: ValueType }[];
}

export interface Column {
  id: ColumnId;
  /** For a scan's column, its present name in the table. */
  name: string;
  type: ValueType;
}

/**
 * What a function's result depends on besides its arguments: nothing; session settings; the moment
 * of reading (the clock, the user, or tables that the view does not name); chance; or not known.
 */
export type Dependence = 'none' | 'settings' | 'reading' | 'volatile' | 'unknown';

export interface Callee {
  /** Set for a function of the schema, and where the user wrote one other than `pg_catalog`. */
  schema?: string;
  name: string;
  builtin: boolean;
  dependence: Dependence;
  /** The settings that this call may depend on. */
  settings?: string[];
  /** NULL in any argument gives NULL. */
  strict: boolean;
  returnsSet: boolean;
}

export type Expr = { args: Expr[]; type: ValueType; span?: Span } & (
  | CommonForm
  | { kind: 'column'; id: ColumnId }
  | { kind: 'call'; callee: Callee; argumentNames?: (string | undefined)[]; variadic?: boolean }
  /** The query's columns are the compared or returned values, in order. */
  | { kind: 'subquery'; mode: SubqueryMode; operator?: string; query: Relation }
  /** Something that did not resolve. The view's `obstacles` say why. */
  | { kind: 'unresolved' }
);

/** Defines a column. One that only passes through keeps its id. */
export interface Output {
  column: Column;
  expr: Expr;
}

export interface AggregateCall {
  column: Column;
  callee: Callee;
  /** Empty for `count(*)`. */
  args: Expr[];
  distinct: boolean;
  orderBy: SortKey<Expr>[];
  withinGroup: boolean;
  filter?: Expr;
  span?: Span;
}

export interface WindowCall extends AggregateCall {
  over: Window<Expr>;
}

export interface Scan {
  kind: 'scan';
  table: Table;
  alias: string;
  only: boolean;
  columns: Column[];
  span?: Span;
}

/** A relation that is not in the input, or a FROM item that is not supported. */
export interface Opaque {
  kind: 'opaque';
  name: QualifiedName;
  alias: string;
  /** Those that the view was seen to use. */
  columns: Column[];
  span?: Span;
}

/** A SELECT without FROM reads one row of no columns. */
export interface Values {
  kind: 'values';
  rows: Expr[][];
  columns: Column[];
}

export interface TableFunction {
  kind: 'function';
  calls: { call: Expr; definitions?: { name: string; type: TypeName }[] }[];
  /** If set, the last column numbers the rows. */
  ordinality: boolean;
  alias: string;
  columns: Column[];
  span?: Span;
}

export interface Filter {
  kind: 'filter';
  input: Relation;
  predicate: Expr;
}

/** Has exactly `outputs` as columns. Set-returning calls in them multiply rows, as in SQL. */
export interface Project {
  kind: 'project';
  input: Relation;
  outputs: Output[];
}

/** Has the columns of both sides. A cross join is an inner join on TRUE. */
export interface Join {
  kind: 'join';
  type: JoinType;
  left: Relation;
  right: Relation;
  on: Expr;
  span?: Span;
}

/** Has the keys, then the aggregates, then the groupings as columns. */
export interface Aggregate {
  kind: 'aggregate';
  input: Relation;
  /**
   * A key that is a plain column keeps its id, except under grouping sets. `dependent` marks a
   * column that GROUP BY does not list, and that the listed ones determine.
   */
  keys: (Output & { dependent?: boolean })[];
  aggregates: AggregateCall[];
  /** The expanded grouping sets, and the GROUPING(…) calls, both by the keys' output ids. */
  sets?: ColumnId[][];
  groupings?: { column: Column; of: ColumnId[] }[];
  span?: Span;
}

/** Has the input's columns, then one for each call. */
export interface Windowed {
  kind: 'window';
  input: Relation;
  calls: WindowCall[];
}

/** DISTINCT over all columns; or DISTINCT ON, which keeps each group's first row by `orderBy`. */
export interface Distinct {
  kind: 'distinct';
  input: Relation;
  on?: { keys: Expr[]; orderBy: SortKey<Expr>[] };
  span?: Span;
}

export interface Order {
  kind: 'order';
  input: Relation;
  keys: SortKey<Expr>[];
  limit?: Expr;
  offset?: Expr;
  withTies?: boolean;
  span?: Span;
}

/** The sides' columns match `columns` by position. */
export interface SetOperation {
  kind: 'set';
  operator: SetOperator;
  all: boolean;
  left: Relation;
  right: Relation;
  columns: Column[];
  span?: Span;
}

/** WITH RECURSIVE. `step` reads the rows so far through the `worktable` of the same `id`. */
export interface Recursive {
  kind: 'recursive';
  id: number;
  name: string;
  all: boolean;
  base: Relation;
  step: Relation;
  columns: Column[];
  span?: Span;
}

export interface Worktable {
  kind: 'worktable';
  id: number;
  columns: Column[];
}

/** Marks where another view was inlined. Has its input's rows and columns. */
export interface Inlined {
  kind: 'view';
  view: View;
  alias: string;
  input: Relation;
  /** The reference. Spans below this node lie in the other view's text. */
  span?: Span;
}

export type Relation =
  | Scan
  | Opaque
  | Values
  | TableFunction
  | Filter
  | Project
  | Join
  | Aggregate
  | Windowed
  | Distinct
  | Order
  | SetOperation
  | Recursive
  | Worktable
  | Inlined;

/** A view with its names resolved, and with other views and CTEs inlined at each use. */
export interface ResolvedView {
  view: View;
  /** Its columns match `columns` by position, and have distinct ids. */
  relation: Relation;
  /** Under the view's own column names, each with its place in the select list. */
  columns: (Column & { span: Span })[];
  /** Mistakes in this view's own text. */
  problems: Problem[];
  /** Why `relation` is not the whole truth, here or in an inlined view. Empty if it is. */
  obstacles: Problem[];
  /** Greater than every column id in use. */
  nextId: ColumnId;
}
