/** What one changed row of each atom of a block costs, all under one view tree. */
import { scanOf, type Block } from './blocks.js';
import { Budget } from './budget.js';
import type { QueryClasses, UpdateBound, ViewTree } from './certificates.js';
import { addWidths, compareWidths, maxWidth, type Width } from './fraction.js';
import { coverNumbers } from './hypergraph.js';
import { determinedBy } from './keys.js';
import { certify } from './maintenance/certify.js';
import { flatTree } from './maintenance/greedy-trees.js';
import { joinOf, UNSPLIT } from './maintenance/join.js';
import { greedyProgram } from './maintenance/programs.js';
import type { OperationCost } from './model.js';
import { freshName, variablesOf, type JoinQuery } from './query.js';

export type BoundedCost = Extract<OperationCost, { kind: 'bounded' }>;

export interface AtomCost {
  /** Of an insert or a delete. */
  row: BoundedCost;
  update: BoundedCost;
  /** The atoms whose rows make an update dear. */
  through: string[];
}

export interface BlockCosts {
  tree: ViewTree;
  /** By name, for the dynamic atoms. */
  atoms: Map<string, AtomCost>;
  /** The join has at most N^rows rows. */
  rows: Width;
}

/** The rows of the join, duplicates included: in all, and with one given row of each atom. */
function joinedRows(query: JoinQuery): { all: Width; withRowOf: Map<string, Width> } {
  const taken = new Set(variablesOf(query.atoms));
  const identified = query.atoms.map((atom) => {
    const row = freshName('row', taken);
    return { ...atom, variables: [...atom.variables, row], keys: [...atom.keys, [row]] };
  });
  const nothing = { name: '', relation: '', variables: [], dynamic: true, keys: [] };
  const join = joinOf({ atoms: [...identified, nothing], free: [], inputs: [] });
  const cover = coverNumbers(join, new Budget(0));
  const withRowOf = new Map(
    join.atoms.map(({ name }, atom) => {
      const update = { atoms: join.allAtoms, vertices: join.allVertices, atom };
      return [name, cover(greedyProgram(join, update, UNSPLIT).unknowns).width];
    }),
  );
  return { all: withRowOf.get('')!, withRowOf };
}

/** Each atom's updates, with the atoms of the node at which each happens. */
function updatesIn(
  tree: ViewTree,
  found = new Map<string, { bound: UpdateBound; atoms: string[] }[]>(),
) {
  function visit(node: ViewTree): string[] {
    if (node.kind === 'atom') return [node.atom];
    const atoms = node.children.flatMap(visit);
    for (const bound of node.updates) {
      if (bound.cost !== '0')
        found.set(bound.atom, [...(found.get(bound.atom) ?? []), { bound, atoms }]);
    }
    return atoms;
  }
  visit(tree);
  return found;
}

/** The foreign keys that keep a new or deleted row out of the join. */
function guardsOf({ atoms, references }: Block, fracture: JoinQuery) {
  const variablesIn = (name: string) => fracture.atoms.find((a) => a.name === name)!.variables;
  return references.filter(({ from, to }) => {
    const stillJoined = variablesIn(from).some((variable) => variablesIn(to).includes(variable));
    return stillJoined && !atoms.find(({ name }) => name === from)!.optional;
  });
}

/** The atoms of which one row of the atom at `index` can meet many, with only keys in between. */
function fanOutOf({ atoms }: JoinQuery, index: number): string[] {
  const known = determinedBy(atoms, atoms[index]!.variables);
  const isKnown = (variable: string) => known.includes(variable);
  return atoms
    .filter(({ variables }) => variables.some(isKnown) && !variables.every(isKnown))
    .map(({ name }) => name);
}

function costsUnder(block: Block, fracture: JoinQuery, tree: ViewTree, joined: Map<string, Width>) {
  const updates = updatesIn(tree);
  const guards = guardsOf(block, fracture);
  const costs = new Map<string, AtomCost>();
  block.atoms.forEach(({ name, columns }, index) => {
    if (!block.query.atoms[index]!.dynamic) return;
    const dear = updates.get(name) ?? [];
    const exponent = maxWidth(dear.map(({ bound }) => bound.cost));
    const joinedChange = joined.get(name)!;
    const because = exponent !== '0' ? 'fan-out' : joinedChange === '0' ? 'keys' : 'view-tree';
    const general: BoundedCost = { kind: 'bounded', exponent, joinedChange, because };

    // Nothing refers to a row that comes or goes, so its change ends where a referrer is joined.
    const own = guards.filter(({ to }) => to === name);
    const unguarded = dear.filter(({ atoms }) => !own.some(({ from }) => atoms.includes(from)));
    const guarded = maxWidth(unguarded.map(({ bound }) => bound.cost));
    const row: BoundedCost = own.length
      ? {
          kind: 'bounded',
          exponent: guarded,
          joinedChange: '0',
          because: guarded === '0' ? 'foreign-key' : 'fan-out',
        }
      : general;
    const used = columns.filter(({ variable, constant }) => variable !== undefined || constant);
    const onlyKeyRead = own.some((guard) =>
      used.every((u) => guard.columns.includes(u.column.name)),
    );
    const through = exponent === '0' ? [] : fanOutOf(block.query, index);
    costs.set(name, { row, update: onlyKeyRead ? row : general, through });
  });
  return costs;
}

/** Without deletes, a free-connex join can list its rows after amortised constant work per insert. */
function growsOnly({ core, atoms, query }: Block, classes: QueryClasses): boolean {
  const neverShrinks = atoms.every(
    (atom, i) => !query.atoms[i]!.dynamic || scanOf(atom)?.table.annotations.insertOnly,
  );
  const plain = !core.aggregates.length && !core.beyond.length && !query.inputs.length;
  return neverShrinks && plain && classes.freeConnex.holds;
}

/** `best` has the cheapest dearest update. Joining all at once may tie, and suit the others better. */
export function blockCosts(block: Block, classes: QueryClasses, best: ViewTree): BlockCosts {
  const { fracture } = classes.access;
  const { all, withRowOf } = joinedRows(block.query);
  const rate = (tree: ViewTree) => {
    const atoms = costsUnder(block, fracture, tree, withRowOf);
    const costs = [...atoms.values()].flatMap(({ row, update }) => [row, update]);
    const needless = costs.filter((cost) => cost.joinedChange === '0' && cost.exponent !== '0');
    const exponents = costs.map(({ exponent }) => exponent);
    return { tree, atoms, rank: [maxWidth(exponents), `${needless.length}`, addWidths(exponents)] };
  };
  let chosen = rate(best);
  if (chosen.rank[0] !== '0') {
    const join = joinOf(fracture);
    const flat = rate(certify(join, flatTree(join.allAtoms)).tree);
    const order = flat.rank.map((width, i) => compareWidths(width, chosen.rank[i]!)).find(Boolean);
    if (order && order < 0) chosen = flat;
  }
  if (growsOnly(block, classes)) {
    for (const cost of chosen.atoms.values()) {
      if (cost.row.exponent !== '0')
        cost.row = { ...cost.row, exponent: '0', because: 'insert-only' };
    }
  }
  return { tree: chosen.tree, atoms: chosen.atoms, rows: all };
}
