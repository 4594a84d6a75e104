/** Tables as the database itself describes them, and changes to their rows. */
import type { ColumnId, Expr, QualifiedName } from '../../../analyzers/index.js';
import type { Value } from '../../database/session.js';

/** Which texts are worth trying as values. The database decides which of them it accepts. */
export type ValueKind =
  | { family: 'enum'; labels: string[] }
  | { family: 'array'; element: ValueKind }
  | { family: 'composite'; fields: ValueKind[] }
  | { family: ScalarFamily };

export type ScalarFamily =
  | 'integer'
  | 'decimal'
  | 'float'
  | 'text'
  | 'boolean'
  | 'date'
  | 'timestamp'
  | 'time'
  | 'interval'
  | 'uuid'
  | 'json'
  | 'xml'
  | 'other';

export interface ColumnShape {
  name: string;
  /** In the database's own SQL. */
  type: string;
  kind: ValueKind;
  notNull: boolean;
  writable: 'always' | 'on-insert' | 'never';
  /** The constants in its domain's checks. */
  constants: string[];
}

export interface Check {
  sql: string;
  columns: ColumnShape[];
  constants: string[];
}

export interface KeyShape {
  columns: ColumnShape[];
  /** Some rows may share its values, as under a partial index or an exclusion constraint. */
  partial: boolean;
  /** An upsert may name it. */
  arbiter: boolean;
}

export interface Reference {
  columns: ColumnShape[];
  parent: TableShape;
  parentColumns: ColumnShape[];
  deferrable: boolean;
  /** Changing the parent may change this table. */
  cascades: boolean;
  /** A parent may be deleted while rows refer to it. */
  yields: boolean;
  /** A parent's key may change while rows refer to it. */
  follows: boolean;
}

/** A partitioned table has the constraints of all its partitions, and their bounds as a check. */
export interface TableShape {
  name: QualifiedName;
  partitioned: boolean;
  parent?: TableShape;
  children: TableShape[];
  columns: ColumnShape[];
  keys: KeyShape[];
  references: Reference[];
  checks: Check[];
  /** Rules rewrite its statements, which excludes MERGE, upserts and data-modifying WITH. */
  hasRules: boolean;
}

export const rootOf = (table: TableShape): TableShape =>
  table.parent ? rootOf(table.parent) : table;

/** By column name. A column that is absent takes its default. */
export type Row = Map<string, Value>;

/** A partitioned table holds its partitions' rows; an inheritance parent only its own. */
export type Contents = Map<TableShape, Row[]>;

export const valuesOf = (row: Row, columns: ColumnShape[]): Value[] =>
  columns.map(({ name }) => row.get(name) ?? null);

export const sameValues = (a: Value[], b: Value[]): boolean =>
  a.every((value, index) => value === b[index]);

/** The rows that agree with one of `like` on `columns`. With no columns, all rows. */
export interface Selection {
  columns: ColumnShape[];
  like: Row[];
  /** Only one of them, even if they are identical. */
  single?: boolean;
}

export type Assignment = { column: ColumnShape } & (
  | { kind: 'value'; value: Value }
  | { kind: 'add'; amount: number }
  | { kind: 'swap'; values: [Value, Value] }
  | { kind: 'keep' }
);

export type TableChange = { table: TableShape } & (
  | { kind: 'insert'; rows: Row[] }
  | { kind: 'update'; where: Selection; set: Assignment[] }
  | { kind: 'delete'; where: Selection }
  | { kind: 'upsert'; rows: Row[]; key: ColumnShape[]; set: ColumnShape[] }
  /** Deletes the first row's match, updates the other matches, and inserts the rest. */
  | { kind: 'merge'; rows: Row[]; key: ColumnShape[]; set: ColumnShape[] }
  | { kind: 'truncate' }
);

/** One statement. Several changes make a data-modifying WITH. */
export type Statement = TableChange[];

/** One transaction. */
export interface Step {
  statements: Statement[];
  rollBack?: boolean;
  deferConstraints?: boolean;
  /** The writer's time zone is not the reader's. */
  abroad?: boolean;
}

/** Something for the database to compute. A truth value is `t` or `f`; an error gives NULL. */
export type Question =
  | { kind: 'cast'; column: ColumnShape; text: string }
  | { kind: 'check'; check: Check; values: Value[] }
  | { kind: 'expression'; expr: Expr; inputs: Input[] };

export interface Input {
  id: ColumnId;
  column: ColumnShape;
  value: Value;
}

export type Ask = (questions: Question[]) => Promise<Value[]>;
