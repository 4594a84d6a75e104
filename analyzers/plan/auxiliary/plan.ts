/**
 * The plan that maintains a view without reading its tables. It tries the choices of auxiliary
 * views from least to most, and takes the first whose rules are seen to read no base table.
 */
import type { ResolvedView } from '../../algebra/model.js';
import { operatorsOf } from '../../algebra/walk.js';
import { displayName, type Catalog, type Table } from '../../catalog/model.js';
import { routinesOf, type Plan, type Routine, type Stage } from '../model.js';
import { internalName } from '../names.js';
import type { PlanOptions, Refusal } from '../options.js';
import { planImmediate } from './immediate.js';
import { reduce, type Auxiliary, type Choice, type Reduction } from './reduce.js';

export interface AuxiliaryPlan extends Omit<Reduction, 'relation'> {
  plan: Plan;
}

export type AuxiliaryPlanning = ({ ok: true } & AuxiliaryPlan) | { ok: false; refusals: Refusal[] };

/** The base tables that a trigger or a reader scans. It looks at every part, of whatever kind. */
export function baseTablesRead({ stages, live, tables }: Plan): Table[] {
  const rules = stages.flatMap(routinesOf).map(({ steps, locks, write }) => [steps, locks, write]);
  const parts = new Set<unknown>([rules, live]);
  const scanned = new Set<unknown>();
  for (const part of parts) {
    if (typeof part !== 'object' || part === null) continue;
    if ('table' in part) scanned.add(part.table);
    else for (const inner of Object.values(part)) parts.add(inner);
  }
  return tables.filter((table) => scanned.has(table));
}

const IDLE: Routine = { steps: [], locks: [], lookups: [], work: 'nothing' };

/**
 * One statement can insert a row and the row that it refers to, and report them in either order.
 * So a stage over a base table counts statements on the trusted tables as open too: its own change
 * then waits until their auxiliary views, which are earlier stages, have the new rows.
 */
function awaitTrusted({ plan, auxiliaries, trusted }: AuxiliaryPlan): void {
  const growing = auxiliaries.filter(
    ({ table }) => trusted.includes(table) && !table.annotations.static,
  );
  const readsFixed = ({ computes }: Stage) =>
    operatorsOf(computes).some((n) => n.kind === 'opaque');
  plan.stages.forEach((stage, i) => {
    // After a broken promise the stored rows are out of use, but must not fail a write.
    if (stage.kind !== 'totals' && readsFixed(stage)) stage.fallible = true;
    const isAuxiliary = auxiliaries.some((auxiliary) => auxiliary.stage === stage);
    const isFirst = stage.sources.some(({ table }) => plan.tables.includes(table));
    if (!isFirst || (isAuxiliary && !readsFixed(stage))) return;
    for (const { table } of growing.filter((each) => plan.stages.indexOf(each.stage) < i)) {
      const name = internalName(plan.view, `pending${i + 1}_${stage.sources.length + 1}`);
      stage.sources.push({
        table,
        only: false,
        columns: [],
        pending: { name, weight: 'vs_weight', batch: 'vs_batch' },
        capture: 'statement',
        routines: { insert: IDLE, delete: IDLE, update: IDLE },
      });
    }
  });
}

export function planAuxiliary(
  catalog: Catalog,
  resolved: ResolvedView,
  options: PlanOptions = {},
): AuxiliaryPlanning {
  const attempt = (choice: Choice): AuxiliaryPlanning => {
    let auxiliaries: Auxiliary[] = [];
    let trusted: Table[] = [];
    const how = 'from auxiliary views';
    const planning = planImmediate(catalog, resolved, options, how, (draft, normal) => {
      const reduction = reduce(draft, normal, choice);
      ({ auxiliaries, trusted } = reduction);
      return reduction.relation;
    });
    return planning.ok ? { ...planning, auxiliaries, trusted } : planning;
  };
  const finish = (planning: AuxiliaryPlanning) => {
    if (planning.ok) awaitTrusted(planning);
    return planning;
  };

  const copied = new Set<Table>();
  for (;;) {
    const planning = attempt(copied);
    const read = planning.ok ? baseTablesRead(planning.plan) : [];
    if (!read.length) return finish(planning);
    if (
      !copied.size &&
      read.some(({ annotations }) => annotations.static || annotations.insertOnly)
    ) {
      const lean = attempt('settled');
      if (lean.ok && !baseTablesRead(lean.plan).length) return finish(lean);
    }
    if (read.every((table) => copied.has(table))) {
      const { view } = resolved;
      const message = `${displayName(view)} cannot be kept from auxiliary views: its rules would still read ${read.map(displayName).join(', ')}.`;
      return { ok: false, refusals: [{ code: 'unsupported-construct', message, span: view.span }] };
    }
    for (const table of read) copied.add(table);
  }
}
