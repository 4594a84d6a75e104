/**
 * The variable order of least cost, for any cost per node. What can stand below a node depends only
 * on the set of vertices left, so each such set is solved once. The allowed cost rises from a lower
 * bound until an order fits, which leaves a proven bound whenever the steps run out.
 */
import { bit, has, partsOf, unionAt, within, type Bits } from '../bits.js';
import type { Budget } from '../budget.js';
import { eliminate } from '../elimination.js';
import { greater, whole, type Hypergraph, type Measure } from '../hypergraph.js';

export interface Placement {
  vertex: number;
  /** The vertex and those below it. */
  subtree: Bits;
  /** The vertex and the ancestors that its subtree depends on. */
  bag: Bits;
  children: Placement[];
  /** The greatest in the subtree. */
  cost: Measure;
}

export interface OrderProblem {
  graph: Hypergraph;
  /** Nested sets of vertices, smallest first, each of which must stand above all other vertices. */
  tiers: Bits[];
  /** Undefined if the node is not allowed. */
  cost(subtree: Bits, bag: Bits, vertex: number, ancestors: Bits[]): Measure | undefined;
  /** Set if the cost reads the bags of the ancestors, which makes the search far slower. */
  byAncestors?: boolean;
  /** Set if the cost is ρ* of the bag by all atoms, so that only the decomposition matters. */
  byBagAlone?: boolean;
  /** No order costs less. */
  floor: Measure;
  /** An allowed order to start from. Needed if a greedy descent may meet dead ends. */
  start?: Placement[];
}

export interface BestOrder {
  roots: Placement[];
  lower: Measure;
  upper: Measure;
}

const NEVER = whole(Infinity);

export function bestOrder(problem: OrderProblem, budget: Budget): BestOrder {
  const { graph, tiers, byBagAlone } = problem;
  const { order, ears } = eliminate(graph, tiers);
  const preferred = order.toReversed();
  const known = new Map<Bits | string, { found?: Placement; atLeast: Measure }>();
  const entryOf = (subtree: Bits, ancestors: Bits[]) => {
    const key = problem.byAncestors ? `${subtree} ${ancestors}` : subtree;
    if (!known.has(key)) known.set(key, { atLeast: whole(0) });
    return known.get(key)!;
  };
  const unshared = (vertex: number) =>
    !has(graph.free, vertex) && (graph.holders[vertex]! & (graph.holders[vertex]! - 1n)) === 0n;

  function candidates(subtree: Bits): number[] {
    const top = tiers.map((tier) => tier & subtree).find(Boolean) ?? subtree;
    const all = preferred.filter((vertex) => has(top, vertex));
    const open = all.filter((vertex) => (byBagAlone ? !has(ears, vertex) : !unshared(vertex)));
    return open.length ? open : all.slice(0, 1);
  }

  function place(subtree: Bits, limit: number, ancestors: Bits[] = []): Placement | undefined {
    const entry = entryOf(subtree, ancestors);
    if (entry.found && entry.found.cost.value <= limit) return entry.found;
    if (entry.atLeast.value > limit) return undefined;
    const above = unionAt(graph.neighbours, subtree) & ~subtree;
    let next = NEVER;
    budget.spend(3 + preferred.length / 8);
    for (const vertex of candidates(subtree)) {
      budget.spend(2);
      const bag = above | bit(vertex);
      let cost = problem.cost(subtree, bag, vertex, ancestors) ?? NEVER;
      const path = problem.byAncestors ? [...ancestors.filter((a) => !within(a, bag)), bag] : [];
      const children: Placement[] = [];
      const parts = cost.value > limit ? [] : partsOf(subtree & ~bit(vertex), graph.neighbours);
      for (const part of parts) {
        budget.spend(1 + preferred.length / 8);
        const child = place(part, limit, path);
        cost = greater(cost, child?.cost ?? entryOf(part, path).atLeast);
        if (!child) break;
        children.push(child);
      }
      if (cost.value <= limit) return (entry.found = { vertex, subtree, bag, children, cost });
      if (cost.value < next.value) next = cost;
    }
    entry.atLeast = next;
    return undefined;
  }

  const below = (tier: Bits) => partsOf(graph.allVertices & ~tier, graph.neighbours);
  let lower = problem.floor;
  let roots = problem.start ?? below(0n).map((part) => place(part, Number.MAX_VALUE)!);
  const upper = () => roots.map((root) => root.cost).reduce(greater, problem.floor);
  budget.attempt(() => {
    // What hangs below a tier is a subtree in every order, and settles the width far sooner.
    for (const part of [...tiers.toReversed(), 0n].flatMap(below)) {
      while (lower.value < upper().value && !place(part, lower.value)) {
        lower = entryOf(part, []).atLeast;
      }
    }
    if (lower.value < upper().value) roots = below(0n).map((part) => place(part, lower.value)!);
  });
  return { roots, lower, upper: upper() };
}
