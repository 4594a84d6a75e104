/** What the diagnostics on a join's shape share: where an atom stands, and the advice as fixes. */
import type { BlockClasses, ViewClasses, ViewComplexity } from '../complexity/model.js';
import type { Span } from '../support/source.js';
import type { QuickFix } from './model.js';

export type Shape = ViewClasses | ViewComplexity;

export const spanOfAtom = ({ sources }: BlockClasses, atom?: string): Span | undefined =>
  sources.find((source) => source.atom === atom)?.span;

export const isCyclic = ({ classes }: BlockClasses): boolean =>
  !classes.acyclic.holds && !classes.withKeys.acyclic.holds;

export const adviceAsFixes = (shape: Shape): QuickFix[] =>
  ('advice' in shape ? shape.advice : [])
    .filter(({ edits }) => edits.length)
    .map(({ title, edits }) => ({ title, edits }));
