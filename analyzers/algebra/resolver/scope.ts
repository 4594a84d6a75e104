/** What the resolver knows at one place in a query: the names in sight, and where findings go. */
import type { Catalog, Table, View } from '../../catalog/model.js';
import type { Problem, Span } from '../../support/source.js';
import type { CommonTable, Expression, Query } from '../../syntax/query.js';
import type {
  AggregateCall,
  Column,
  ColumnId,
  Expr,
  Relation,
  ValueType,
  WindowCall,
} from '../model.js';
import { UNKNOWN } from '../types.js';
import type { Namespace } from '../typing/names.js';

/** Inlining doubles a view's size at each level that uses another twice, so it stops somewhere. */
export const MAX_SIZE = 100_000;

/** The state of resolving one view, with all that it inlines. */
export interface Resolution {
  catalog: Catalog;
  nextId: ColumnId;
  /** Counts the columns and expressions made so far. */
  size: number;
  problems: Problem[];
  obstacles: Problem[];
  /** Expressions and FROM items hold queries, which hold them in turn. */
  query(query: Query, scope: Scope, recursion?: Recursion): Result;
}

/** A column that a name can reach. */
export interface Field {
  name: string;
  expr: Expr;
  /** Set if this stands for any number of columns that are not known. Gives the one of a name. */
  rest?: (name: string) => Expr;
  /** `*` leaves it out. */
  invisible?: boolean;
}

/** What a qualifier names: a table, a subquery, a function or an aliased join. */
export interface Range {
  name: string;
  /** Set for a table or view without an alias. */
  schema?: string;
  fields: Field[];
  span: Span;
  /** For a table, with the scan's columns. */
  base?: { table: Table; only: boolean; columns: Column[] };
  /** The named type of its rows, and its columns in that type's order. */
  row?: { type: ValueType; values: Expr[] };
  /** A function that returns one plain value, which is then its whole row too. */
  scalar?: boolean;
  /** An outer join around it may fill it with NULL. */
  padded: boolean;
  /** A column that is NULL exactly in the rows so filled. */
  marker(): Expr;
}

/** A resolved FROM item. */
export interface Source {
  fields: Field[];
  ranges: Range[];
  /** To be called after the block's expressions are resolved, since they can ask for markers. */
  build(): Relation;
}

/** A resolved query. `fields` match the relation's columns by position. */
export interface Result {
  relation: Relation;
  fields: { name: string; column: Column; span: Span; rest?: Field['rest'] }[];
}

/** A use of a WITH table that is being resolved, which its own text may refer to. */
export interface Recursion {
  id: number;
  name: string;
  /** The non-recursive term, once it is resolved. */
  base?: Result;
  referenced: boolean;
}

export interface CommonBinding {
  table: CommonTable;
  /** Where it is defined. */
  scope: Scope;
  used: boolean;
  active?: Recursion;
}

export interface Scope extends Namespace {
  resolution: Resolution;
  /** The views being inlined, outermost first, each with the reference that led into the next. */
  views: { view: View; via?: Span }[];
  /** How many queries enclose this one, through views too. */
  depth: number;
  parent?: Scope;
  commons: ReadonlyMap<string, CommonBinding>;
  sources: Source[];
  /** The columns of this block's own FROM items. */
  own: Set<ColumnId>;
  /** Each is set where such calls are allowed, and gathers them. */
  aggregates?: AggregateCall[];
  groupings?: { column: Column; args: Expr[]; span: Span }[];
  windows?: WindowCall[];
  /** The select list's names, where MySQL or SQLite let a clause use them. `first` ones hide columns. */
  aliases?: { name: string; expression: Expression; first: boolean }[];
}

/** The scope of a block within `outer`. */
export const blockScope = (outer: Scope): Scope => ({
  ...withoutCalls(outer),
  parent: outer,
  aliases: undefined,
  depth: outer.depth + 1,
  sources: [],
  own: new Set(),
});

export const withoutCalls = (scope: Scope): Scope => ({
  ...scope,
  aggregates: undefined,
  groupings: undefined,
  windows: undefined,
});

/** The columns that stand for the block's aggregate, GROUPING and window calls so far. */
export const gatheredColumns = ({
  aggregates = [],
  groupings = [],
  windows = [],
}: Scope): ColumnId[] => [...aggregates, ...groupings, ...windows].map(({ column }) => column.id);

export function newColumn({ resolution }: Scope, name: string, type: ValueType): Column {
  resolution.size++;
  return { id: resolution.nextId++, name, type };
}

export const unresolved = (span?: Span): Expr => ({
  kind: 'unresolved',
  args: [],
  type: UNKNOWN,
  span,
});

/** Records that the algebra is not the whole truth, though the SQL may be right. */
export function obstacle(scope: Scope, code: string, message: string, span: Span): Expr {
  scope.resolution.obstacles.push({ code, message, span });
  return unresolved(span);
}

/** Records a mistake. One in an inlined view is that view's problem, and only an obstacle here. */
export function problem(scope: Scope, code: string, message: string, span: Span): Expr {
  if (scope.views.length === 1) scope.resolution.problems.push({ code, message, span });
  return obstacle(scope, code, message, span);
}

/** Records what PostgreSQL rejects. Other databases have looser rules, so there it is no mistake. */
export const invalid = (scope: Scope, message: string, span: Span): Expr =>
  (scope.catalog.dialect === 'postgres' ? problem : obstacle)(
    scope,
    'invalid-query',
    message,
    span,
  );

export const unsupported = (scope: Scope, construct: string, span: Span): Expr =>
  obstacle(scope, 'unsupported-construct', `${construct} is not supported.`, span);

export const isOpen = (fields: { rest?: unknown }[]): boolean => fields.some((field) => field.rest);
