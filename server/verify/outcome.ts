/** What verification says of a view, with its evidence. */
import type { QualifiedName, Refusal, View } from '../../analyzers/index.js';
import type { Difference } from './compare.js';
import type { Unloaded } from './engine.js';

/** Something wrong with the generated SQL. `view` is absent if it is not known whose fault it is. */
export type Fault = { view?: View } & (
  | ({ kind: 'mismatch'; relation: 'live' | 'replaced' } & Difference)
  /** The rows are equal, yet `_check()` returns some. */
  | { kind: 'false-alarm'; rows: number }
  /** `_live` gave up its stored rows without a warning. */
  | { kind: 'unhealthy' }
  | { kind: 'columns'; expected: string[]; actual: string[] }
  /** Something failed that works without the generated SQL. */
  | {
      kind: 'error';
      during: 'install' | 'write' | 'read' | 'refresh' | 'rebuild' | 'drop';
      message: string;
      context?: string;
    }
  /** The drop script did not give back the database as it was. */
  | { kind: 'leftovers'; added: string[]; lost: string[] }
);

export interface Tally {
  /** Statements that the database accepted, and after which the view was compared. */
  statements: number;
  /** Transactions that the schema itself refused. */
  rejected: number;
  /** Transactions that were undone because the definition raised an error on their rows. */
  undefined: number;
  /** Transactions that were undone because a trigger warned of a failed expression. */
  fallbacks: number;
}

export interface Coverage {
  /** Comparisons at which the view's rows had changed. */
  changes: number;
  mostRows: number;
  /** Comparisons at which the rows differed, and tied rows left that open. */
  tied: number;
  /** Tables of the view that may change, but accepted no statement. */
  untouched: QualifiedName[];
}

export type Outcome = { view: View } & (
  | ({ verdict: 'passed' } & Tally & Coverage)
  /** Nothing differed, but nothing was shown either. */
  | ({ verdict: 'inconclusive'; reason: 'empty' | 'unchanged' } & Tally & Coverage)
  /** `statements` lead to the fault from empty tables. */
  | { verdict: 'failed'; fault: Fault; statements: string[] }
  | { verdict: 'refused'; refusals: Refusal[] }
  /** The database could not load the view. `causes` are the refused statements that it may need. */
  | { verdict: 'unloadable'; causes: Unloaded[] }
);
