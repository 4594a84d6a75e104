/** Fractional hypertree width with its decomposition, and the preprocessing width. */
import { unionAt, within, type Bits } from '../bits.js';
import { Budget, DEFAULT_STEPS } from '../budget.js';
import type { Bag, HypertreeWidth, Interval, PreprocessingWidth } from '../certificates.js';
import { edgeCover } from '../cover.js';
import { coverNumbers, hypergraphOf, variablesAt, whole, type Hypergraph } from '../hypergraph.js';
import type { JoinQuery } from '../query.js';
import { unsafePath } from '../safe-paths.js';
import { bestOrder, type BestOrder, type Placement } from './search.js';
import { rewritingOf, variableOrderOf } from './variable-order.js';

export const intervalOf = ({ lower, upper }: Omit<BestOrder, 'roots'>): Interval => ({
  lower: lower.width,
  upper: upper.width,
});

/** The order whose bags have the least covers. Reading a table is linear, so the floor is 1. */
export function narrowestOrder(graph: Hypergraph, tiers: Bits[], budget: Budget): BestOrder {
  const cover = coverNumbers(graph, budget);
  const floor = whole(Math.min(1, graph.atoms.length));
  return bestOrder({ graph, tiers, floor, byBagAlone: true, cost: (_, bag) => cover(bag) }, budget);
}

/** Merges a bag into a child that contains it, unless it is the last to hold only `top`. */
function bagOf(graph: Hypergraph, node: Placement, top: Bits): Bag {
  const heir = node.children.find(
    (child) => within(node.bag, child.bag) && within(node.bag, top) === within(child.bag, top),
  );
  if (heir) {
    const children = [...heir.children, ...node.children.filter((child) => child !== heir)];
    return bagOf(graph, { ...heir, children }, top);
  }
  const variables = variablesAt(graph, node.bag);
  const children = node.children.map((child) => bagOf(graph, child, top));
  return { variables, cover: edgeCover(graph.atoms, variables), children };
}

/** Over the decompositions whose top bags hold exactly the free variables. */
export function freeConnexWidth(query: JoinQuery, steps = DEFAULT_STEPS): HypertreeWidth {
  const graph = hypergraphOf({ ...query, inputs: [] });
  const best = narrowestOrder(graph, [graph.free], new Budget(steps));
  const decomposition = best.roots.map((root) => bagOf(graph, root, graph.free));
  return { ...intervalOf(best), decomposition };
}

/** Over all decompositions, whatever the head. */
export const hypertreeWidth = (query: JoinQuery, steps = DEFAULT_STEPS): HypertreeWidth =>
  freeConnexWidth({ ...query, free: [] }, steps);

/**
 * The least width of a free-top order in which the variables of each dynamic atom are a whole path
 * from a root. A view is computed from the atoms below it alone. Null without safe paths.
 */
export function preprocessingWidth(
  query: JoinQuery,
  steps = DEFAULT_STEPS,
): PreprocessingWidth | null {
  if (unsafePath(query)) return null;
  const graph = hypergraphOf({ ...query, inputs: [] });
  const budget = new Budget(steps);
  const cover = coverNumbers(graph, budget);
  const tiers = [graph.free];
  const cost = (subtree: Bits, bag: Bits, vertex: number) => {
    const atoms = unionAt(graph.holders, subtree);
    return within(atoms & graph.dynamic, graph.holders[vertex]!) ? cover(bag, atoms) : undefined;
  };
  const floor = narrowestOrder(graph, tiers, new Budget(steps / 4)).lower;
  const best = bestOrder({ graph, tiers, floor, cost }, budget);
  const order = variableOrderOf(graph, best.roots);
  return { ...intervalOf(best), order, rewriting: rewritingOf(query, order) };
}
