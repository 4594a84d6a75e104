/** What the complexity analysis says of a view. All of it is plain data. */
import type { QualifiedName } from '../catalog/model.js';
import type { Span } from '../support/source.js';
import type {
  AccessClass,
  QueryClasses,
  QueryWidths,
  StaticDynamicClass,
  ViewTree,
} from './certificates.js';
import type { Width } from './fraction.js';
import type { JoinQuery, Variable } from './query.js';

/** `join-core`: the view has more than a conjunctive query with aggregates. */
export type Scope = 'exact' | 'join-core';

/** Where an atom comes from. */
export interface AtomSource {
  atom: string;
  /** Absent for a subquery, function or other derived input. */
  table?: QualifiedName;
  /** The atom's columns that are variables. */
  columns: { name: string; variable: Variable }[];
  span?: Span;
}

/** The join of one query block. */
export interface BlockClasses {
  /** For headings: `main query`, `subquery 1`, … */
  label: string;
  query: JoinQuery;
  sources: AtomSource[];
  /** Self-joined references that cannot affect the distinct rows, and are left out of `query`. */
  redundant: string[];
  classes: QueryClasses;
}

/** A part of the view that the classes and widths do not cover. */
export interface Remainder {
  kind: string;
  /** What it adds to the cost, as a sentence. */
  message: string;
  span?: Span;
}

/** Each holds of the view if it holds of every block. Null if not decided. */
export interface ClassSummary {
  scope: Scope;
  acyclic: boolean | null;
  bergeAcyclic: boolean | null;
  freeConnex: boolean | null;
  hierarchical: boolean | null;
  qHierarchical: boolean | null;
  qHierarchicalWithKeys: boolean | null;
  staticDynamicClass: StaticDynamicClass | null;
  accessClass: AccessClass | null;
  /** By field: why it is null, or an interval. */
  reasons: Record<string, string>;
}

/** The `complexity` object of the JSON output. Each width is the greatest of any block. */
export interface ComplexitySummary extends ClassSummary {
  edgeCover: Width | null;
  fhtw: Width | null;
  freeConnexFhtw: Width | null;
  preprocessingWidth: Width | null;
  staticWidth: Width | null;
  dynamicWidth: Width | null;
  maintenanceWidth: { lower: Width; upper: Width; epsilon: Width | null } | null;
}

export interface ViewClasses {
  summary: ClassSummary;
  /** The main block first. Empty if the view could not be resolved. */
  blocks: BlockClasses[];
  remainders: Remainder[];
}

export interface BlockComplexity extends BlockClasses {
  widths: QueryWidths;
  /** The one tree, without partitions, under which all the costs per table hold together. */
  costTree: ViewTree;
}

/** What one changed row costs, as an exponent of N. */
export type OperationCost =
  /** The table is marked static or insert-only. */
  | { kind: 'never'; because: 'static' | 'insert-only' }
  | { kind: 'unknown'; reason: string }
  | {
      kind: 'bounded';
      /** With stored partial results, from which the view's rows are listed on reading. */
      exponent: Width;
      /** With none: the rows of the join that the changed row is part of. */
      joinedChange: Width;
      /**
       * `foreign-key`: no row can refer to the changed one yet. `keys`: the row meets at most one
       * row of each other table. `view-tree`: stored partial results stand in for the rows that it
       * meets. `insert-only`: amortised, as nothing is ever deleted. `fan-out`: it meets many rows.
       */
      because: 'foreign-key' | 'keys' | 'view-tree' | 'insert-only' | 'fan-out';
    };

export interface TableCost {
  table: QualifiedName;
  insert: OperationCost;
  delete: OperationCost;
  update: OperationCost;
  /** In the user's names, which stand between backticks. */
  sentence: string;
  /** The table's first reference. */
  span?: Span;
}

/** What no algorithm can do, if the conjecture holds. */
export interface LowerBound {
  conjecture: 'OMv' | 'OuMv' | 'BMM';
  statement: string;
  conditions: string[];
  /** The paper and theorem. */
  source: string;
}

/** Replaces `span`, which is empty for an insertion. */
export interface TextEdit {
  span: Span;
  text: string;
}

export type Change =
  | { kind: 'mark-static'; table: QualifiedName }
  | { kind: 'add-output'; atom: string; column: string; grouped: boolean }
  | { kind: 'declare-key'; table: QualifiedName; columns: string[] }
  | { kind: 'fix-input'; column: string };

/** How well a view stands: the exponent of its dearest change, and its classes. */
export interface Standing {
  update: Width;
  qHierarchicalWithKeys: boolean;
  staticDynamicClass: StaticDynamicClass;
  accessClass: AccessClass;
}

/** A smallest set of changes of one kind that makes every change to the join cost O(1). */
export interface Advice {
  changes: Change[];
  /** For a menu: "Mark `product` static: O(N) → O(1) per change". */
  title: string;
  /** What it gains, and what it takes for granted. */
  message: string;
  before: Standing;
  after: Standing;
  changesResult: boolean;
  /** Empty if the text to change is not the view's own, or cannot be edited safely. */
  edits: TextEdit[];
}

export interface ViewComplexity extends ViewClasses {
  summary: ComplexitySummary;
  blocks: BlockComplexity[];
  /** The plain sentence that a report opens with. */
  headline: string;
  /** The exponent of the dearest change in `costs`; null if one is unknown. For ranking views. */
  worst: Width | null;
  costs: TableCost[];
  lowerBounds: LowerBound[];
  advice: Advice[];
}
