/** Safe paths, and the classes C_lin, C_poly and C_exp of queries over static and dynamic tables. */
import { freeConnexity } from './acyclicity.js';
import type { StaticDynamic, UnsafePath } from './certificates.js';
import { atomsByVariable, variablesOf, type Atom, type JoinQuery, type Variable } from './query.js';

/** A shortest path from `start` to one of `targets` that avoids the targets in `start` itself. */
function pathBetween(
  holders: Map<Variable, Atom[]>,
  start: Atom,
  targets: Variable[],
): Variable[] | undefined {
  const goal = new Set(targets);
  const blocked = new Set(start.variables.filter((variable) => goal.has(variable)));
  const previous = new Map<Variable, Variable | undefined>();
  const entered = new Set<Atom>();
  const enter = (atom: Atom, from?: Variable) => {
    entered.add(atom);
    for (const v of atom.variables) if (!blocked.has(v) && !previous.has(v)) previous.set(v, from);
  };
  enter(start);
  for (const variable of previous.keys()) {
    if (goal.has(variable)) {
      const path = [];
      for (let v: Variable | undefined = variable; v !== undefined; v = previous.get(v))
        path.push(v);
      return path.reverse();
    }
    for (const atom of holders.get(variable)!) if (!entered.has(atom)) enter(atom, variable);
  }
  return undefined;
}

export function unsafePath(query: JoinQuery): UnsafePath | undefined {
  const holders = atomsByVariable(query.atoms);
  const dynamic = query.atoms.filter((atom) => atom.dynamic);
  for (const [index, from] of dynamic.entries()) {
    for (const to of dynamic.slice(index + 1)) {
      const path = pathBetween(holders, from, to.variables);
      if (path) return { kind: 'atom-to-atom', from: from.name, to: to.name, path };
    }
  }
  for (const from of dynamic) {
    const path = pathBetween(holders, from, query.free);
    if (path) return { kind: 'atom-to-variable', from: from.name, path };
  }
  return undefined;
}

/** The smallest class that holds. */
export function staticDynamicClass(query: JoinQuery): StaticDynamic {
  const unsafe = unsafePath(query);
  if (!unsafe) return { class: freeConnexity(query).holds ? 'lin' : 'poly' };
  const covered = new Set(variablesOf(query.atoms.filter((atom) => !atom.dynamic)));
  const uncovered = variablesOf(query.atoms).find((variable) => !covered.has(variable));
  return uncovered === undefined ? { class: 'exp', unsafe } : { class: 'none', unsafe, uncovered };
}
