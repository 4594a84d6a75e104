/** What a view's policy means for its plan. */
import type { ResolvedView } from '../../algebra/model.js';
import { scansOf } from '../../algebra/walk.js';
import { displayName, type Policy, type View } from '../../catalog/model.js';
import type { Plan } from '../model.js';
import type { PlanOptions, Refusal } from '../options.js';

export const policyOf = (view: View, options: PlanOptions = {}): Policy =>
  options.policy ?? view.annotations.policy ?? 'immediate';

/** Whether the plan's changes go through logs, and wait there for a refresh. */
export const isLogged = ({ summary }: Pick<Plan, 'summary'>): boolean =>
  summary.policy !== 'immediate';

/**
 * The plans whose stores a view under this policy may read. A logged view's stores lag, each by its
 * own amount, so it neither lends nor borrows any.
 */
export const lendersUnder = (policy: Policy, maintained: Plan[]): Plan[] =>
  policy === 'immediate' ? maintained.filter((plan) => !isLogged(plan)) : [];

export function refusalsOfPolicy({ view, relation }: ResolvedView, policy: Policy): Refusal[] {
  const remote = scansOf(relation).find(({ table }) => table.annotations.source);
  if (policy === 'immediate' || !remote) return [];
  const message = `${displayName(view)} would miss the changes to ${displayName(remote.table)} under the ${policy} policy, because they arrive from another server and pass no log. Use the immediate policy, which delays no writer of that server.`;
  return [{ code: 'policy-conflict', message, span: view.span }];
}
