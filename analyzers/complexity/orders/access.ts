/** The dynamic and static width of a query with an access pattern, and its ε trade-off. */
import { acyclicity } from '../acyclicity.js';
import { members, unionAt, within, type Bits } from '../bits.js';
import { Budget, DEFAULT_STEPS } from '../budget.js';
import type { Access, AccessWidths } from '../certificates.js';
import { fractionOf, widthOf } from '../fraction.js';
import {
  coverNumbers,
  greater,
  hypergraphOf,
  variablesAt,
  whole,
  type Hypergraph,
  type Measure,
} from '../hypergraph.js';
import { intervalOf, narrowestOrder } from './hypertree.js';
import { bestOrder, type OrderProblem, type Placement } from './search.js';
import { variableOrderOf } from './variable-order.js';

interface Projection {
  atom: number;
  edge: Bits;
}

/** The projections on `bag` of the atoms outside `below` that survive ear removal with those inside. */
function cycleClosers(graph: Hypergraph, below: Bits, bag: Bits): Projection[] {
  const outside = members(unionAt(graph.holders, bag) & ~below).map((atom) => ({
    atom,
    edge: graph.edges[atom]! & bag,
  }));
  const inside = members(below).map((atom) => graph.edges[atom]!);
  const edges = [...outside.map(({ edge }) => edge), ...inside];
  for (let changed = true; changed;) {
    changed = false;
    let once = 0n;
    let twice = 0n;
    for (const edge of edges) [once, twice] = [once | edge, twice | (once & edge)];
    edges.forEach((edge, index) => {
      if (!edge) return;
      const shared = edge & twice;
      edges[index] = edges.some((other, i) => i !== index && within(shared, other)) ? 0n : shared;
      changed ||= edges[index] !== edge;
    });
  }
  return outside.filter((_, index) => edges[index]);
}

const dearestOf = (nodes: Placement[]): Measure =>
  nodes.map(({ cost }) => cost).reduce(greater, whole(0));

export function accessWidths(access: Access, steps = DEFAULT_STEPS): AccessWidths {
  const graph = hypergraphOf(access.fracture);
  const budget = new Budget(steps);
  const cover = coverNumbers(graph, budget);
  const tiers = [graph.inputs, graph.free];
  const acyclic = acyclicity(access.fracture).holds;

  const indicatorsAt = (subtree: Bits, bag: Bits): Projection[] => {
    if (acyclic) return [];
    budget.spend(graph.atoms.length ** 2 / 8);
    return cycleClosers(graph, unionAt(graph.holders, subtree), bag);
  };
  // With its indicators, a node covers a set as well as all the atoms do.
  const dearest = (bag: Bits, changed: Bits[]): Measure => {
    let cost = whole(0);
    for (const edge of changed) {
      if (cost.value >= cover(bag).value) break;
      budget.spend(1);
      cost = greater(cost, cover(bag & ~edge));
    }
    return cost;
  };
  // An indicator's change also passes the nodes above its own.
  const updateCost = (subtree: Bits, bag: Bits, ancestors: Bits[]): Measure => {
    const indicators = indicatorsAt(subtree, bag).map(({ edge }) => edge);
    const atoms = members(unionAt(graph.holders, subtree)).map((atom) => graph.edges[atom]!);
    return ancestors
      .map((above) => dearest(above, indicators))
      .reduce(greater, dearest(bag, [...atoms, ...indicators]));
  };
  const recost = (nodes: Placement[], costOf: typeof updateCost, ancestors: Bits[] = []) =>
    nodes.map((node): Placement => {
      const children = recost(node.children, costOf, [...ancestors, node.bag]);
      const cost = greater(costOf(node.subtree, node.bag, ancestors), dearestOf(children));
      return { ...node, children, cost };
    });

  // Fixing one atom's variables lowers a cover by at most 1.
  const narrowest = narrowestOrder(graph, tiers, new Budget(steps / 4)).lower;
  const lessOne = fractionOf(narrowest.width).sub(1);
  const floor = greater(whole(access.class === 'CQAP0' ? 0 : 1), {
    width: widthOf(lessOne),
    value: lessOne.valueOf(),
  });
  const problem: OrderProblem = {
    graph,
    tiers,
    floor,
    cost: (subtree, bag, _, ancestors) => updateCost(subtree, bag, ancestors),
  };
  // Each search first leaves the ancestors out, and is repeated if they then turn out to matter.
  let quickest = bestOrder(problem, budget);
  const passed = acyclic ? quickest.roots : recost(quickest.roots, updateCost);
  if (dearestOf(passed).value > quickest.upper.value) {
    const again = { ...problem, floor: quickest.lower, start: passed, byAncestors: true };
    quickest = bestOrder(again, budget);
  }
  const allowed = (cost: Measure) => cost.value <= quickest.upper.value;
  const second: OrderProblem = {
    graph,
    tiers,
    floor: narrowest,
    start: recost(quickest.roots, (_, bag) => cover(bag)),
    cost: (subtree, bag, _, ancestors) =>
      allowed(updateCost(subtree, bag, ancestors)) ? cover(bag) : undefined,
  };
  let smallest = bestOrder(second, budget);
  const changed = !acyclic && smallest.roots !== second.start;
  if (changed && !allowed(dearestOf(recost(smallest.roots, updateCost)))) {
    smallest = bestOrder({ ...second, floor: smallest.lower, byAncestors: true }, budget);
  }

  const { roots, upper } = smallest;
  const dynamic = intervalOf(quickest);
  // Unless the dynamic width is settled, the orders that compete for the static width are not known.
  const settled = dynamic.lower === dynamic.upper;
  const order = variableOrderOf(graph, roots, ({ subtree, bag }) =>
    indicatorsAt(subtree, bag).map(({ atom, edge }) => ({
      atom: graph.atoms[atom]!.name,
      variables: variablesAt(graph, edge),
    })),
  );
  const widths = {
    dynamic,
    static: intervalOf({ lower: settled ? smallest.lower : narrowest, upper }),
    order,
  };
  if (!access.hierarchical || access.class === 'CQAP0') return widths;
  const tradeOff = {
    preprocessing: { constant: '1', slope: widthOf(fractionOf(upper.width).sub(1)) },
    update: { constant: '0', slope: dynamic.upper },
    delay: { constant: '1', slope: '-1' },
  };
  return { ...widths, tradeOff };
}
