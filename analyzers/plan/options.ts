import type { Policy } from '../catalog/model.js';
import type { Span } from '../support/source.js';

export type Strategy = 'delta' | 'view-tree' | 'heavy-light' | 'group-rescan' | 'full-refresh';

/** What a write to a table marked static does: it fails, or it recomputes the view. */
export type StaticWrites = 'error' | 'rebuild';

export interface PlanOptions {
  /** Overrides the view's annotation. */
  policy?: Policy;
  /** Forces a strategy. */
  strategy?: Strategy;
  /** From 0 to 1. Under heavy/light, a value is heavy from about N^ε rows. By default the best. */
  epsilon?: number;
  /** By default `error`. */
  staticWrites?: StaticWrites;
}

/** Why no SQL is generated for a view. `code` is a diagnostic code. */
export interface Refusal {
  code: string;
  message: string;
  span: Span;
}
