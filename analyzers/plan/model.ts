/**
 * How a view is maintained. A plan is a sequence of stages, each a stored table that triggers keep
 * equal to a query over base tables and earlier stages, and a query that reads the result from them.
 */
import type { Column, Expr, Output, Relation } from '../algebra/model.js';
import { builtinType } from '../algebra/types.js';
import type { ForeignKey, QualifiedName, Table, View } from '../catalog/model.js';
import type { Refusal, StaticWrites } from './options.js';
import type { Sampling } from './sampling/model.js';
import type { PlanSummary, Work } from './summary.js';

export type Operation = 'insert' | 'delete' | 'update';
export const OPERATIONS: Operation[] = ['insert', 'delete', 'update'];

/** The transition tables of a statement trigger. */
export const NEW_ROWS = 'vs_new_rows';
export const OLD_ROWS = 'vs_old_rows';

/** The value that marks the pending rows to apply. The emitter supplies it. */
export const BATCH: Column = { id: -1, name: 'batch', type: builtinType('int8') };

/** A named subquery. Later relations scan it as a table without a schema. */
export interface Step {
  name: string;
  note: string;
  relation: Relation;
  columns: string[];
  materialized: boolean;
}

/**
 * Guard rows to write before reading on. Two writers that write one row run one after the other.
 * A key has `slots` rows: a shared lock takes one of them, and an exclusive lock takes all.
 */
export interface Lock {
  guard: number;
  slots: number;
  mode: 'shared' | 'exclusive';
  rows: Relation;
  /** The key of a row of `rows`, as a whole number below `GUARD_RANGE / slots`. */
  bucket: Expr;
  /** `rows` may be read once the locks of all earlier rounds are held. */
  round: number;
  note: string;
}

/** How many row ids each guard owns. */
export const GUARD_RANGE = 10_000;

/** Adds each group's change to its stored row. Expressions see `stored` and `incoming`. */
export interface TotalsWrite {
  kind: 'totals';
  /** Has the store's columns. */
  change: Relation;
  stored: Column[];
  incoming: Column[];
  merges: Output[];
  /** Set if the change can take a group's last row. */
  emptied?: Expr;
  /** Set if the change can leave a value that only the group's rows can tell. */
  repair?: {
    when: Expr;
    values: Output[];
    /** Further ids for stored columns, by name, which the values' subqueries do not hide. */
    aliases: Column[];
  };
}

/** Removes and adds rows by their key. Both relations have the store's columns. */
export interface RowsWrite {
  kind: 'rows';
  removed?: Relation;
  added?: Relation;
}

/** Deletes the stored rows at the addresses in `outdated`, and inserts `fresh`. */
export interface ReplaceWrite {
  kind: 'replace';
  outdated: Relation;
  fresh: Relation;
}

export type Write = TotalsWrite | RowsWrite | ReplaceWrite;

/** What a stage does about one kind of change. */
export interface Routine {
  steps: Step[];
  locks: Lock[];
  /** Absent if the change cannot affect the store. */
  write?: Write;
  work: Work;
  lookups: Lookup[];
}

/** Rows of a table that are fetched by the values of some columns. */
export interface Lookup {
  table: Table;
  only: boolean;
  /** Empty if the whole table is read. */
  columns: Column[];
  served: boolean;
}

/** A table that a stage reads. */
export interface Source {
  table: Table;
  only: boolean;
  columns: string[];
  /** Where changes wait while other changes of the same statement are still to be reported. */
  pending: { name: QualifiedName; weight: string; batch: string };
  /**
   * A statement's transition table does not say which partition or child a row belongs to. So a
   * source that is only a part of its family is captured by row, and always goes through `pending`.
   * So is a partitioned table: after MERGE, PostgreSQL's transition tables for one can be wrong.
   */
  capture: 'statement' | 'row';
  /** For a statement that changes nothing else that the stage reads. */
  routines: Record<Operation, Routine>;
}

export interface Stage {
  kind: 'totals' | 'rows' | 'rescan' | 'recursive' | 'everything';
  /** What the store holds, in words. */
  holds: string;
  store: Table;
  /** Has the store's columns. */
  contents: Relation;
  /** The view's own operators that the stage computes. */
  computes: Relation;
  /** The columns of the store's unique index, if it has one. */
  identity: string[];
  sources: Source[];
  /** Applies the pending changes of all sources at once. */
  together: Routine;
  /** Whether an expression of the view may raise an error inside a trigger. */
  fallible: boolean;
}

export interface StoreIndex {
  table: QualifiedName;
  method: 'btree' | 'hash';
  parts: { expr: Expr; descending?: boolean; nulls?: 'first' | 'last' }[];
  /** The store's columns that the parts use. */
  columns: Column[];
}

/** A constraint of the schema without which the plan would be wrong. */
export type Assumption = { table: Table } & (
  | { kind: 'foreign-key'; key: ForeignKey }
  | { kind: 'unique'; columns: string[] }
  | { kind: 'not-null'; columns: string[] }
);

export interface Plan {
  view: View;
  columnNames: string[];
  /** The view over base tables alone. */
  definition: Relation;
  /** The same rows, from the stores. */
  live: Relation;
  stages: Stage[];
  indexes: StoreIndex[];
  /** The plans whose stores this one reads. */
  upstream: Plan[];
  /** The other views that the definition reads, at any depth. */
  inlined: View[];
  /** The base tables that carry triggers, or that only a foreign key stands in for. */
  tables: Table[];
  assumptions: Assumption[];
  /** The settings that stored values depend on. */
  settings: string[];
  /** The settings that decide how values print where they are compared as text. */
  printing: string[];
  /** The schemas in which triggers look for types, operators and functions, after the built-ins. */
  searchPath: string[];
  /** The tables marked static that carry no stage's triggers, and what a write to one does. */
  statics?: { tables: Table[]; writes: StaticWrites };
  /** Its tables are written by a subscription, so its triggers must fire for replicas too. */
  replicated?: true;
  /** For a snapshot: how its estimates sample it, or why they cannot. */
  sampling?: Sampling | string;
  summary: PlanSummary;
  /** Greater than every column id in use. */
  nextId: number;
}

export type Planning = { ok: true; plan: Plan } | { ok: false; refusals: Refusal[] };

export const routinesOf = ({ sources, together }: Stage): Routine[] => [
  ...sources.flatMap(({ routines }) => Object.values(routines)),
  together,
];
