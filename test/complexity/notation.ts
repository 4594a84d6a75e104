/**
 * Queries in the papers' notation: `Q(A,B|C) = R(A,B), S^s(B*,C)`. Inputs follow the bar, `^s` marks a
 * static atom, and the starred variables of an atom are its key.
 */
import { classify } from '../../analyzers/complexity/classes.js';
import type { JoinQuery } from '../../analyzers/complexity/query.js';
import { widthsOf } from '../../analyzers/complexity/widths.js';

const list = (text = '') => text.match(/[\w*]+/g) ?? [];

export function parseQuery(text: string): JoinQuery {
  const [head, body] = text.includes('=') ? text.split('=') : ['Q()', text];
  const [outputs, inputs = []] = head.slice(head.indexOf('(')).split('|').map(list);
  const atoms = [...body.matchAll(/(\w+)(\^s)?\(([^)]*)\)/g)].map(([, name, fixed, inside]) => {
    const bare = (variables: string[]) => variables.map((v) => v.replace('*', ''));
    const key = bare(list(inside).filter((v) => v.endsWith('*')));
    const keys = key.length ? [key] : [];
    return { name, relation: name, variables: bare(list(inside)), dynamic: !fixed, keys };
  });
  return { atoms, free: [...outputs, ...inputs], inputs };
}

const times = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join(', ');

export const path = (edges: number) => times(edges, (i) => `R${i}(X${i},X${i + 1})`);

export const cycle = (edges: number) => times(edges, (i) => `R${i}(X${i},X${(i + 1) % edges})`);

export const star = (spokes: number) =>
  `F(${times(spokes, (i) => `X${i}`)}), ${times(spokes, (i) => `D${i}(X${i}*)`)}`;

export const loomisWhitney = (size: number) =>
  times(size, (i) => `R${i}(${times(size - 1, (j) => `X${(i + j) % size}`)})`);

/** A small seeded generator of numbers in [0, 1). */
export function randomFrom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

const shuffled = <T>(items: T[], random: () => number): T[] =>
  items
    .map((item) => ({ item, place: random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);

/** The same query under other names, and in another order. */
export function disguised(query: JoinQuery, seed: number): JoinQuery {
  const random = randomFrom(seed);
  const all = shuffled([...new Set(query.atoms.flatMap((atom) => atom.variables))], random);
  const rename = (some: string[]) => shuffled(some, random).map((v) => `v${all.indexOf(v)}`);
  const atoms = shuffled(query.atoms, random).map((atom, index) => ({
    ...atom,
    name: `t${index}`,
    variables: rename(atom.variables),
    keys: atom.keys.map(rename),
  }));
  return { atoms, free: rename(query.free), inputs: rename(query.inputs) };
}

export function randomQuery(
  seed: number,
  { atoms: atomCount = 4, variables: variableCount = 4, arity = 3, keys = 0.3, fixed = 0.25 } = {},
): JoinQuery {
  const random = randomFrom(seed);
  const pool = Array.from({ length: variableCount }, (_, index) => `X${index}`);
  const atoms = Array.from({ length: atomCount }, (_, index) => {
    const size = Math.max(1, Math.round(0.9 + random() * (arity - 0.6)));
    const variables = shuffled(pool, random).slice(0, size);
    const key = variables.slice(0, [1, 1, 1, 1, 1, 2, 2, 0][Math.floor(random() * 8)]);
    const name = `R${index}`;
    const dynamic = random() >= fixed;
    return { name, relation: name, variables, dynamic, keys: random() < keys ? [key] : [] };
  });
  const share = [0, 0.4, 0.6, 1][Math.floor(random() * 4)];
  const free = pool.filter((v) => random() < share && atoms.some((a) => a.variables.includes(v)));
  return { atoms, free, inputs: random() < 0.5 ? [] : free.filter(() => random() < 0.4) };
}

/** A tree of tables, each of which but the first is referred to by its key from an earlier one. */
export function randomKeyJoin(seed: number, tables: number): JoinQuery {
  const random = randomFrom(seed);
  const atoms = Array.from({ length: tables }, (_, index) => ({
    name: `T${index}`,
    relation: `T${index}`,
    variables: [`id${index}`, `name${index}`],
    dynamic: random() < 0.85,
    keys: [[`id${index}`]],
  }));
  atoms
    .slice(1)
    .forEach(({ keys }, i) => atoms[Math.floor(random() * (i + 1))].variables.push(keys[0][0]));
  const names = atoms.filter(() => random() < 0.4).map(({ variables }) => variables[1]);
  return { atoms, free: [[], names, ['id0', ...names]][seed % 3], inputs: [] };
}

/** Every class and width, without the certificates. An interval reads `1/2..1`. */
export function figuresOf(query: JoinQuery, steps?: number) {
  const classes = classify(query);
  const widths = widthsOf(query, steps);
  const figure = ({ lower, upper }) => (lower === upper ? upper : `${lower}..${upper}`);
  return {
    acyclic: classes.acyclic.holds,
    bergeAcyclic: classes.bergeAcyclic.holds,
    freeConnex: classes.freeConnex.holds,
    hierarchical: classes.hierarchical.holds,
    qHierarchical: classes.qHierarchical.holds,
    withKeys: classes.withKeys.qHierarchical.holds,
    class: classes.staticDynamic.class,
    access: classes.access.class,
    edgeCover: widths.edgeCover.width,
    fhtw: figure(widths.fhtw),
    freeConnexFhtw: figure(widths.freeConnexFhtw),
    preprocessing: widths.preprocessing && figure(widths.preprocessing),
    dynamic: figure(widths.access.dynamic),
    static: figure(widths.access.static),
    maintenance: figure(widths.maintenance),
    epsilon: widths.maintenance.epsilon,
    unpartitioned: figure(widths.maintenance.unpartitioned),
  };
}
