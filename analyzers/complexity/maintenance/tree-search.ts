/** The best view tree of one configuration, by a dynamic program over the subsets of atoms. */
import { members, type Bits } from '../bits.js';
import type { Budget } from '../budget.js';
import { atMost, higher, lower, type Curve } from './curve.js';
import { keptBy, leavesOf, nodeOver, type Join, type Shape, type Split } from './join.js';
import type { NodeCosts } from './node-cost.js';

export interface BestTree {
  /** The least cost at each ε, clamped between the floor and the ceiling. */
  cost: Curve;
  /** At a single ε, a tree of that cost; absent if none is below the ceiling. */
  shape?: Shape;
}

/** Costs below `floor` or above `ceiling` need not be told apart, which prunes most of the search. */
export function bestTree(
  { join, costs, budget }: { join: Join; costs: NodeCosts; budget: Budget },
  split: Split,
  floor: Curve,
  ceiling: Curve,
): BestTree {
  const solved = new Map<Bits, BestTree & { keeps: Bits }>();

  function search(atoms: Bits): BestTree {
    const leaves = leavesOf(atoms);
    const changing = members(atoms & join.dynamic);
    if (leaves.length === 1 || !changing.length) return { cost: floor, shape: nodeOver(leaves) };
    const atNode = new Map<Bits, Curve>();
    let best: BestTree = { cost: ceiling };

    // May stop early, once the node is of no use; `best` only falls, so it stays of no use.
    function nodeCost(vertices: Bits): Curve {
      let cost = floor;
      for (const [index, atom] of changing.entries()) {
        cost = higher(cost, costs.least({ atoms, vertices, atom }, split, cost));
        if (!atMost(best.cost, cost)) continue;
        // The atom that rules out one node is likely to rule out the next.
        changing.unshift(...changing.splice(index, 1));
        break;
      }
      return cost;
    }

    /** Splits `rest` into further blocks, small ones first. True once nothing can be better. */
    function divide(rest: Bits, blocks: BestTree[], vertices: Bits, below: Curve): boolean {
      if (!rest) {
        if (!atNode.has(vertices)) atNode.set(vertices, nodeCost(vertices));
        const cost = higher(below, atNode.get(vertices)!);
        if (atMost(best.cost, cost)) return false;
        const children = blocks.flatMap(({ shape }) => shape ?? []);
        best = { cost: lower(best.cost, cost), shape: { atoms, children } };
        return atMost(best.cost, floor);
      }
      const first = rest & -rest;
      const others = rest ^ first;
      for (let more = 0n; ; more = (more - others) & others) {
        budget.spend(1);
        if ((first | more) !== atoms) {
          const block = solve(first | more);
          const cost = higher(below, block.cost);
          const open = !atMost(best.cost, cost);
          if (open && divide(others ^ more, [...blocks, block], vertices | block.keeps, cost)) {
            return true;
          }
        }
        if (more === others) return false;
      }
    }

    divide(atoms, [], 0n, floor);
    return best;
  }

  function solve(atoms: Bits) {
    if (!solved.has(atoms)) solved.set(atoms, { ...search(atoms), keeps: keptBy(join, atoms) });
    return solved.get(atoms)!;
  }

  return solve(join.allAtoms);
}
