/** The evidence against each class: in words, and as the part of the hypergraph that shows it. */
import type {
  Acyclicity,
  BergeAcyclicity,
  Crossing,
  Domination,
  FreeConnexity,
  UnsafePath,
} from '../complexity/certificates.js';
import type { BlockClasses } from '../complexity/model.js';
import type { JoinQuery, Variable } from '../complexity/query.js';
import type { Text } from './document.js';
import { joined, name, names, text } from './text.js';

export interface Witness {
  atoms: string[];
  variables: Variable[];
  words: Text;
}

/** `free` are the variables of the result. */
export function cycleWitness(
  verdict: Acyclicity | BergeAcyclicity | FreeConnexity,
  free: Variable[] = [],
): Witness | undefined {
  if (verdict.holds) return undefined;
  const { atoms, variables } = verdict;
  const words =
    'cause' in verdict && verdict.cause === 'head'
      ? text`Columns of the result are linked through ${names(variables.filter((v) => !free.includes(v)))}, which it leaves out.`
      : text`${names(atoms)} form a cycle through ${names(variables)}.`;
  return { atoms, variables, words };
}

export function orderWitness(witness: Crossing | Domination, above = 'in the result'): Witness {
  if (witness.kind === 'crossing') {
    const [first, second] = witness.variables;
    const [left, both, right] = witness.atoms;
    const words = text`${name(both)} links ${name(first)} to ${name(second)}, while ${name(left)} has only the first and ${name(right)} only the second.`;
    return { atoms: witness.atoms, variables: witness.variables, words };
  }
  const { dominant, dominated, atoms } = witness;
  const words = text`${name(dominated)} is ${above}, but ${name(dominant)}, which joins ${name(atoms[0])} to ${name(atoms[1])}, is not.`;
  return { atoms, variables: [dominant, dominated], words };
}

export function pathWitness({ atoms }: JoinQuery, unsafe: UnsafePath): Witness {
  const steps = unsafe.path.slice(1).flatMap((variable, index) => {
    const pair = [variable, unsafe.path[index] ?? variable];
    return atoms.find((atom) => pair.every((end) => atom.variables.includes(end)))?.name ?? [];
  });
  const path = joined(
    unsafe.path.map((variable) => name(variable)),
    ' – ',
  );
  const toAtom = unsafe.kind === 'atom-to-atom';
  return {
    atoms: [unsafe.from, ...steps, ...(toAtom ? [unsafe.to] : [])],
    variables: unsafe.path,
    words: text`The path ${path} from ${name(unsafe.from)} to ${toAtom ? name(unsafe.to) : 'the result'} is unsafe.`,
  };
}

/** The witness against the widest class that the block misses, with that class's name. */
export function mainWitness({
  query,
  classes,
}: BlockClasses): (Witness & { not: string }) | undefined {
  const cycle = cycleWitness(classes.acyclic);
  if (cycle) return { ...cycle, not: 'acyclic' };
  const { staticDynamic, qHierarchical } = classes;
  if ('unsafe' in staticDynamic && query.atoms.some((atom) => !atom.dynamic)) {
    return { ...pathWitness(query, staticDynamic.unsafe), not: 'well-behaved' };
  }
  if (qHierarchical.holds) return undefined;
  const { witness } = qHierarchical;
  const not = witness.kind === 'crossing' ? 'hierarchical' : 'q-hierarchical';
  return { ...orderWitness(witness), not };
}
