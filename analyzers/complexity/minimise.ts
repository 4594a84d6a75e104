/**
 * Finds the self-joined references that another can stand in for when duplicates cannot be seen:
 * `SELECT DISTINCT a.x FROM r a JOIN r b ON a.y = b.y` needs only `a`.
 */
import type { CoreAtom, JoinCore } from '../algebra/core.js';
import { fingerprint } from '../algebra/fingerprint.js';
import { columnsUsed } from '../algebra/walk.js';
import { Budget } from './budget.js';

/** Small, as this runs while the user types. A reference that is not proved redundant stays. */
const STEPS = 20_000;

interface Pattern {
  atom: CoreAtom;
  table: string;
  /** One for each column. A term that starts with `!` can only be mapped to itself. */
  terms: string[];
}

function patternsOf(core: JoinCore): Pattern[] {
  const tested = new Set(core.predicates.flatMap(({ expr }) => [...columnsUsed(expr)]));
  const pinned = new Set(core.free);
  for (const { name, members } of core.variables) {
    if (members.some(({ column }) => tested.has(column.id))) pinned.add(name);
  }
  return core.atoms.map((atom) => ({
    atom,
    table: `${atom.source.kind === 'scan' ? atom.source.only : atom.name} ${atom.relation}`,
    terms: atom.columns.map(({ column, variable, constant }) => {
      if (constant) return `!constant ${fingerprint(constant)}`;
      if (variable === undefined) return `unused ${column.id}`;
      return `${pinned.has(variable) ? '!' : ''}variable ${variable}`;
    }),
  }));
}

/** Whether `mapping` extends to one that sends each of `sources` to one of `targets`. */
function maps(
  sources: Pattern[],
  targets: Pattern[],
  mapping: Map<string, string>,
  budget: Budget,
): boolean {
  const [source, ...rest] = sources;
  if (!source) return true;
  return targets.some((target) => {
    if (target.table !== source.table || target.terms.length !== source.terms.length) return false;
    budget.spend(1 + mapping.size / 16);
    const extended = new Map(mapping);
    const fits = source.terms.every((term, column) => {
      const image = target.terms[column]!;
      if (!extended.has(term)) extended.set(term, term.startsWith('!') ? term : image);
      return extended.get(term) === image;
    });
    return fits && maps(rest, targets, extended, budget);
  });
}

export function redundantAtoms(core: JoinCore): CoreAtom[] {
  const asSet = core.grouped ? !core.aggregates.length : core.distinct;
  const plain = core.beyond.every(({ kind }) => kind === 'set-operation' || kind === 'limit');
  if (!asSet || !plain) return [];
  let kept = patternsOf(core);
  const budget = new Budget(STEPS);
  for (const pattern of kept.toReversed()) {
    const others = kept.filter((other) => other !== pattern);
    if (budget.attempt(() => maps([pattern, ...others], others, new Map(), budget))) kept = others;
  }
  return core.atoms.filter((atom) => !kept.some((pattern) => pattern.atom === atom));
}
