import type { Policy } from '../catalog/model.js';
import type { Span } from '../support/source.js';

export type Strategy = 'delta' | 'view-tree' | 'heavy-light' | 'group-rescan' | 'full-refresh';

export interface PlanOptions {
  /** Overrides the view's annotation. */
  policy?: Policy;
  /** Forces a strategy. */
  strategy?: Strategy;
}

/** Why no SQL is generated for a view. `code` is a diagnostic code. */
export interface Refusal {
  code: string;
  message: string;
  span: Span;
}
