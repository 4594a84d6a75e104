/** The complexity of a view: its classes, its widths, what each change costs, and how to do better. */
import type { JoinCore } from '../algebra/core.js';
import { joinCoresOf } from '../algebra/hypergraph.js';
import type { ResolvedView } from '../algebra/model.js';
import type { Catalog } from '../catalog/model.js';
import { adviceFor } from './advice/advise.js';
import { blockCosts } from './atom-costs.js';
import { blockOf, sourceOf, type Block } from './blocks.js';
import { DEFAULT_STEPS } from './budget.js';
import { classify } from './classes.js';
import { maxWidth } from './fraction.js';
import { lowerBoundsOf } from './lower-bounds.js';
import { unpartitionedTree } from './maintenance/width.js';
import type { BlockClasses, ViewClasses, ViewComplexity } from './model.js';
import { remaindersOf } from './remainders.js';
import { headlineOf } from './sentences.js';
import { classSummary, undecidedClasses, undecidedWidths, widthSummary } from './summary.js';
import { tableCosts, worstOf } from './table-costs.js';
import { widthsOf } from './widths.js';

export type { ViewClasses, ViewComplexity } from './model.js';

/** Past this many references in one block, even the polynomial part of the widths takes seconds. */
const MOST_ATOMS = 128;

const LABELS: Record<JoinCore['role'], string> = {
  main: 'main query',
  branch: 'branch',
  derived: 'derived table',
  subquery: 'subquery',
};

function classesOfBlock({ core, atoms, query }: Block, cores: JoinCore[]): BlockClasses {
  const alike = cores.filter(({ role }) => role === core.role);
  return {
    label: LABELS[core.role] + (alike.length > 1 ? ` ${alike.indexOf(core) + 1}` : ''),
    query,
    sources: atoms.map(sourceOf),
    redundant: core.atoms.filter((atom) => !atoms.includes(atom)).map(({ name }) => name),
    classes: classify(query),
  };
}

function analyse(catalog: Catalog, resolved: ResolvedView): { view: ViewClasses; blocks: Block[] } {
  const obstacle = resolved.problems[0] ?? resolved.obstacles[0];
  if (obstacle) {
    const summary = undecidedClasses(`The view could not be read in full: ${obstacle.message}`);
    return { view: { summary, blocks: [], remainders: [] }, blocks: [] };
  }
  const cores = joinCoresOf(catalog, resolved);
  const blocks = cores.map((core) => blockOf(catalog, core));
  const classified = blocks.map((block) => classesOfBlock(block, cores));
  const remainders = remaindersOf(cores);
  const scope = remainders.length || cores.length > 1 ? 'join-core' : 'exact';
  const summary = classSummary(
    scope,
    classified.map(({ classes }) => classes),
  );
  return { view: { summary, blocks: classified, remainders }, blocks };
}

/** Takes polynomial time, so it is safe to call while the user types. */
export const classesOf = (catalog: Catalog, resolved: ResolvedView): ViewClasses =>
  analyse(catalog, resolved).view;

const withoutWidths = (view: ViewClasses, reason: string): ViewComplexity => ({
  summary: undecidedWidths(view.summary, reason),
  blocks: [],
  remainders: view.remainders,
  headline: `The cost of a change is not known. ${reason}`,
  worst: null,
  costs: [],
  lowerBounds: [],
  advice: [],
});

/** `steps` bounds the exponential searches. Where they run out, a width is an interval. */
export function complexityOf(
  catalog: Catalog,
  resolved: ResolvedView,
  steps = DEFAULT_STEPS,
): ViewComplexity {
  const { view, blocks } = analyse(catalog, resolved);
  if (view.summary.acyclic === null) return withoutWidths(view, view.summary.reasons.acyclic!);
  if (blocks.some(({ atoms }) => atoms.length > MOST_ATOMS)) {
    return withoutWidths(view, `Widths are computed for joins of up to ${MOST_ATOMS} tables.`);
  }
  const joinOnly = view.summary.scope === 'join-core';
  // Any join of two atoms is settled without a search.
  const share = steps / Math.max(1, blocks.filter(({ atoms }) => atoms.length > 2).length);
  const analysed = view.blocks.map((described, index) => {
    const { query, classes } = described;
    const widths = widthsOf(query, share);
    const best = query.inputs.length
      ? unpartitionedTree(classes.access.fracture, share / 8).tree
      : widths.maintenance.unpartitioned.tree;
    const block = blocks[index]!;
    return { described, widths, block, costs: blockCosts(block, classes, best) };
  });

  const summary = widthSummary(
    view.summary,
    analysed.map(({ widths }) => widths),
  );
  const costs = tableCosts(analysed, joinOnly);
  const changing = costs
    .filter(({ insert }) => insert.kind !== 'never')
    .map((cost) => ({ name: cost.table.name, worst: worstOf(cost) }));
  const known = maxWidth(changing.flatMap(({ worst }) => worst ?? []));
  const worst = changing.some((table) => table.worst === null) ? null : known;
  const partitioned = blocks.length === 1 && !blocks[0]!.query.inputs.length;
  return {
    summary,
    blocks: analysed.map(({ described, widths, costs }) => ({
      ...described,
      widths,
      costTree: costs.tree,
    })),
    remainders: view.remainders,
    headline: headlineOf(changing, worst, joinOnly, partitioned ? summary.maintenanceWidth : null),
    worst,
    costs,
    lowerBounds: joinOnly ? [] : blocks.flatMap(lowerBoundsOf),
    advice: adviceFor(catalog, resolved, { blocks, update: known, joinOnly }, steps / 2),
  };
}
