/** The input of every class and width: a conjunctive query as a hypergraph, free of SQL. */

/** A class of equated columns. The name is unique within its query, and is shown to users. */
export type Variable = string;

/** One table reference. */
export interface Atom {
  /** Unique within the query: the alias. */
  name: string;
  /** The table. Two atoms of one relation are a self-join. */
  relation: string;
  variables: Variable[];
  dynamic: boolean;
  /** Sets of the atom's variables that determine its row. `[[]]` means at most one row. */
  keys: Variable[][];
}

export interface JoinQuery {
  atoms: Atom[];
  /** The GROUP BY columns, or else the output columns. Includes `inputs`. */
  free: Variable[];
  /** The free variables that each read fixes. */
  inputs: Variable[];
}

export const variablesOf = (atoms: { variables: Variable[] }[]): Variable[] => [
  ...new Set(atoms.flatMap((atom) => atom.variables)),
];

export function atomsByVariable<A extends { variables: Variable[] }>(
  atoms: A[],
): Map<Variable, A[]> {
  const holders = new Map<Variable, A[]>(variablesOf(atoms).map((variable) => [variable, []]));
  for (const atom of atoms)
    for (const variable of atom.variables) holders.get(variable)!.push(atom);
  return holders;
}

/** `name`, or else the first of `name#2`, `name#3`, … that is not taken. Takes it. */
export function freshName(name: string, taken: Set<string>): string {
  let fresh = name;
  for (let copy = 2; taken.has(fresh); copy++) fresh = `${name}#${copy}`;
  taken.add(fresh);
  return fresh;
}

/** The groups of items that are linked, directly or not, by a common variable. */
export function linkedGroups<T>(items: T[], links: (item: T) => Variable[]): T[][] {
  const nodes = items.map((item) => ({ item, variables: links(item) }));
  const holders = atomsByVariable(nodes);
  const waiting = new Set(nodes);
  const groups: T[][] = [];
  for (const first of waiting) {
    const group = new Set([first]);
    for (const node of group) {
      waiting.delete(node);
      for (const variable of node.variables) {
        for (const other of holders.get(variable) ?? []) group.add(other);
        holders.delete(variable);
      }
    }
    groups.push([...group].map(({ item }) => item));
  }
  return groups;
}
