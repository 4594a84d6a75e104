/** Minimal keys. There can be exponentially many, so the search has a budget. */
import { type Dependency, indexOf, reach, type Term } from './dependencies.js';

const MAX_KEYS = 32;
const MAX_CLOSURES = 400;

/** A minimal part of `items` that is `enough`, which `items` must be. It prefers early items. */
export function minimalSubset<T>(items: T[], enough: (subset: T[]) => boolean): T[] {
  let kept = items;
  for (let size = kept.length; size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let end = kept.length; end > 0; end -= size) {
      const rest = [...kept.slice(0, Math.max(0, end - size)), ...kept.slice(end)];
      if (enough(rest)) kept = rest;
    }
  }
  return kept;
}

/** The minimal sets of `columns` that determine `row`, shortest first. */
export function minimalKeys(
  dependencies: Dependency[],
  columns: Term[],
  row: Term,
): { keys: Term[][]; complete: boolean } {
  const index = indexOf(dependencies);
  const useful = columns.filter((column) => index.has(column));
  let closures = 0;
  const isKey = (terms: Term[]) => (closures++, reach(dependencies, terms, row).has(row));
  const keys: Term[][] = [];
  // Any further key lacks a column of each key found so far.
  const exclusions = new Map<string, Term[]>([['', []]]);
  let complete = true;
  for (const excluded of exclusions.values()) {
    if (closures > MAX_CLOSURES || keys.length >= MAX_KEYS || exclusions.size > 10 * MAX_CLOSURES) {
      complete = false;
      break;
    }
    let key = keys.find((known) => !known.some((column) => excluded.includes(column)));
    if (!key) {
      const allowed = useful.filter((column) => !excluded.includes(column));
      if (!isKey(allowed)) continue;
      keys.push((key = minimalSubset(allowed, isKey)));
    }
    for (const column of key) {
      const next = [...excluded, column].sort((a, b) => a - b);
      exclusions.set(next.join(), next);
    }
  }
  return { keys: keys.sort((a, b) => a.length - b.length), complete };
}
