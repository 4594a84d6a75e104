/** The linear programs that bound what one changed row costs at one node of a view tree. */
import Fraction from 'fraction.js';
import { bit, has, members, unionAt, within, type Bits } from '../bits.js';
import type { Budget } from '../budget.js';
import { closure, extendClosure } from '../hypergraph.js';
import { solvePacking, type Packing } from '../lp.js';
import type { Join, Split } from './join.js';

/** One changed row of `atom`, at the node that joins `atoms` on `vertices`. */
export interface Update {
  atoms: Bits;
  vertices: Bits;
  atom: number;
}

/** Bounds the sum over `vertices` by 1, by ε, or by 1 − ε. */
export type Constraint = { vertices: Bits } & (
  | { kind: 'rows'; atom: number }
  | { kind: 'light'; atom: number; vertex: number }
  | { kind: 'heavy'; vertex: number }
);

export interface Program {
  order: number[];
  /** The vertices of `order` that keys do not determine. */
  unknowns: Bits;
  constraints: Constraint[];
}

/** An order under construction. */
interface Prefix {
  order: number[];
  unknowns: Bits;
  known: Bits;
  rest: Bits;
  /** Only an atom's first light vertex matters. These are the atoms that have had none. */
  unlit: Bits;
  limits: Constraint[];
}

/** Limits what is left of each atom in which one of `placed` is the first light vertex. */
function afterLight(join: Join, prefix: Prefix, placed: Bits): Prefix {
  if (!placed) return prefix;
  let { unlit } = prefix;
  const limits = [...prefix.limits];
  for (const vertex of members(placed)) {
    for (const atom of members(join.holders[vertex]! & unlit)) {
      const vertices = join.edges[atom]! & prefix.rest;
      if (vertices) limits.push({ kind: 'light', atom, vertex, vertices });
    }
    unlit &= ~join.holders[vertex]!;
  }
  return { ...prefix, unlit, limits };
}

function start(join: Join, { atoms, vertices, atom }: Update, { light }: Split): Prefix {
  const row = join.edges[atom]!;
  const known = within(vertices, row) ? row : closure(join, atoms, row);
  const order = members(vertices & known & ~row);
  const prefix = { order, unknowns: 0n, known, rest: vertices & ~known, unlit: atoms, limits: [] };
  return afterLight(join, prefix, light & (row | (vertices & known)));
}

/** Places `vertex`, then at once whatever it determines, which costs nothing. */
function extend(join: Join, atoms: Bits, light: Bits, prefix: Prefix, vertex: number): Prefix {
  const known = extendClosure(join, atoms, prefix.known, bit(vertex));
  const placed = prefix.rest & known;
  const order = [...prefix.order, vertex, ...members(placed & ~bit(vertex))];
  const unknowns = prefix.unknowns | bit(vertex);
  const next = { ...prefix, order, unknowns, known, rest: prefix.rest & ~known };
  return afterLight(join, next, placed & light);
}

function finish(join: Join, atoms: Bits, { heavy }: Split, prefix: Prefix): Program {
  const unknowns = prefix.unknowns | prefix.rest;
  const constraints: Constraint[] = [];
  for (const atom of members(unionAt(join.holders, unknowns) & atoms)) {
    constraints.push({ kind: 'rows', atom, vertices: join.edges[atom]! & unknowns });
  }
  for (const limit of prefix.limits) {
    if (limit.vertices & unknowns)
      constraints.push({ ...limit, vertices: limit.vertices & unknowns });
  }
  for (const vertex of members(heavy & unknowns)) {
    constraints.push({ kind: 'heavy', vertex, vertices: bit(vertex) });
  }
  return { order: [...prefix.order, ...members(prefix.rest)], unknowns, constraints };
}

/** The program of one good order, in polynomial time: the vertices that determine the most first. */
export function greedyProgram(join: Join, update: Update, split: Split): Program {
  let prefix = start(join, update, split);
  for (const vertex of join.byStrength) {
    if (has(prefix.rest, vertex)) prefix = extend(join, update.atoms, split.light, prefix, vertex);
  }
  return finish(join, update.atoms, split, prefix);
}

/**
 * The programs of all orders that may be best. A vertex that neither limits nor determines another
 * can only gain from coming last, so only the order of the others is varied.
 */
export function* programsOf(
  join: Join,
  update: Update,
  split: Split,
  budget: Budget,
): Generator<Program> {
  const { atoms } = update;
  const first = start(join, update, split);
  const keyed = members(atoms).reduce((set, a) => join.keys[a]!.reduce((s, k) => s | k, set), 0n);
  const determining = keyed & first.rest;
  const determinable = (vertex: number) =>
    has(extendClosure(join, atoms, first.known, determining & ~bit(vertex)), vertex);
  const useful = determining && members(first.rest).some(determinable) ? determining : 0n;
  const seen = new Set<string>();
  const waiting = [first];
  for (let prefix = waiting.pop(); prefix; prefix = waiting.pop()) {
    budget.spend(4);
    const { rest, unlit } = prefix;
    const limiting = (vertex: number) =>
      has(split.light, vertex) &&
      (unionAt(join.edges, join.holders[vertex]! & unlit) & rest & ~bit(vertex)) !== 0n;
    const active = members(rest).filter((vertex) => has(useful, vertex) || limiting(vertex));
    if (!active.length) yield finish(join, atoms, split, prefix);
    for (const vertex of active) {
      budget.spend(3);
      const next = extend(join, atoms, split.light, prefix, vertex);
      const key = `${next.rest} ${next.unknowns} ${next.limits.map((l) => l.vertices).sort()}`;
      if (!seen.has(key)) waiting.push(next);
      seen.add(key);
    }
  }
}

export function solveProgram(
  { unknowns, constraints }: Omit<Program, 'order'>,
  epsilon: Fraction,
): Packing {
  const columns = members(unknowns);
  const [part, unit] = [Number(epsilon.n), Number(epsilon.d)];
  const bounds = { rows: unit, light: part, heavy: unit - part };
  const packing = solvePacking(
    columns.length,
    constraints.map(({ kind, vertices }) => ({
      members: members(vertices).map((vertex) => columns.indexOf(vertex)),
      bound: bounds[kind],
    })),
  );
  return { ...packing, value: packing.value.div(unit) };
}

export const exactly = (value: number): Fraction => new Fraction(value).simplify(1e-9);
