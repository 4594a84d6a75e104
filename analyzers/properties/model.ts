/** What is known of one view. Each verdict carries its evidence; docs/properties.md defines them. */
import type { ColumnId, Expr, Scan } from '../algebra/model.js';
import type { QualifiedName } from '../catalog/model.js';
import type { Span } from '../support/source.js';

/** A column of one table reference. */
export interface SourceColumn {
  alias: string;
  column: string;
}

export type Duplicates =
  | { verdict: 'never'; key: string[] }
  | {
      verdict: 'possible';
      /** Columns whose addition to the select list would give a key, if there are any. */
      add?: SourceColumn[];
      /** The references of the outermost FROM that have no key, or are not in the input. */
      keyless: string[];
    };

/** Why a reference is not known to be safe. */
export type Hazard =
  | { kind: 'no-key' }
  /** The columns of the table's nearest key that a view row leaves open. */
  | { kind: 'unbound-key'; columns: string[] }
  /** A negated or scalar subquery reads outer columns that a view row leaves open. */
  | { kind: 'unbound-correlation'; columns: string[] }
  /** Under this operator, one row decides what becomes of others. */
  | { kind: 'operator'; operator: string };

export type Safety =
  | { safe: true; key: string[] }
  /** `insertSafe`: an insert still needs no recomputation. */
  | { safe: false; insertSafe: boolean; hazard: Hazard };

export type Change = 'insert' | 'delete' | 'update';

export type MaintenanceRule =
  | 'unused'
  | 'own-rows'
  | 'foreign-key'
  | 'key-in-view'
  | 'partners-in-view'
  | 'running-aggregates'
  | 'hidden-partner'
  | 'hidden-count'
  | 'hidden-runner-up';

/** `reason` is a clause in the user's names. `about` holds the aliases or columns that it rests on. */
export type Maintainability =
  | { holds: boolean; rule: MaintenanceRule; about: string[]; reason: string }
  | { holds: null; reason: string };

export type SelfMaintainability = Record<Change, Maintainability>;

/** Something that a row must satisfy to affect the view. */
export interface RowCondition {
  /** Over the columns of the reference's `scan`. */
  predicate: Expr;
  /** It was written for another column, which an equality ties to this table's. */
  derived: boolean;
}

export interface Relevance {
  /** An update of these columns alone cannot affect the view through this reference. */
  irrelevantColumns: string[];
  conditions: RowCondition[];
  /** Set if nothing could be ruled out, with the reason. */
  undecided?: string;
}

export interface TableReference {
  table: QualifiedName;
  alias: string;
  scan: Scan;
  /** In this view's text: the table's name, or that of the view through which it is read. */
  span: Span;
  /** The view that this view names, if the table is read through one. */
  via?: QualifiedName;
  /** The table's columns that a view row determines. */
  boundColumns: string[];
  safety: Safety;
  selfMaintainable: SelfMaintainability;
  relevance: Relevance;
}

/** Predicates that no row satisfies together, none of which can be left out. */
export interface Contradiction {
  predicates: Expr[];
  /** Columns that the proof needs to be never NULL. */
  notNull: ColumnId[];
  columns: string[];
  /** In this view's text. */
  span: Span;
  /** It lies wholly in another view. */
  inherited: boolean;
}

/** Columns go by the view's own names. */
export interface ViewProperties {
  notNull: string[];
  /** Minimal. `[[]]` means at most one row. NULLs count as equal. */
  keys: string[][];
  /** False if the search for keys ran out of steps or was not made. Those listed are minimal keys. */
  keysComplete: boolean;
  /** What the constants (`from` is empty) and each single column that is not a key determine. */
  dependencies: { from: string[]; to: string[] }[];
  duplicates: Duplicates;
  references: TableReference[];
  contradictions: Contradiction[];
}
