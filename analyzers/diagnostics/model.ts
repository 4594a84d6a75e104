/** A finding as editors and the command line show it, and what a diagnostic's file is given. */
import type { ResolvedView } from '../algebra/model.js';
import type { Catalog } from '../catalog/model.js';
import type { Span } from '../support/source.js';

export type Severity = 'error' | 'warning' | 'information' | 'hint';

/** Replaces the span. An empty span inserts. */
export interface TextEdit {
  span: Span;
  text: string;
}

export interface QuickFix {
  title: string;
  edits: TextEdit[];
}

export interface Diagnostic {
  code: string;
  severity: Severity;
  message: string;
  span: Span;
  /** The display name of the view that it is about. */
  view?: string;
  related?: { message: string; span: Span }[];
  fixes?: QuickFix[];
}

export interface Subject {
  catalog: Catalog;
  resolved: ResolvedView;
}
