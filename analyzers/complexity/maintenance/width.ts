/**
 * The maintenance width: the least, over ε, of the dearest configuration's best view tree.
 *
 * The search keeps a lower bound for every ε, and tries the ε at which that is least. Either every
 * configuration has a tree within the bound, which is then the width; or one has none, and its own
 * cost as a function of ε raises the bound. So all of [0, 1] is searched, not a grid.
 */
import { bit, members, within } from '../bits.js';
import { Budget, DEFAULT_STEPS } from '../budget.js';
import type { Configuration, MaintenanceWidth } from '../certificates.js';
import { fractionOf, maxWidth, widthOf } from '../fraction.js';
import { variablesAt } from '../hypergraph.js';
import type { JoinQuery } from '../query.js';
import { certify, configurationOf, type Certified } from './certify.js';
import { lineOver, lowestCorner, partBelow, TOLERANCE, type Curve } from './curve.js';
import { awaitedBound, floorOf } from './floor.js';
import { greedyTree, mayBeConstant } from './greedy-trees.js';
import { joinOf, UNSPLIT, type Join, type Shape, type Split } from './join.js';
import { nodeCosts, type NodeCosts } from './node-cost.js';
import { exactly } from './programs.js';
import { starOf } from './star.js';
import { bestTree } from './tree-search.js';

interface Search {
  join: Join;
  costs: NodeCosts;
  budget: Budget;
}

/** Past these sizes, the dynamic program cannot finish within any budget worth waiting for. */
const searchable = (join: Join) => join.atoms.length <= 10 && join.vertices.length <= 53;

const searchOf = (join: Join, budget: Budget) => ({ join, budget, costs: nodeCosts(join, budget) });

const certifyAt = ({ join, costs }: Search, shape: Shape, split: Split, target: Curve): Certified =>
  certify(join, shape, exactly(target[0]!.x), (update) =>
    costs.programAt(update, split, target[0]!.x),
  );

function singleTree(search: Search): { certified: Certified; atLeast: number } {
  const { join, budget } = search;
  const greedy = greedyTree(join);
  // Without partitions, an update that is not constant is at least linear.
  let atLeast = greedy.cost === 0 || mayBeConstant(join) ? 0 : Math.max(1, awaitedBound(join));
  let certified: Certified | undefined;
  if (atLeast < greedy.cost && searchable(join)) {
    budget.attempt(() => {
      const floor = [{ x: 0, y: atLeast }];
      const { cost, shape } = bestTree(search, UNSPLIT, floor, lineOver(floor, greedy.cost));
      if (shape) certified = certifyAt(search, shape, UNSPLIT, floor);
      atLeast = cost[0]!.y;
    });
  }
  return { certified: certified ?? certify(join, greedy.shape), atLeast };
}

/** The best view tree without partitions. It keeps the query's inputs above its other variables. */
export const unpartitionedTree = (query: JoinQuery, steps = DEFAULT_STEPS): Certified =>
  singleTree(searchOf(joinOf(query), new Budget(steps))).certified;

/**
 * Trees of cost `target` for all configurations, or a configuration that has none. A tree serves
 * every configuration that agrees with it on the vertices that its bounds rest on.
 */
function coverConfigurations(search: Search, target: Curve): Configuration[] | Split {
  const { join, budget } = search;
  const ceiling = lineOver(target, target[0]!.y + 1e-6);
  const trees: Certified[] = [];
  const configurations: Configuration[] = [];
  const waiting = [UNSPLIT];
  for (let part = waiting.pop(); part; part = waiting.pop()) {
    const { heavy, light } = part;
    budget.spend(5 + trees.length / 4);
    let tree = trees.find(({ needs }) => within(needs.heavy, heavy) && within(needs.light, light));
    if (!tree) {
      const split = { heavy, light: join.shared & ~heavy };
      const { shape } = bestTree(search, split, target, ceiling);
      if (!shape) return split;
      trees.push((tree = certifyAt(search, shape, split, target)));
      budget.spend(20 * join.atoms.length ** 2);
    }
    for (const vertex of members(tree.needs.light & ~light)) {
      waiting.push({ heavy: heavy | bit(vertex), light: part.light });
      part = { heavy, light: part.light | bit(vertex) };
    }
    configurations.push(configurationOf(join, part, tree));
  }
  return configurations;
}

export function maintenanceWidth(query: JoinQuery, steps = DEFAULT_STEPS): MaintenanceWidth {
  const join = joinOf({ ...query, inputs: [] });
  const search = searchOf(join, new Budget(steps));
  const { certified, atLeast } = singleTree(search);
  const single: MaintenanceWidth = {
    lower: '0',
    upper: certified.cost,
    epsilon: null,
    free: variablesAt(join, join.free),
    configurations: [configurationOf(join, UNSPLIT, certified)],
    unpartitioned: {
      lower: widthOf(exactly(atLeast)),
      upper: certified.cost,
      tree: certified.tree,
    },
  };
  if (!atLeast) return single;

  const ceiling = fractionOf(certified.cost).valueOf();
  let floor = floorOf(join);
  const raiseFloor = (): Configuration[] | undefined => {
    while (lowestCorner(floor).y < ceiling - TOLERANCE) {
      const found = coverConfigurations(search, [lowestCorner(floor)]);
      if (Array.isArray(found)) return found;
      const open = partBelow(floor, ceiling);
      floor = bestTree(search, found, open, lineOver(open, ceiling)).cost;
    }
    return undefined;
  };
  const configurations = searchable(join) ? search.budget.attempt(raiseFloor) : undefined;
  const { x, y } = lowestCorner(floor);
  const lower = widthOf(exactly(y));
  if (configurations) {
    const upper = maxWidth(configurations.map(({ cost }) => cost));
    return { ...single, lower, upper, epsilon: widthOf(exactly(x)), configurations };
  }
  const star = starOf(join);
  if (!star) return { ...single, lower };
  const epsilon = widthOf(star.epsilon);
  const partitions = members(star.partitions).map((vertex) => join.vertices[vertex]!);
  const hub = join.atoms[star.hub]!.name;
  return {
    ...single,
    lower,
    upper: epsilon,
    epsilon,
    configurations: [],
    star: { hub, partitions },
  };
}
