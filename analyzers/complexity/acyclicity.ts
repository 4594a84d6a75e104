/** α-acyclicity by ear removal (GYO), Berge-acyclicity, and free-connexity. */
import type { Acyclicity, BergeAcyclicity, FreeConnexity, JoinTree } from './certificates.js';
import { atomsByVariable, freshName, type JoinQuery, type Variable } from './query.js';

interface Edge {
  name: string;
  variables: Variable[];
}

/** Of two edges that come to be equal, the earlier is removed. */
export function acyclicity({ atoms }: { atoms: Edge[] }): Acyclicity {
  const remaining = new Set(
    atoms.map(({ name, variables }) => ({
      variables: new Set(variables),
      tree: { atom: name, children: [] } as JoinTree,
    })),
  );
  const uses = new Map([...atomsByVariable(atoms)].map(([v, holders]) => [v, holders.length]));
  const forest: JoinTree[] = [];
  for (let before = Infinity; remaining.size < before;) {
    before = remaining.size;
    for (const edge of remaining) {
      for (const v of edge.variables) if (uses.get(v) === 1) edge.variables.delete(v);
      const shared = [...edge.variables];
      const parent = [...remaining].find(
        (other) => other !== edge && shared.every((v) => other.variables.has(v)),
      );
      if (!shared.length) forest.push(edge.tree);
      else if (parent) parent.tree.children.push(edge.tree);
      else continue;
      remaining.delete(edge);
      for (const v of shared) uses.set(v, uses.get(v)! - 1);
    }
  }
  if (!remaining.size) return { holds: true, forest };
  return {
    holds: false,
    atoms: [...remaining].map((edge) => edge.tree.atom),
    variables: [...new Set([...remaining].flatMap((edge) => [...edge.variables]))],
  };
}

export function bergeAcyclicity({ atoms }: { atoms: Edge[] }): BergeAcyclicity {
  const holders = atomsByVariable(atoms);
  const seen = new Set<Edge>();
  const path: Edge[] = [];
  const links: Variable[] = [];

  function cycleFrom(atom: Edge): BergeAcyclicity | undefined {
    seen.add(atom);
    path.push(atom);
    for (const variable of atom.variables) {
      if (variable === links.at(-1)) continue;
      const others = holders.get(variable)!.filter((other) => other !== atom);
      const start = path.findLastIndex((earlier) => others.includes(earlier));
      links.push(variable);
      if (start >= 0) {
        const names = path.slice(start).map(({ name }) => name);
        return { holds: false, atoms: names, variables: links.slice(start) };
      }
      for (const other of others) {
        const cycle = seen.has(other) ? undefined : cycleFrom(other);
        if (cycle) return cycle;
      }
      links.pop();
    }
    path.pop();
    return undefined;
  }

  for (const atom of atoms) {
    const cycle = seen.has(atom) ? undefined : cycleFrom(atom);
    if (cycle) return cycle;
  }
  return { holds: true };
}

export function freeConnexity(query: JoinQuery): FreeConnexity {
  const body = acyclicity(query);
  if (!body.holds) return { ...body, cause: 'cyclic' };
  const head = freshName('output', new Set(query.atoms.map(({ name }) => name)));
  const whole = acyclicity({ atoms: [...query.atoms, { name: head, variables: query.free }] });
  return whole.holds
    ? { ...whole, head }
    : { ...whole, cause: 'head', atoms: whole.atoms.filter((name) => name !== head) };
}
