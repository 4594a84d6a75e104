/** What is known of an operator's rows while facts are derived, and the steps that all rules share. */
import type { Column, ColumnId } from '../algebra/model.js';
import { type Dependency, freshTerm, type Term, termsOf } from './dependencies.js';

/**
 * Holds for one evaluation, with the outer columns fixed. Columns that a projection dropped stay as
 * hidden terms. Where rows were merged, they have the values of one of the merged rows.
 */
export interface Knowledge {
  columns: Column[];
  /** No two rows agree on it, and it determines every other term. */
  row: Term;
  /** All terms, hidden or not. */
  terms: Set<Term>;
  present: Set<Term>;
  dependencies: Dependency[];
  /** Those that hold between rows without a NULL in `from`, as for a nullable UNIQUE column. */
  lax: Dependency[];
  /** For a column that only holds literals, all of them. */
  literals: Map<ColumnId, string[]>;
  /** What a second evaluation in the same statement could give differently. */
  chance: 'nothing' | 'rows' | 'values';
}

/** Rows of which only the `keys` and the columns that are never NULL are known. */
export function freshRows(columns: Column[], keys: Term[][], present: Term[]): Knowledge {
  const row = freshTerm();
  const terms = termsOf(columns);
  return {
    columns,
    row,
    terms: new Set([row, ...terms]),
    present: new Set([row, ...present]),
    dependencies: [{ from: [row], to: terms }, ...keys.map((from) => ({ from, to: [row] }))],
    lax: [],
    literals: new Map(),
    chance: 'nothing',
  };
}

/** The same rows, or some of them, with more known. */
export function learn(known: Knowledge, dependencies: Dependency[], present: Term[]): Knowledge {
  const all = new Set([...known.present, ...present]);
  const strict = ({ from }: Dependency) => from.every((term) => all.has(term));
  return {
    ...known,
    present: all,
    dependencies: [...known.dependencies, ...dependencies, ...known.lax.filter(strict)],
    lax: known.lax.filter((dependency) => !strict(dependency)),
  };
}

/** The same rows with further columns, of which nothing is known yet. */
export function widen(known: Knowledge, added: Column[]): Knowledge {
  const terms = termsOf(added);
  const clear = avoiding(known, new Set(terms));
  return {
    ...clear,
    columns: [...clear.columns, ...added],
    terms: new Set([...clear.terms, ...terms]),
    dependencies: [...clear.dependencies, { from: [clear.row], to: terms }],
  };
}

/** Renames the hidden terms that are `taken`, as when a plan reads one subtree twice. */
export function avoiding(known: Knowledge, taken: Set<Term>): Knowledge {
  const clashes = [...taken].filter((term) => known.terms.has(term));
  if (!clashes.length) return known;
  const visible = new Set(termsOf(known.columns));
  const names = new Map(clashes.filter((t) => !visible.has(t)).map((t) => [t, freshTerm()]));
  const rename = (term: Term) => names.get(term) ?? term;
  const renameIn = ({ from, to }: Dependency) => ({ from: from.map(rename), to: to.map(rename) });
  return {
    ...known,
    row: rename(known.row),
    terms: new Set([...known.terms].map(rename)),
    present: new Set([...known.present].map(rename)),
    dependencies: known.dependencies.map(renameIn),
    lax: known.lax.map(renameIn),
    literals: new Map([...known.literals].filter(([id]) => !names.has(id))),
  };
}

export const worstChance = (...chances: Knowledge['chance'][]): Knowledge['chance'] =>
  chances.includes('values') ? 'values' : chances.includes('rows') ? 'rows' : 'nothing';
