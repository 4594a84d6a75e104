/** A view's cost in brief, for a code lens, a hover or a ranking. It searches for widths. */
import { type View, relationKey } from '../catalog/model.js';
import { type Width, bigO, compareWidths } from '../complexity/fraction.js';
import type { Workspace } from '../workspace/workspace.js';

/** It holds no span, so it stays true while an edit only moves the view. */
export interface ViewCost {
  /** The exponent of the dearest change to the view's joins. Null if it is not known. */
  worst: Width | null;
  /** A few words, such as `O(N) per change`. */
  label: string;
  headline: string;
  /** By `relationKey`. */
  tables: { table: string; sentence: string }[];
  /** What the generated triggers do, or why there are none. */
  maintenance: string;
}

export const resultsOf = (workspace: Workspace, view: View) => workspace['resultsOf'](view);

/** The same object for as long as no edit changes the view's analysis. */
export const revisionOf = (workspace: Workspace, view: View): object =>
  resultsOf(workspace, view).kept;

export function costOf(workspace: Workspace, view: View): ViewCost {
  const results = resultsOf(workspace, view);
  const { worst, headline, costs, summary } = results.complexity();
  const { plans, refused } = workspace.generate([view]);
  const plan = plans.at(-1)?.summary;
  const scope = summary.scope === 'exact' ? '' : ' to its joins';
  const label = worst === null ? 'Cost unknown' : `${bigO(worst)} per change${scope}`;
  const [refusal] = refused.flatMap(({ refusals }) => refusals);
  const recomputes = plan?.strategy === 'full-refresh';
  return {
    worst,
    label: label + (refusal ? ', no triggers' : recomputes ? ', but triggers recompute it' : ''),
    headline,
    tables: costs.map(({ table, sentence }) => ({ table: relationKey(table), sentence })),
    maintenance: refusal
      ? `No triggers can be generated. ${refusal.message}`
      : plan
        ? `Generated triggers use the strategy \`${plan.strategy}\` and the policy \`${plan.policy}\`.`
        : '',
  };
}

/** Dearest first. An unknown cost comes last. */
export const byCost = (a: ViewCost, b: ViewCost): number =>
  a.worst === null || b.worst === null
    ? Number(a.worst === null) - Number(b.worst === null)
    : compareWidths(b.worst, a.worst);
