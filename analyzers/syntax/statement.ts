/** What a file says about the schema, the same for every dialect. */
import type { Problem, Span } from '../support/source.js';
import type { Expression, Name, Query, TypeName } from './query.js';

export type ReferentialAction = 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';
export type Persistence = 'permanent' | 'unlogged' | 'temporary' | 'foreign';
export type Volatility = 'immutable' | 'stable' | 'volatile';

export interface Field {
  name: string;
  type: TypeName;
  collation?: string;
}

/** Without a type, it only adds options to a column that comes from a parent or a composite type. */
export interface ColumnDefinition {
  kind: 'column';
  name: string;
  type?: TypeName;
  collation?: string;
  hasDefault: boolean;
  generated?: 'identity' | 'stored' | 'virtual';
  /** MySQL: `*` leaves it out. */
  invisible?: boolean;
  span: Span;
}

export interface IndexDefinition {
  kind: 'index';
  name?: string;
  /** The constraint that the index enforces. Absent for CREATE INDEX. */
  constraint?: 'primary' | 'unique' | 'exclusion';
  parts: (string | Expression)[];
  /** The words from which the database makes a default name: one a part, then INCLUDE's columns. */
  labels: string[];
  method: string;
  unique: boolean;
  deferrable: boolean;
  nullsNotDistinct: boolean;
  customEquality: boolean;
  where?: Expression;
  /** MySQL: for each part, how many characters are indexed, if not all. */
  prefixes?: (number | undefined)[];
  /** SQLite: for each part, its COLLATE. */
  collations?: (string | undefined)[];
  /** SQLite's ON CONFLICT, in lower case. */
  onConflict?: string;
  /** `USING INDEX name`, in place of parts. */
  existing?: string;
  span: Span;
}

export interface ForeignKeyDefinition {
  kind: 'foreign-key';
  name?: string;
  columns: string[];
  references: Name;
  /** Empty for the primary key. */
  referencedColumns: string[];
  onDelete: ReferentialAction;
  onUpdate: ReferentialAction;
  deferrable: boolean;
  valid: boolean;
  /** False for NOT ENFORCED, and for a PERIOD key, which promises no equal row. */
  enforced: boolean;
  span: Span;
}

/** A column's own constraints arrive as constraints of its table. */
export type Constraint =
  | IndexDefinition
  | ForeignKeyDefinition
  | { kind: 'check'; name?: string; expression: Expression; valid: boolean; noInherit: boolean }
  | { kind: 'not-null'; name?: string; column: string; valid: boolean; noInherit: boolean };

export interface Like {
  kind: 'like';
  source: Name;
  including: Record<'constraints' | 'defaults' | 'generated' | 'identity' | 'indexes', boolean>;
}

export interface CreateTable {
  kind: 'create-table';
  name: Name;
  ifNotExists: boolean;
  persistence: Persistence;
  columns: (ColumnDefinition | Like)[];
  constraints: Constraint[];
  /** The inheritance parents, or the partitioned table. */
  parents: Name[];
  ofType?: Name;
  partitionBy?: { method: 'range' | 'list' | 'hash'; parts: (string | Expression)[] };
  /** CREATE TABLE AS */
  as?: { query: Query; columnNames: string[] };
  /** MySQL's storage engine in lower case, where one is named. */
  engine?: string;
  /** MySQL: the collation of the columns that name none. */
  collation?: string;
  /** SQLite's table options. */
  withoutRowid?: true;
  strict?: true;
  /** F-IVM: it is a TABLE, and no STREAM. */
  static?: true;
  /** F-IVM's FROM FILE. `format` is the rest of the clause, as written. */
  dataFile?: { path: string; format: string };
}

export interface ViewOptions {
  securityInvoker?: boolean;
  securityBarrier?: boolean;
}

export interface CreateView {
  kind: 'create-view';
  name: Name;
  materialized: boolean;
  temporary: boolean;
  orReplace: boolean;
  ifNotExists: boolean;
  columnNames: string[];
  query: Query;
  options: ViewOptions;
  /** F-IVM's IMPORT DTREE. The path is as written. */
  orderFile?: { path: string; span: Span };
}

export interface CreateIndex {
  kind: 'create-index';
  table: Name;
  only: boolean;
  ifNotExists: boolean;
  index: IndexDefinition;
}

/** A change that every kind of named object allows. */
export type Move = { kind: 'rename'; to: string } | { kind: 'set-schema'; schema: string };

export type Alteration =
  | Move
  | {
      kind: 'add-column';
      column: ColumnDefinition;
      constraints: Constraint[];
      ifNotExists: boolean;
    }
  | { kind: 'drop-column'; column: string; ifExists: boolean; cascade: boolean }
  | { kind: 'rename-column'; column: string; to: string }
  | { kind: 'set-type'; column: string; type: TypeName; collation?: string }
  | { kind: 'place-column'; column: string; /** Absent for FIRST. */ after?: string }
  | { kind: 'table-options'; engine?: string; collation?: string; convert?: boolean }
  | { kind: 'set-default'; column: string; hasDefault: boolean }
  | { kind: 'set-generated'; column: string; generated?: ColumnDefinition['generated'] }
  | { kind: 'drop-not-null'; column: string }
  | { kind: 'add-constraint'; constraint: Constraint }
  | { kind: 'drop-constraint'; name: string; ifExists: boolean; cascade: boolean }
  | { kind: 'drop-key'; name: string; of: 'index' | 'foreign-key' | 'check' | 'constraint' }
  | { kind: 'set-invisible'; column: string; invisible: boolean }
  | { kind: 'rename-constraint'; name: string; to: string }
  | { kind: 'validate-constraint'; name: string }
  | { kind: 'alter-constraint'; name: string; deferrable?: boolean; enforced?: boolean }
  | { kind: 'attach' | 'detach'; child: Name }
  | { kind: 'inherit' | 'disinherit'; parent: Name }
  | { kind: 'attach-index'; child: Name }
  | { kind: 'row-security'; enabled: boolean }
  /** DISABLE or ENABLE TRIGGER ALL, which includes the triggers that enforce foreign keys. */
  | { kind: 'system-triggers'; enabled: boolean }
  | { kind: 'persistence'; persistence: Persistence }
  | { kind: 'view-options'; options: ViewOptions };

/** ALTER TABLE, VIEW or INDEX. PostgreSQL lets the first stand for the others. */
export interface AlterRelation {
  kind: 'alter-relation';
  name: Name;
  only: boolean;
  ifExists: boolean;
  alterations: Alteration[];
}

export type TypeDefinition =
  | { kind: 'domain'; base: TypeName; collation?: string; constraints: Constraint[] }
  | { kind: 'enum'; labels: string[] }
  | { kind: 'composite'; fields: Field[] }
  | { kind: 'other' };

/** A domain's constraints and a composite type's fields change as a table's do. */
export type TypeAlteration =
  | Alteration
  | { kind: 'add-label'; label: string; neighbour?: string; after: boolean }
  | { kind: 'rename-label'; label: string; to: string };

export interface RoutineDefinition {
  kind: 'function' | 'aggregate' | 'window';
  parameters: TypeName[];
  required: number;
  variadic: boolean;
  returns?: TypeName;
  outputs: Field[];
  returnsSet: boolean;
  volatility: Volatility;
  strict: boolean;
  /** The body itself may read a table, or is in a language that is not read. */
  readsTables: boolean;
  /** What the body may call, or an aggregate's support functions. */
  calls: { schema?: string; name: string }[];
  /** For an aggregate with a final function, whose result is the aggregate's. */
  final?: { schema?: string; name: string };
}

/** Without `parameters`, a routine's name stands for all its overloads. */
export interface Target {
  name: Name;
  parameters?: TypeName[];
}

export type ObjectKind =
  'relation' | 'index' | 'schema' | 'type' | 'routine' | 'collation' | 'extension';

export interface Trigger {
  name: string;
  timing: 'before' | 'after';
  event: 'insert' | 'update' | 'delete';
}

export type Guarantee = 'constraints' | 'indexes' | 'not-null';

export type StatementForm =
  | CreateTable
  | CreateView
  | CreateIndex
  | AlterRelation
  | { kind: 'create-schema'; name: string; elements: Statement[] }
  | { kind: 'rename-schema'; name: string; to: string }
  | { kind: 'create-type'; name: Name; definition: TypeDefinition }
  | { kind: 'alter-type'; name: Name; alterations: TypeAlteration[] }
  | { kind: 'create-routine'; name: Name; definition: RoutineDefinition }
  | {
      kind: 'alter-routine';
      target: Target;
      move?: Move;
      volatility?: Volatility;
      strict?: boolean;
    }
  | { kind: 'create-operator'; name: Name; left?: TypeName; right?: TypeName; function: Name }
  | { kind: 'create-collation'; name: Name; deterministic: boolean; from?: Name }
  | { kind: 'move-collation'; name: Name; move: Move }
  | { kind: 'create-extension'; name: string; schema?: string }
  | { kind: 'move-extension'; name: string; schema: string }
  | { kind: 'drop'; object: ObjectKind; targets: Target[]; cascade: boolean }
  /** Without `schemas`, the default. `local` lasts until the transaction ends. */
  | { kind: 'search-path'; schemas?: string[]; local: boolean }
  | { kind: 'transaction'; action: 'begin' | 'commit' | 'rollback'; chain: boolean }
  | { kind: 'savepoint'; action: 'set' | 'rollback'; name: string }
  /** Triggers are read in MySQL and SQLite alone. `beside` is FOLLOWS or PRECEDES. */
  | {
      kind: 'create-trigger';
      table: Name;
      trigger: Trigger;
      beside?: { name: string; after: boolean };
    }
  | { kind: 'drop-trigger'; name: string }
  /** SQLite's PRAGMA foreign_keys. */
  | { kind: 'foreign-keys'; enforced: boolean }
  /** Procedural code. Its statements run unless their work is already done, or they may run. */
  | { kind: 'block'; certainty: 'unless-done' | 'maybe'; statements: Statement[] }
  /** Dynamic SQL that may drop guarantees of a table; of any table, if none is named. */
  | { kind: 'distrust'; table?: Name; guarantees: Guarantee[] };

export type Statement = StatementForm & { span: Span };

/** A `viewsmith:` comment. `span` covers `text`, which is what follows the colon. */
export interface Directive {
  text: string;
  span: Span;
  /** Where the code below it starts. Absent if the comment follows code on its own line. */
  target?: number;
}

export interface ParsedFile {
  file: string;
  statements: Statement[];
  directives: Directive[];
  problems: Problem[];
  /** A script that Viewsmith wrote. It has no statements. */
  generated?: boolean;
}
