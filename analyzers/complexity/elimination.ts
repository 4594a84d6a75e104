/** A greedy order in which to eliminate a hypergraph's vertices: the searches' first guess. */
import { bit, has, members, within, type Bits } from './bits.js';
import type { Hypergraph } from './hypergraph.js';

export interface Elimination {
  /** First eliminated, and so lowest in a variable order, first. */
  order: number[];
  /** The start of `order` that lies in single atoms. Some best decomposition has it at the bottom. */
  ears: Bits;
}

/** `tiers` are nested sets of vertices, each of which must stand above all the other vertices. */
export function eliminate(graph: Hypergraph, tiers: Bits[]): Elimination {
  const around = [...graph.neighbours];
  const holders = graph.holders.map(members);
  const scoreOf = (vertex: number) => {
    const set = around[vertex]!;
    if (tiers.some((tier) => has(tier, vertex) && !within(set, tier))) return Infinity;
    const ear = holders[vertex]!.some((atom) => within(set, graph.edges[atom]!));
    return (ear ? 0 : NO_EAR) + members(set).length * graph.atoms.length + holders[vertex]!.length;
  };
  const scores = new Map(around.map((_, vertex) => [vertex, scoreOf(vertex)]));
  const order: number[] = [];
  let ears = 0n;
  let onlyEars = true;
  while (scores.size) {
    const [vertex, score] = [...scores].reduce((a, b) => (b[1] < a[1] ? b : a));
    scores.delete(vertex);
    order.push(vertex);
    onlyEars &&= score < NO_EAR;
    if (onlyEars) ears |= bit(vertex);
    for (const other of members(around[vertex]! & ~bit(vertex))) {
      around[other] = (around[other]! | around[vertex]!) & ~bit(vertex);
      scores.set(other, scoreOf(other));
    }
  }
  return { order, ears };
}

const NO_EAR = 2 ** 40;
