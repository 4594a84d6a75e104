/** The variable order of an M3 program, in the form that F-IVM's files give it. */
import type { OrderNode } from '../../complexity/certificates.js';
import { accessClass } from '../../complexity/fracture.js';
import { accessWidths } from '../../complexity/orders/access.js';
import { preprocessingWidth } from '../../complexity/orders/hypertree.js';
import type { JoinQuery, Variable } from '../../complexity/query.js';
import type { OrderFile } from '../../syntax/fivm/order-file.js';
import { isDynamic, variablesIn, type JoinAtom, type SumQuery } from './model.js';

export interface Order {
  /** `parent` and `dependencies` are positions in this list. */
  variables: {
    name: Variable;
    type?: string;
    parent?: number;
    dependencies: number[];
    cached: boolean;
  }[];
  /** `name` and `variables` are the atom's, as the order spells them. */
  relations: { atom: JoinAtom; name: string; lowest: number; variables: Variable[] }[];
}

/** One with constant updates if there is one, and else one of least dynamic width. */
export function bestOrderOf({ atoms, keys }: SumQuery): Order {
  const query: JoinQuery = {
    atoms: atoms.map((atom) => ({
      name: atom.name,
      relation: atom.name,
      variables: variablesIn([atom]),
      dynamic: isDynamic(atom),
      keys: [],
    })),
    free: keys,
    inputs: [],
  };
  const roots = (preprocessingWidth(query) ?? accessWidths(accessClass(query))).order;
  const variables: Order['variables'] = [];
  const lowest = new Map<string, number>();
  const positionOf = (variable: Variable) => variables.findIndex(({ name }) => name === variable);
  function add(node: OrderNode, parent?: number): void {
    const dependencies = node.dependsOn.map(positionOf).sort((a, b) => a - b);
    const own = variables.push({ name: node.variable, parent, dependencies, cached: false }) - 1;
    for (const atom of node.atoms) lowest.set(atom, own);
    for (const child of node.children) add(child, own);
  }
  for (const root of roots) add(root);
  const isAlone = (atom: JoinAtom) =>
    atoms.every((other) => other === atom || other.table.name !== atom.table.name);
  const relations = atoms.map((atom) => ({
    atom,
    name: isAlone(atom) ? atom.table.name : atom.name,
    lowest: lowest.get(atom.name)!,
    variables: variablesIn([atom]),
  }));
  return { variables, relations };
}

/** The file's order; or, as the end of a sentence, why it is not one of this query. */
export function importedOrderOf({ atoms }: SumQuery, file: OrderFile): Order | string {
  const waiting = new Set(atoms);
  const relations: Order['relations'] = [];
  for (const { name, lowest, variables } of file.relations) {
    const isNamed = (own: string) => own.toLowerCase() === name.toLowerCase();
    const atom =
      [...waiting].find((each) => isNamed(each.name)) ??
      [...waiting].find(({ table }) => isNamed(table.name));
    if (!atom) return `it lists ${name}, which the query does not join`;
    waiting.delete(atom);
    relations.push({ atom, name, lowest, variables });
  }
  const [missing] = waiting;
  return missing ? `it does not list ${missing.name}` : { variables: file.variables, relations };
}
