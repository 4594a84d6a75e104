/** The syntax of a query, the same for every dialect. Names are already case-folded and unquoted. */
import type { Span } from '../support/source.js';

export interface Name {
  schema?: string;
  name: string;
  span: Span;
}

/** A type as written. Built-in types have PostgreSQL's internal names (`int4`) and no schema. */
export interface TypeName {
  schema?: string;
  name: string;
  /** `numeric(10, 2)` has `['10', '2']`. An interval has PostgreSQL's field mask and precision. */
  modifiers: string[];
  dimensions: number;
  /** Except in PostgreSQL: the type as it was declared. `name` is then its nearest in PostgreSQL. */
  native?: string;
  unsigned?: true;
  /** SQLite: only an affinity, so a value may be of any storage class. */
  loose?: true;
}

export type LiteralKind = 'null' | 'boolean' | 'number' | 'string' | 'bits';
export type Test = 'null' | 'true' | 'false' | 'unknown';

/**
 * The expression forms that syntax and algebra share. Every operand is in `args`, so one walk
 * serves all. BETWEEN arrives as comparisons, and LIKE, ILIKE and SIMILAR TO as their operators.
 */
export type CommonForm =
  | { kind: 'literal'; literal: LiteralKind; value: string }
  | { kind: 'and' }
  | { kind: 'or' }
  | { kind: 'not' }
  /** Prefix with one operand, infix with two. `!=` is spelled `<>`. */
  | { kind: 'operator'; schema?: string; operator: string }
  /** `x = ANY (array)` */
  | { kind: 'quantified'; schema?: string; operator: string; quantifier: 'any' | 'all' }
  | { kind: 'is'; test: Test; negated: boolean }
  /** IS DISTINCT FROM; IS NOT DISTINCT FROM when negated. */
  | { kind: 'distinct-from'; negated: boolean }
  /** `args[0] IN (args[1], …)` */
  | { kind: 'in-list'; negated: boolean }
  /** `args` is `[operand?, when, then, …, else]`; the ELSE is always there. */
  | { kind: 'case'; hasOperand: boolean }
  | { kind: 'conditional'; name: 'coalesce' | 'nullif' | 'greatest' | 'least' }
  | { kind: 'cast'; to: TypeName }
  | { kind: 'collate'; collation: string[] }
  | { kind: 'row' }
  | { kind: 'array' }
  /** `(args[0]).field` */
  | { kind: 'field'; field: string }
  /**
   * Any other special syntax: subscripts, CURRENT_DATE, XML and SQL/JSON constructors. Its text is
   * `parts[0] args[0] parts[1] …`. `name` is the construct in lower case, such as `subscript`.
   */
  | {
      kind: 'template';
      name: string;
      parts: string[];
      /** For a CAST of MySQL or SQLite. */ to?: TypeName;
    };

export type SubqueryMode = 'scalar' | 'exists' | 'array' | 'any' | 'all';

export type Expression = { span: Span; args: Expression[] } & (
  | CommonForm
  /** `[column]`, `[table, column]` or `[schema, table, column]`; or a whole row. */
  | {
      kind: 'name';
      path: string[];
      /** SQLite's "x", if no column has that name. */ orString?: true;
    }
  | { kind: 'star'; path: string[] }
  | Call
  /** `x IN (…)` is `= any`, and NOT IN is `not` over that. `args` are the left operands. */
  | { kind: 'subquery'; mode: SubqueryMode; operator?: string; query: Query }
  | { kind: 'grouping' }
  /** Syntax that the front end cannot represent. `construct` names it to the user. */
  | { kind: 'unsupported'; construct: string }
);

/** A function, aggregate or window call. EXTRACT, TRIM and their kin arrive as plain calls. */
export interface Call {
  kind: 'call';
  name: Name;
  argumentNames?: (string | undefined)[];
  variadic?: boolean;
  star?: boolean;
  distinct?: boolean;
  orderBy?: SortKey<Expression>[];
  withinGroup?: boolean;
  filter?: Expression;
  /** Named windows are already expanded. */
  over?: Window<Expression>;
}

export interface SortKey<E> {
  expression: E;
  descending: boolean;
  nulls?: 'first' | 'last';
  using?: string;
}

export interface FrameBound<E> {
  kind: 'unbounded preceding' | 'preceding' | 'current row' | 'following' | 'unbounded following';
  offset?: E;
}

export interface Window<E> {
  partitionBy: E[];
  orderBy: SortKey<E>[];
  frame?: {
    unit: 'rows' | 'range' | 'groups';
    start: FrameBound<E>;
    end: FrameBound<E>;
    exclude?: 'current row' | 'group' | 'ties';
  };
}

export interface Alias {
  name: string;
  columns: string[];
}

export type JoinType = 'inner' | 'left' | 'right' | 'full';

export type FromItem = { span: Span; alias?: Alias } & (
  | { kind: 'table'; name: Name; only: boolean }
  | { kind: 'subquery'; query: Query; lateral: boolean }
  | {
      kind: 'function';
      /** More than one for ROWS FROM. `columns` is the column definition list, if any. */
      calls: { call: Expression; columns?: { name: string; type: TypeName }[] }[];
      ordinality: boolean;
    }
  | {
      kind: 'join';
      type: JoinType;
      left: FromItem;
      right: FromItem;
      on?: Expression;
      using?: string[];
      usingAlias?: string;
      natural?: boolean;
    }
  | { kind: 'unsupported'; construct: string; columns: string[] }
);

export type GroupItem =
  | { kind: 'expressions'; expressions: Expression[] }
  | { kind: 'rollup' | 'cube' | 'sets'; items: GroupItem[] };

export interface CommonTable {
  name: string;
  span: Span;
  columns: string[];
  query: Query;
  /** A clause that is not represented, such as SEARCH or CYCLE, and the columns that it adds. */
  unsupported?: { construct: string; columns: string[] };
}

export interface SelectItem {
  expression: Expression;
  /** The AS name, or else the name that the database would give. Absent for `*`. */
  name?: string;
  span: Span;
}

export interface Select {
  kind: 'select';
  /** `true` for DISTINCT, the expressions for DISTINCT ON. */
  distinct?: true | Expression[];
  items: SelectItem[];
  from: FromItem[];
  where?: Expression;
  groupBy?: { items: GroupItem[]; distinct: boolean };
  having?: Expression;
}

export type SetOperator = 'union' | 'intersect' | 'except';

export type Query = {
  span: Span;
  with?: { recursive: boolean; tables: CommonTable[] };
  orderBy: SortKey<Expression>[];
  limit?: Expression;
  offset?: Expression;
  withTies?: boolean;
  /** FOR UPDATE and its kin. */
  locking?: Span;
} & (
  | Select
  | { kind: 'values'; rows: Expression[][] }
  | { kind: 'set'; operator: SetOperator; all: boolean; left: Query; right: Query }
);
