/** Writes a tree's shape out as a view tree, with an exact bound for each update at each node. */
import Fraction from 'fraction.js';
import { bit, members } from '../bits.js';
import type { Configuration, Limit, UpdateBound, ViewTree } from '../certificates.js';
import { maxWidth, widthOf, type Width } from '../fraction.js';
import { variablesAt } from '../hypergraph.js';
import { keptBy, UNSPLIT, verticesOf, type Join, type Shape, type Split } from './join.js';
import {
  greedyProgram,
  solveProgram,
  type Constraint,
  type Program,
  type Update,
} from './programs.js';

export interface Certified {
  tree: ViewTree;
  cost: Width;
  /** The part of the split that the bounds rest on. */
  needs: Split;
}

function limitOf(join: Join, constraint: Constraint): Limit {
  const { kind } = constraint;
  if (kind === 'heavy') return { kind, variables: join.vertices[constraint.vertex]! };
  const atom = join.atoms[constraint.atom]!.name;
  return kind === 'rows'
    ? { kind, atom }
    : { kind, atom, variables: join.vertices[constraint.vertex]! };
}

export function certify(
  join: Join,
  shape: Shape,
  epsilon = new Fraction(0),
  programOf = (update: Update): Program => greedyProgram(join, update, UNSPLIT),
): Certified {
  const needs = { ...UNSPLIT };
  const costs: Width[] = [];

  function boundOf(update: Update): UpdateBound {
    const program = programOf(update);
    const { value, weights } = solveProgram(program, epsilon);
    const cover = program.constraints.flatMap((constraint, row) => {
      if (!weights[row]!.n) return [];
      if (constraint.kind !== 'rows') needs[constraint.kind] |= bit(constraint.vertex);
      return [{ ...limitOf(join, constraint), weight: widthOf(weights[row]!) }];
    });
    const order = program.order.flatMap((vertex) => join.vertices[vertex]!);
    costs.push(widthOf(value));
    return { atom: join.atoms[update.atom]!.name, cost: widthOf(value), order, cover };
  }

  function treeOf(node: Shape): ViewTree {
    const { atoms } = node;
    const changing = members(atoms & join.dynamic);
    const stored = { keeps: variablesAt(join, keptBy(join, atoms)), dynamic: changing.length > 0 };
    if (atoms && !node.children.length) {
      return { kind: 'atom', atom: join.atoms[members(atoms)[0]!]!.name, ...stored };
    }
    const vertices = verticesOf(join, node);
    return {
      kind: 'join',
      ...stored,
      variables: variablesAt(join, vertices),
      children: node.children.map(treeOf),
      updates: changing.map((atom) => boundOf({ atoms, vertices, atom })),
    };
  }

  return { tree: treeOf(shape), cost: maxWidth([...new Set(costs)]), needs };
}

export function configurationOf(
  join: Join,
  split: Split,
  { tree, cost }: Certified,
): Configuration {
  const [heavy, light] = [split.heavy, split.light].map((set) =>
    members(set).map((vertex) => join.vertices[vertex]!),
  );
  return { heavy: heavy!, light: light!, tree, cost };
}
