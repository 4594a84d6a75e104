/** Hierarchical and q-hierarchical queries, with the canonical variable order or a witness. */
import type {
  Crossing,
  Domination,
  Hierarchy,
  OrderNode,
  QHierarchy,
  VariableOrder,
} from './certificates.js';
import { atomsByVariable, type Atom, type JoinQuery, type Variable } from './query.js';

/** Each atom's variables from the root down: those in more atoms first, then inputs, then free ones. */
function pathsOf({ atoms, free, inputs }: JoinQuery) {
  const holders = atomsByVariable(atoms);
  const tier = (v: Variable) => (inputs.includes(v) ? 0 : free.includes(v) ? 1 : 2);
  const ranked = [...holders.keys()].sort(
    (a, b) => holders.get(b)!.length - holders.get(a)!.length || tier(a) - tier(b),
  );
  const rank = new Map(ranked.map((variable, index) => [variable, index]));
  const paths = atoms.map((atom) => ({
    atom,
    path: atom.variables.toSorted((a, b) => rank.get(a)! - rank.get(b)!),
  }));
  const withOnly = (present: Variable, absent: Variable): Atom | undefined =>
    holders.get(present)!.find((atom) => !atom.variables.includes(absent));
  return { paths, withOnly };
}

/** Hierarchical: the atom sets of any two variables are nested or disjoint. */
export function hierarchy(query: JoinQuery): Hierarchy {
  const { paths, withOnly } = pathsOf(query);
  const order: VariableOrder = [];
  const nodes = new Map<Variable, OrderNode>();
  for (const { atom, path } of paths) {
    for (const [depth, variable] of path.entries()) {
      const above = path[depth - 1];
      const stray = above === undefined ? undefined : withOnly(variable, above);
      if (above !== undefined && stray) {
        const atoms: Crossing['atoms'] = [withOnly(above, variable)!.name, atom.name, stray.name];
        return { holds: false, witness: { kind: 'crossing', variables: [above, variable], atoms } };
      }
      if (!nodes.has(variable)) {
        const node = { variable, dependsOn: path.slice(0, depth), atoms: [], children: [] };
        nodes.set(variable, node);
        (above === undefined ? order : nodes.get(above)!.children).push(node);
      }
    }
    if (path.length) nodes.get(path.at(-1)!)!.atoms.push(atom.name);
  }
  return { holds: true, order };
}

/** In a hierarchical query, a variable outside `top` that dominates one inside. */
export function dominationOver(query: JoinQuery, top: Variable[]): Domination | undefined {
  const { paths, withOnly } = pathsOf(query);
  for (const { atom, path } of paths) {
    const dominant = path.find((variable) => !top.includes(variable));
    const dominated = path.findLast((variable) => top.includes(variable));
    if (dominant === undefined || dominated === undefined) continue;
    const other = withOnly(dominant, dominated);
    if (other) return { kind: 'domination', dominant, dominated, atoms: [atom.name, other.name] };
  }
  return undefined;
}

/** q-hierarchical: hierarchical, and no bound variable dominates a free one. */
export function qHierarchy(query: JoinQuery): QHierarchy {
  const verdict = hierarchy(query);
  const witness = verdict.holds ? dominationOver(query, query.free) : undefined;
  return witness ? { holds: false, witness } : verdict;
}
