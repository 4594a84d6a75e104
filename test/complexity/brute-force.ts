/** The widths straight from their definitions: every order, tree and configuration, in floating point. */
import { solve } from 'yalps';
import { allVariables, closed, mustKeep } from './checker.js';

const subset = (inner, outer) => inner.every((each) => outer.includes(each));

const permutations = (items) =>
  items.length
    ? items.flatMap((item) =>
        permutations(items.filter((i) => i !== item)).map((p) => [item, ...p]),
      )
    : [[]];

const powerset = (items) =>
  items.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);

const partitions = ([first, ...rest]) =>
  first === undefined
    ? [[]]
    : powerset(rest).flatMap((more) =>
        partitions(rest.filter((item) => !more.includes(item))).map((p) => [
          [first, ...more],
          ...p,
        ]),
      );

const solved = new Map<string, number>();

/** The greatest Σ x over `unknowns`, where each row bounds the sum over its variables. */
function pack(unknowns: string[], rows: [string[], number][]): number {
  const lines = rows.map(
    ([some, max]) => [unknowns.flatMap((v, i) => (some.includes(v) ? i : [])), max] as const,
  );
  const key = `${[...new Set(lines.filter(([some]) => some.length).map((line) => line.join('|')))].sort()}`;
  if (!solved.has(key)) {
    const column = (i) => lines.map(([some], row) => [`r${row}`, +some.includes(i)]);
    const { result } = solve({
      direction: 'maximize',
      objective: 'sum',
      constraints: lines.map(([, max], row) => [`r${row}`, { max }] as const),
      variables: unknowns.map((v, i) => [v, [['sum', 1], ...column(i)]] as never),
    });
    solved.set(key, unknowns.length ? result : 0);
  }
  return solved.get(key)!;
}

const rho = (atoms, variables) =>
  pack(
    variables,
    atoms.map((atom) => [atom.variables, 1]),
  );

/** The variable order that takes each connected part's root from the front of `sequence`. */
function orderFrom(atoms, sequence, above = []) {
  if (!sequence.length) return [];
  const grow = (part) => {
    const met = allVariables(atoms.filter((atom) => atom.variables.some((v) => part.includes(v))));
    const next = sequence.filter((v) => met.includes(v));
    return next.length > part.length ? grow(next) : { part, met };
  };
  const { part, met } = grow([sequence[0]]);
  const dependsOn = above.filter((v) => met.includes(v));
  const children = orderFrom(atoms, part.slice(1), [...above, part[0]]);
  const others = orderFrom(
    atoms,
    sequence.filter((v) => !part.includes(v)),
    above,
  );
  return [{ variable: part[0], dependsOn, above, children }, ...others];
}

const nodesOf = (order) => order.flatMap((node) => [node, ...nodesOf(node.children)]);
const bagOf = (node) => [node.variable, ...node.dependsOn];

function atomsUnder(atoms, node) {
  const below = nodesOf([node]).map(({ variable }) => variable);
  return atoms.filter((atom) => atom.variables.some((v) => below.includes(v)));
}

function ordersOf({ atoms }, tiers: string[][]) {
  const isTop = (sequence) => (tier) => subset(sequence.slice(0, tier.length), tier);
  return permutations(allVariables(atoms))
    .filter((sequence) => tiers.every(isTop(sequence)))
    .map((sequence) => orderFrom(atoms, sequence));
}

export const bruteHypertreeWidth = (query, top: string[]) =>
  Math.min(
    ...ordersOf(query, [top]).map((order) =>
      Math.max(1, ...nodesOf(order).map((node) => rho(query.atoms, bagOf(node)))),
    ),
  );

export const preprocessingWidthOf = ({ atoms }, order) =>
  Math.max(1, ...nodesOf(order).map((node) => rho(atomsUnder(atoms, node), bagOf(node))));

/** Infinity if no order has a canonical dynamic part. */
export function brutePreprocessingWidth(query) {
  const canonical = (node) =>
    atomsUnder(query.atoms, node).every(
      (atom) => !atom.dynamic || atom.variables.includes(node.variable),
    );
  const allowed = ordersOf(query, [query.free]).filter((order) => nodesOf(order).every(canonical));
  return Math.min(...allowed.map((order) => preprocessingWidthOf(query, order)));
}

function indicatorsAt(atoms, node) {
  const inside = atomsUnder(atoms, node);
  const projections = atoms
    .filter((atom) => !inside.includes(atom))
    .map((atom) => ({ variables: atom.variables.filter((v) => bagOf(node).includes(v)) }));
  let edges = [...projections, ...inside].map((origin) => ({ origin, left: origin.variables }));
  for (;;) {
    for (const edge of edges) {
      edge.left = edge.left.filter((v) => edges.some((e) => e !== edge && e.left.includes(v)));
    }
    const ear = edges.find(
      (edge) => !edge.left.length || edges.some((e) => e !== edge && subset(edge.left, e.left)),
    );
    if (!ear) return projections.filter((each) => edges.some(({ origin }) => origin === each));
    edges = edges.filter((edge) => edge !== ear);
  }
}

/** The dynamic and the static width of one order. */
export function accessWidthsOf({ atoms }, order): [number, number] {
  const costs = nodesOf(order).map((node) => {
    const leaves = [
      ...atomsUnder(atoms, node),
      ...nodesOf([node]).flatMap((n) => indicatorsAt(atoms, n)),
    ];
    const without = (leaf) =>
      rho(
        leaves,
        bagOf(node).filter((v) => !leaf.variables.includes(v)),
      );
    return [Math.max(...leaves.map(without)), rho(leaves, bagOf(node))];
  });
  return [Math.max(0, ...costs.map(([d]) => d)), Math.max(1, ...costs.map(([, w]) => w))];
}

export const bruteAccessWidths = (fracture) =>
  ordersOf(fracture, [fracture.inputs, fracture.free])
    .map((order) => accessWidthsOf(fracture, order))
    .reduce((a, b) => ((Math.abs(a[0] - b[0]) > 1e-6 ? a[0] <= b[0] : a[1] <= b[1]) ? a : b));

function updateCost(atoms, variables, changed, { heavy, light }, epsilon) {
  const costs = permutations(variables.filter((v) => !changed.variables.includes(v))).map(
    (order) => {
      const unknowns = order.filter(
        (v, i) => !closed(atoms, [...changed.variables, ...order.slice(0, i)]).includes(v),
      );
      const lightRows = (atom) =>
        atom.variables
          .filter((v) => light.includes(v) && (order.includes(v) || changed.variables.includes(v)))
          .map((v) => [
            order.slice(order.indexOf(v) + 1).filter((u) => atom.variables.includes(u)),
            epsilon,
          ]);
      return pack(unknowns, [
        ...atoms.flatMap((atom) => [[atom.variables, 1], ...lightRows(atom)]),
        ...heavy.map((v) => [[v], 1 - epsilon]),
      ]);
    },
  );
  return Math.min(...costs);
}

/** Keeps one of the variables that are in the same atoms and alike in being free. */
function withoutTwins(query) {
  const free = closed(query.atoms, query.free);
  const place = (v) => `${free.includes(v)} ${query.atoms.map((a) => a.variables.includes(v))}`;
  const all = allVariables(query.atoms);
  const first = (some) => [...new Set(some.map((v) => all.find((u) => place(u) === place(v))))];
  const atoms = query.atoms.map((a) => ({
    ...a,
    variables: first(a.variables),
    keys: a.keys.map(first),
  }));
  return { atoms, free: first(free) };
}

/** The cost at a threshold, or without partitions if there is none. */
export function bruteMaintenance(original) {
  const query = withoutTwins(original);
  const shared = allVariables(query.atoms).filter(
    (v) => query.atoms.filter((atom) => atom.variables.includes(v)).length > 1,
  );
  const known = new Map();
  const memo = (store, key, compute) => store.get(key) ?? store.set(key, compute()).get(key);
  const nameOf = (atoms) => `${atoms.map(({ name }) => name)}`;
  const splitsOf = (atoms) =>
    memo(known, nameOf(atoms), () =>
      partitions(atoms)
        .filter((blocks) => blocks.length > 1)
        .map((blocks) => ({
          blocks,
          variables: [...new Set(blocks.flatMap((b) => mustKeep(query, b, [query.free])))].sort(),
        })),
    );
  const best = (split, epsilon) => {
    const costs = new Map();
    const atNode = (atoms, variables) =>
      memo(costs, `${nameOf(atoms)}|${variables}`, () =>
        Math.max(
          0,
          ...atoms
            .filter((a) => a.dynamic)
            .map((a) => updateCost(atoms, variables, a, split, epsilon)),
        ),
      );
    const of = (atoms) =>
      atoms.length === 1
        ? 0
        : memo(costs, nameOf(atoms), () =>
            Math.min(
              ...splitsOf(atoms).map(({ blocks, variables }) =>
                Math.max(atNode(atoms, variables), ...blocks.map(of)),
              ),
            ),
          );
    return of(query.atoms);
  };
  return (epsilon?: number) =>
    epsilon === undefined
      ? best({ heavy: [], light: [] }, 0)
      : Math.max(
          ...powerset(shared).map((heavy) =>
            best({ heavy, light: shared.filter((v) => !heavy.includes(v)) }, epsilon),
          ),
        );
}
