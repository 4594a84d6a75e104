/** A join as view trees see it: which variables a block of atoms keeps, and the shape of a tree. */
import { bit, bitsOf, members, partsOf, unionAt, type Bits } from '../bits.js';
import { closure, hypergraphOf, type Hypergraph } from '../hypergraph.js';
import { determinedBy } from '../keys.js';
import type { JoinQuery } from '../query.js';

export interface Join extends Hypergraph {
  /**
   * By atom: the vertices that must be kept until it has been joined. These are its own, and the free
   * ones next to its part of the bound ones, since reading cannot pass through a bound variable.
   * Likewise the inputs next to its part of the other vertices.
   */
  awaited: Bits[];
  /** By atom: what one of its rows determines, through the keys of the whole join. */
  determined: Bits[];
  /** The vertices in several atoms: those that can be split into heavy and light. */
  shared: Bits;
  /** The vertices, those that determine the most first. */
  byStrength: number[];
}

/** Which vertices are heavy and which light. The others are not split. */
export interface Split {
  heavy: Bits;
  light: Bits;
}

export const UNSPLIT: Split = { heavy: 0n, light: 0n };

/** A view tree's shape. A leaf has one atom and no children. */
export interface Shape {
  atoms: Bits;
  children: Shape[];
}

export function joinOf(query: JoinQuery): Join {
  const graph = hypergraphOf({ ...query, free: determinedBy(query.atoms, query.free) });
  const awaited = [...graph.edges];
  for (const top of [graph.free, graph.inputs]) {
    for (const part of partsOf(graph.allVertices & ~top, graph.neighbours)) {
      const rim = unionAt(graph.neighbours, part) & top;
      for (const atom of members(unionAt(graph.holders, part))) awaited[atom]! |= rim;
    }
  }
  const vertices = members(graph.allVertices);
  const strength = vertices.map((v) => members(closure(graph, graph.allAtoms, bit(v))).length);
  return {
    ...graph,
    awaited,
    determined: graph.edges.map((edge) => closure(graph, graph.allAtoms, edge)),
    shared: bitsOf(vertices.filter((vertex) => members(graph.holders[vertex]!).length > 1)),
    byStrength: vertices.toSorted((a, b) => strength[b]! - strength[a]!),
  };
}

export const keptBy = (join: Join, atoms: Bits): Bits =>
  unionAt(join.edges, atoms) & unionAt(join.awaited, join.allAtoms & ~atoms);

/** The vertices of a node: all that its children keep. */
export const verticesOf = (join: Join, node: Shape): Bits =>
  node.children.reduce((set, child) => set | keptBy(join, child.atoms), 0n);

export const leavesOf = (atoms: Bits): Shape[] =>
  members(atoms).map((atom) => ({ atoms: bit(atom), children: [] }));

/** The join of `children`; or the child, if there is only one. */
export const nodeOver = (children: Shape[]): Shape =>
  children.length === 1
    ? children[0]!
    : { atoms: children.reduce((set, child) => set | child.atoms, 0n), children };
