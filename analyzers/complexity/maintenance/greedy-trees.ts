/** View trees found in polynomial time, for joins of any size. */
import { bit, has, members, partsOf, unionAt, within, type Bits } from '../bits.js';
import { Budget } from '../budget.js';
import { eliminate } from '../elimination.js';
import { closure, coverNumbers } from '../hypergraph.js';
import { leavesOf, nodeOver, UNSPLIT, verticesOf, type Join, type Shape } from './join.js';
import { greedyProgram } from './programs.js';

/** Joins the holders of one vertex at a time. On an acyclic join, each node lies within an atom. */
function eliminationTree(join: Join, atoms: Bits, order: number[]): Shape {
  let blocks = leavesOf(atoms);
  for (const vertex of order) {
    const joined = blocks.filter((block) => block.atoms & join.holders[vertex]!);
    if (joined.length > 1)
      blocks = [...blocks.filter((b) => !joined.includes(b)), nodeOver(joined)];
  }
  return nodeOver(blocks);
}

/**
 * Splits each node on the vertices that all its dynamic atoms determine. Where that leaves it in one
 * piece, no tree has cost 0 and the result is undefined. A tree that is found may still cost more,
 * as it counts on keys of atoms that may lie outside the node.
 */
function splitTree(join: Join, atoms: Bits, staticTree: (atoms: Bits) => Shape): Shape | undefined {
  const changing = members(atoms & join.dynamic);
  if (!changing.length) return staticTree(atoms);
  if (within(atoms, atoms & -atoms)) return { atoms, children: [] };
  const fixed = changing.reduce((set, atom) => set & join.determined[atom]!, join.allVertices);
  const open = unionAt(join.edges, atoms) & ~fixed;
  const inside = members(atoms);
  const linked: Bits[] = [];
  for (const atom of inside) {
    linked[atom] = unionAt(join.holders, join.awaited[atom]! & open) & atoms;
  }
  for (const atom of inside) {
    for (const other of members(linked[atom]!)) linked[other]! |= bit(atom);
  }
  const parts = partsOf(atoms, linked);
  if (parts.length === 1) return undefined;
  const children: Shape[] = [];
  for (const part of parts) {
    const child = splitTree(join, part, staticTree);
    if (!child) return undefined;
    children.push(child);
  }
  return nodeOver(children);
}

export const flatTree = (atoms: Bits): Shape => nodeOver(leavesOf(atoms));

export const mayBeConstant = (join: Join): boolean => !!splitTree(join, join.allAtoms, flatTree);

function isConstantTree(join: Join, node: Shape): boolean {
  const vertices = verticesOf(join, node);
  const fixes = (row: Bits) =>
    within(vertices, row) || within(vertices, closure(join, node.atoms, row));
  return (
    join.edges.every((row, atom) => !has(node.atoms & join.dynamic, atom) || fixes(row)) &&
    node.children.every((child) => isConstantTree(join, child))
  );
}

/** True only if some tree has cost 0. Without keys, exactly then. */
export function isConstant(join: Join): boolean {
  const shape = splitTree(join, join.allAtoms, flatTree);
  return !!shape && isConstantTree(join, shape);
}

/** The best of a few trees without partitions, by their dearest update. */
export function greedyTree(join: Join): { shape: Shape; cost: number } {
  const { order } = eliminate(join, [join.inputs, join.free]);
  const cover = coverNumbers(join, new Budget(0));
  const costOf = (node: Shape, enough: number): number => {
    const vertices = verticesOf(join, node);
    let cost = 0;
    for (const atom of members(node.atoms & join.dynamic)) {
      const { unknowns } = greedyProgram(join, { atoms: node.atoms, vertices, atom }, UNSPLIT);
      cost = Math.max(cost, cover(unknowns, node.atoms).value);
      if (cost >= enough) return cost;
    }
    for (const child of node.children) {
      if (cost < enough) cost = Math.max(cost, costOf(child, enough));
    }
    return cost;
  };
  const byElimination = (atoms: Bits) => eliminationTree(join, atoms, order);
  const split = splitTree(join, join.allAtoms, byElimination);
  let best = { shape: flatTree(join.allAtoms), cost: Infinity };
  for (const shape of [...(split ? [split] : []), best.shape, byElimination(join.allAtoms)]) {
    const cost = costOf(shape, best.cost);
    if (cost < best.cost) best = { shape, cost };
    if (best.cost <= (split ? 0 : 1)) break;
  }
  return best;
}
