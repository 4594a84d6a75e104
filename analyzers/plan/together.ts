/** Plans several views for one script. */
import type { ResolvedView } from '../algebra/model.js';
import { resolveView } from '../algebra/resolve.js';
import { operatorsOf } from '../algebra/walk.js';
import type { Catalog } from '../catalog/model.js';
import type { Plan, Planning } from './model.js';
import type { PlanOptions } from './options.js';
import { planView } from './plan.js';
import { conflictsOf } from './policy/conflicts.js';
import { viewGraphOf } from './policy/viewgroups.js';

/** In dependency order. A view that reads another of them shares its stores. */
export function planViews(
  catalog: Catalog,
  views: ResolvedView[],
  options: PlanOptions = {},
): { resolved: ResolvedView; planning: Planning }[] {
  const byView = new Map(views.map((resolved) => [resolved.view, resolved]));
  // A policy that is given for all views leaves none in conflict.
  const graph = options.policy
    ? undefined
    : viewGraphOf(catalog, (view) => byView.get(view) ?? resolveView(catalog, view));
  const done = new Map<ResolvedView, Planning>();
  const visit = (resolved: ResolvedView): Plan[] => {
    let planning = done.get(resolved);
    if (!planning) {
      const maintained = operatorsOf(resolved.relation).flatMap((node) => {
        const other = node.kind === 'view' && byView.get(node.view);
        // A view with an obstacle has no plan to share, and may be part of a cycle.
        return other && !other.obstacles.length ? visit(other) : [];
      });
      const refusals = graph ? conflictsOf(graph, resolved.view) : [];
      planning = refusals.length
        ? { ok: false, refusals }
        : planView(catalog, resolved, options, maintained);
      done.set(resolved, planning);
    }
    return planning.ok ? [planning.plan] : [];
  };
  views.forEach(visit);
  return [...done].map(([resolved, planning]) => ({ resolved, planning }));
}
