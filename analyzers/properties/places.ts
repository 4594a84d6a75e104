/** Brings the spans of inlined views into this view's text, and finds each scan again after a rewrite. */
import type { Relation, ResolvedView, Scan } from '../algebra/model.js';
import { childrenOf, mapChildren, mapExprs, operatorsOf, rewriteExpr } from '../algebra/walk.js';
import type { QualifiedName } from '../catalog/model.js';
import type { Span } from '../support/source.js';

export interface Place {
  /** Its `span` is an object of its own, which survives rewrites and so identifies it. */
  scan: Scan & { span: Span };
  via?: QualifiedName;
}

export interface Placed {
  relation: Relation;
  places: Place[];
  /** The spans that expressions of other views now have. */
  borrowed: Set<Span>;
}

export function place(root: Relation, fallback: Span): Placed {
  const places: Place[] = [];
  const borrowed = new Set<Span>();
  function visit(relation: Relation, outer?: { via: QualifiedName; span: Span }): Relation {
    if (relation.kind === 'scan') {
      const scan = { ...relation, span: { ...(outer?.span ?? relation.span ?? fallback) } };
      places.push({ scan, via: outer?.via });
      return scan;
    }
    let within = outer;
    if (relation.kind === 'view' && !outer) {
      const { schema, name } = relation.view;
      within = { via: { schema, name }, span: { ...(relation.span ?? fallback) } };
      borrowed.add(within.span);
    }
    const mapped = mapChildren(relation, (child) => visit(child, within));
    if (!outer) return mapped;
    return mapExprs(mapped, (expr) => rewriteExpr(expr, (part) => ({ ...part, span: outer.span })));
  }
  return { relation: visit(root), places, borrowed };
}

export const contains = (outer: Span, inner: Span): boolean =>
  outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;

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
