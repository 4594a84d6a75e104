/** Keeps a diagnostic inside the view that it is about. */
import type { Relation, ResolvedView } from '../algebra/model.js';
import { childrenOf, operatorsOf } from '../algebra/walk.js';
import type { Span } from '../support/source.js';

export const contains = (outer: Span, inner: Span): boolean =>
  outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;

export const startOf = (span: Span): Span => ({ ...span, end: span.start });
export const endOf = (span: Span): Span => ({ ...span, start: span.end });

const namedViews = (relation: Relation): Relation[] =>
  relation.kind === 'view' ? [relation] : childrenOf(relation).flatMap(namedViews);

/** The span itself if it is in the view's text; else the reference that leads to it, or the name. */
export function ownSpan({ view, relation }: ResolvedView, span: Span): Span {
  if (contains(view.statement, span) || contains(view.span, span)) return span;
  const leading = namedViews(relation).find((named) =>
    operatorsOf(named).some(
      (inner) => inner.kind === 'view' && contains(inner.view.statement, span),
    ),
  );
  return (leading?.kind === 'view' && leading.span) || view.span;
}
