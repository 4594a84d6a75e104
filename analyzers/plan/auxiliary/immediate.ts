/** Plans that put other tables in place of a view's own exist for the immediate policy only. */
import type { Relation, ResolvedView } from '../../algebra/model.js';
import { displayName, type Catalog } from '../../catalog/model.js';
import type { Draft } from '../draft.js';
import type { Planning } from '../model.js';
import type { PlanOptions } from '../options.js';
import { planView } from '../plan.js';

/** `how` completes "… cannot be kept". */
export function planImmediate(
  catalog: Catalog,
  resolved: ResolvedView,
  { policy = resolved.view.annotations.policy ?? 'immediate', strategy }: PlanOptions,
  how: string,
  prepare: (draft: Draft, normal: Relation) => Relation,
): Planning {
  if (policy === 'immediate') return planView(catalog, resolved, { policy, strategy }, [], prepare);
  const { view } = resolved;
  const message = `${displayName(view)} cannot be kept ${how} under the ${policy} policy. Use immediate.`;
  return { ok: false, refusals: [{ code: 'policy-conflict', message, span: view.span }] };
}
