/** What the keys of a query's atoms determine. */
import type { Atom, JoinQuery, Variable } from './query.js';

/** `known`, and every variable that it determines through the keys of `atoms`. */
export function determinedBy(atoms: Atom[], known: Variable[]): Variable[] {
  const closed = new Set(known);
  const waiting = new Set(atoms.filter((atom) => atom.keys.length));
  for (let before = Infinity; waiting.size < before;) {
    before = waiting.size;
    for (const atom of waiting) {
      if (!atom.keys.some((key) => key.every((variable) => closed.has(variable)))) continue;
      for (const variable of atom.variables) closed.add(variable);
      waiting.delete(atom);
    }
  }
  return [...closed];
}

/** Extends each atom, and the head, by the variables that they determine. */
export const extendByKeys = ({ atoms, free, inputs }: JoinQuery): JoinQuery => ({
  atoms: atoms.map((atom) => ({ ...atom, variables: determinedBy(atoms, atom.variables) })),
  free: determinedBy(atoms, free),
  inputs,
});
