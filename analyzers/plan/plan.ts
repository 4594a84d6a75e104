/** Makes the plan that maintains one view, or says why there is none. */
import type { Relation, ResolvedView } from '../algebra/model.js';
import { simplify } from '../algebra/simplify.js';
import { operatorsOf, scansOf } from '../algebra/walk.js';
import { displayName, type Catalog, type Policy } from '../catalog/model.js';
import type { Draft } from './draft.js';
import { assumptionsOf, searchPathOf, settingsIn } from './environment.js';
import { mapWhole } from './inspect.js';
import type { Plan, Planning } from './model.js';
import type { PlanOptions } from './options.js';
import { lendersUnder, policyOf, refusalsOfPolicy } from './policy/policy.js';
import { readFromStores } from './reading.js';
import { refusalsOf, refusalsOfStores } from './refusals.js';
import { normalise } from './rewrite/normalise.js';
import { overSharedStores } from './sharing.js';
import { indexStores } from './store-indexes.js';
import { summarise } from './summarise.js';

export type { Plan, Planning };

/**
 * `maintained` are the plans of other views whose stores this one may read. `prepare` rewrites
 * the view before it is cut into stages, and leaves it the plain plan.
 */
export function planView(
  catalog: Catalog,
  resolved: ResolvedView,
  options: PlanOptions = {},
  maintained: Plan[] = [],
  prepare?: (draft: Draft, normal: Relation) => Relation,
): Planning {
  const { view } = resolved;
  const refuse = (code: string, message: string): Planning => ({
    ok: false,
    refusals: [{ code, message, span: view.span }],
  });
  const policy = policyOf(view, options);
  const refusals = [...refusalsOf(catalog, resolved), ...refusalsOfPolicy(resolved, policy)];
  if (refusals.length) return { ok: false, refusals };

  const draft: Draft = {
    catalog,
    view,
    strategy: options.strategy,
    nextId: resolved.nextId,
    declared: new Map(scansOf(resolved.relation).map(({ table, columns }) => [table, columns])),
    guards: 0,
    stages: [],
    stores: new Set(),
    indexes: [],
    assumptions: [],
    printing: new Set(),
  };
  const definition = simplify(resolved.relation);
  const [shared, upstream] = overSharedStores(
    draft,
    resolved.relation,
    lendersUnder(policy, maintained),
  );
  const normal = mapWhole(upstream.length ? simplify(shared) : definition, (node, needed) =>
    normalise(draft, node, needed),
  );
  const live = mapWhole(prepare?.(draft, normal) ?? normal, (node, needed) =>
    readFromStores(draft, node, needed),
  );
  const unstorable = refusalsOfStores(view, live, draft.stages);
  if (unstorable.length) return { ok: false, refusals: unstorable };
  indexStores(draft, live);

  const plan = assemble(draft, resolved, definition, live, upstream, policy);
  const { strategy } = plan.summary;
  if (options.strategy && options.strategy !== strategy) {
    const message = `${displayName(view)} cannot be maintained by ${options.strategy}. Without that option it is maintained by ${strategy}.`;
    return refuse('strategy-not-applicable', message);
  }
  return { ok: true, plan };
}

function assemble(
  draft: Draft,
  resolved: ResolvedView,
  definition: Relation,
  live: Relation,
  upstream: Plan[],
  policy: Policy,
): Plan {
  const { view, stages, indexes } = draft;
  const inlined = [
    ...new Set(
      operatorsOf(resolved.relation).flatMap((node) => (node.kind === 'view' ? [node.view] : [])),
    ),
  ];
  const plan = {
    view,
    columnNames: resolved.columns.map(({ name }) => name),
    definition,
    live,
    stages,
    indexes,
    upstream,
    inlined,
    tables: [...new Set(scansOf(definition).map(({ table }) => table))],
    assumptions: assumptionsOf(draft, definition),
    settings: settingsIn(stages.map(({ computes }) => computes)),
    printing: [...draft.printing].sort(),
    searchPath: searchPathOf(draft, definition, [view, ...inlined]),
    nextId: draft.nextId,
  };
  return { ...plan, summary: summarise(draft, plan, policy, draft.strategy) };
}
