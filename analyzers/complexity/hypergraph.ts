/**
 * A query in the form that the searches use. Variables that are in the same atoms, and alike in being
 * input, output or bound, become one vertex. Atoms and vertices are numbered by their place in the
 * structure, so that a search that is cut short sees a renamed or reordered query the same way.
 */
import { bit, bitsOf, has, members, unionAt, within, type Bits } from './bits.js';
import type { Budget } from './budget.js';
import { widthOf, type Width } from './fraction.js';
import { solvePacking } from './lp.js';
import { atomsByVariable, type Atom, type JoinQuery, type Variable } from './query.js';

export interface Hypergraph {
  atoms: Atom[];
  vertices: Variable[][];
  /** By atom: its vertices, and its keys. */
  edges: Bits[];
  keys: Bits[][];
  /** By vertex: its atoms, and the vertices of those atoms. */
  holders: Bits[];
  neighbours: Bits[];
  allAtoms: Bits;
  dynamic: Bits;
  allVertices: Bits;
  free: Bits;
  inputs: Bits;
}

interface Twins {
  variables: Variable[];
  atoms: Atom[];
  tier: number;
}

function twinsOf(query: JoinQuery): Twins[] {
  const groups = new Map<string, Twins>();
  for (const [variable, atoms] of atomsByVariable(query.atoms)) {
    const tier = query.inputs.includes(variable) ? 0 : query.free.includes(variable) ? 1 : 2;
    const key = JSON.stringify([tier, atoms.map(({ name }) => name)]);
    if (!groups.has(key)) groups.set(key, { variables: [], atoms, tier });
    groups.get(key)!.variables.push(variable);
  }
  return [...groups.values()];
}

/** Colour refinement. Where it leaves a tie, one atom is singled out and it goes on. */
function structuralOrder(atoms: Atom[], twins: Twins[]): { atoms: Atom[]; twins: Twins[] } {
  const ranks = (signatures: string[]) => {
    const sorted = new Map([...new Set(signatures)].sort().map((text, rank) => [text, rank]));
    return signatures.map((text) => sorted.get(text)!);
  };
  const vertexOf = new Map(twins.flatMap((t, i) => t.variables.map((v) => [v, i] as const)));
  const indexes = (variables: Variable[]) => [...new Set(variables.map((v) => vertexOf.get(v)!))];
  const sets = atoms.map((atom) => [atom.variables, ...atom.keys].map(indexes));
  const holders = twins.map((twin) => twin.atoms.map((atom) => atoms.indexOf(atom)));
  const seen = (set: number[], colours: number[]) => set.map((i) => colours[i]!).sort();
  let atomColours = ranks(atoms.map((atom) => `${atom.dynamic}`));
  let vertexColours = twins.map((twin) => twin.tier);
  for (let distinct = 0; ;) {
    vertexColours = ranks(holders.map((set, v) => `${vertexColours[v]}|${seen(set, atomColours)}`));
    atomColours = ranks(
      sets.map(
        (own, a) => `${atomColours[a]}|${own.map((s) => `(${seen(s, vertexColours)})`).sort()}`,
      ),
    );
    const count = new Set(atomColours).size + new Set(vertexColours).size;
    if (count === distinct) {
      const tied = atomColours.filter((colour, a) => atomColours.indexOf(colour) !== a);
      // Ties among many atoms are those of stars and chains, where any numbering is as good.
      if (!tied.length || atoms.length > 12) break;
      atomColours[atomColours.indexOf(Math.min(...tied))] = -1;
    }
    distinct = count;
  }
  const sorted = <T>(items: T[], colours: number[]) =>
    [...items.keys()].sort((a, b) => colours[a]! - colours[b]!).map((index) => items[index]!);
  return { atoms: sorted(atoms, atomColours), twins: sorted(twins, vertexColours) };
}

export function hypergraphOf(query: JoinQuery): Hypergraph {
  const { atoms, twins } = structuralOrder(query.atoms, twinsOf(query));
  const vertexOf = new Map(twins.flatMap((t, i) => t.variables.map((v) => [v, i] as const)));
  const setOf = (variables: Variable[]) => bitsOf(variables.flatMap((v) => vertexOf.get(v) ?? []));
  const atomSet = (some: Atom[]) => bitsOf(some.map((atom) => atoms.indexOf(atom)));
  const edges = atoms.map((atom) => setOf(atom.variables));
  const holders = twins.map((twin) => atomSet(twin.atoms));
  return {
    atoms,
    vertices: twins.map((twin) => twin.variables),
    edges,
    keys: atoms.map((atom) => atom.keys.map(setOf)),
    holders,
    neighbours: holders.map((set) => unionAt(edges, set)),
    allAtoms: bit(atoms.length) - 1n,
    dynamic: atomSet(atoms.filter((atom) => atom.dynamic)),
    allVertices: bit(twins.length) - 1n,
    free: setOf(query.free),
    inputs: setOf(query.inputs),
  };
}

export const variablesAt = (graph: Hypergraph, set: Bits): Variable[] =>
  members(set).flatMap((vertex) => graph.vertices[vertex]!);

/** `known` and `fresh`, with what `fresh` adds through the keys of `atoms` to a closed `known`. */
export function extendClosure(graph: Hypergraph, atoms: Bits, known: Bits, fresh: Bits): Bits {
  while ((fresh &= ~known)) {
    known |= fresh;
    for (const atom of members(unionAt(graph.holders, fresh) & atoms)) {
      if (graph.keys[atom]!.some((key) => within(key, known))) fresh |= graph.edges[atom]!;
    }
  }
  return known;
}

/** `known`, and the vertices that it determines through the keys of `atoms`. */
export function closure(graph: Hypergraph, atoms: Bits, known: Bits): Bits {
  graph.keys.forEach((keys, atom) => {
    if (keys.includes(0n) && has(atoms, atom)) known |= graph.edges[atom]!;
  });
  return extendClosure(graph, atoms, 0n, known);
}

/** An exact width, with its value as a number for comparing. */
export interface Measure {
  width: Width;
  value: number;
}

export const whole = (value: number): Measure => ({ width: `${value}`, value });

export const greater = (a: Measure, b: Measure): Measure => (b.value > a.value ? b : a);

export type CoverNumber = (vertices: Bits, atoms?: Bits) => Measure;

/** ρ* of sets of vertices by some of the atoms, by default all. Remembers its answers. */
export function coverNumbers(graph: Hypergraph, budget: Budget): CoverNumber {
  const known = new Map<string, Measure>();
  const holderLists = graph.holders.map(members);

  function compute(rest: Bits, atoms: Bits): Measure {
    // If one atom holds all the neighbours of a vertex, some least cover gives it weight 1.
    let taken = 0;
    for (let before = 0n; rest && rest !== before;) {
      before = rest;
      for (const vertex of members(rest)) {
        if (!has(rest, vertex)) continue;
        const around =
          atoms === graph.allAtoms
            ? graph.neighbours[vertex]! & rest
            : unionAt(graph.edges, graph.holders[vertex]! & atoms) & rest;
        budget.spend(1);
        if (holderLists[vertex]!.some((a) => within(around, graph.edges[a]!) && has(atoms, a))) {
          taken++;
          rest &= ~around;
        }
      }
    }
    if (!rest) return whole(taken);
    const columns = members(rest);
    const rows = members(unionAt(graph.holders, rest) & atoms).map((atom) => ({
      members: members(graph.edges[atom]! & rest).map((vertex) => columns.indexOf(vertex)),
      bound: 1,
    }));
    const { value, work } = solvePacking(columns.length, rows);
    budget.spend(10 + work / 8);
    const total = value.add(taken);
    return { width: widthOf(total), value: total.valueOf() };
  }

  return (vertices, atoms = graph.allAtoms) => {
    const key = `${vertices.toString(32)} ${atoms.toString(32)}`;
    let measure = known.get(key);
    if (!measure) known.set(key, (measure = compute(vertices, atoms)));
    return measure;
  };
}
