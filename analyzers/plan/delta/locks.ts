/**
 * Which writers must wait for each other. Before a change to one side of a join reads the other
 * side, it locks its join keys; a change to the other side locks the same keys. docs/locking.md has
 * the argument.
 */
import { call, cast, filter, literal, operator } from '../../algebra/build.js';
import type { Expr, Relation } from '../../algebra/model.js';
import { builtinName, isHashable, isInteger, sameType } from '../../algebra/types.js';
import { idsOf, scansOf } from '../../algebra/walk.js';
import { reliableUniques } from '../../catalog/constraints.js';
import type { Draft } from '../draft.js';
import { columnIn, usesOnly, type Conditions } from '../inspect.js';
import { conditional, hashOf, INT8, NUMERIC } from '../terms.js';
import type { Delta, Derivation } from './change.js';

export type Side = 'left' | 'right';

/** Writers on the side with many rows per key share it, as long as their slots differ. */
const SLOTS = 16;
/** Primes, so that keys with a common stride spread. They bound the rows that a bulk change locks. */
const SHARED_BUCKETS = 127;
const EXCLUSIVE_BUCKETS = 4093;

/** A whole number below `buckets` that is equal for equal keys. */
export function bucketOf(key: Expr[], buckets = EXCLUSIVE_BUCKETS): Expr {
  if (!key.length) return literal(0);
  const whole = key.length === 1 && isInteger(key[0]!.type);
  const number = whole ? conditional('coalesce', key[0]!, literal(0)) : hashOf(key);
  return call('abs', [operator('%', number, literal(buckets))], INT8);
}

/** The equalities whose two sides hash alike. Leaving one out only makes the lock coarser. */
function hashable(pairs: Conditions['pairs']): Conditions['pairs'] {
  return pairs.flatMap(([a, b]): Conditions['pairs'] => {
    if (!isHashable(a.type) || !isHashable(b.type)) return [];
    const mixed =
      !sameType(a.type, b.type) && [a, b].some((e) => builtinName(e.type) === 'numeric');
    return [mixed ? [cast(a, NUMERIC), cast(b, NUMERIC)] : [a, b]];
  });
}

/** Whether the values include a key of one of the relation's tables. */
export function coversKey(draft: Draft, relation: Relation, values: Expr[]): boolean {
  const ids = new Set(values.map(columnIn));
  return scansOf(relation).some(({ table, only, columns }) =>
    reliableUniques(draft.catalog, table, only).some((key) =>
      key.every((name) => columns.some((column) => column.name === name && ids.has(column.id))),
    ),
  );
}

export interface JoinGuard {
  owner: object;
  conditions: Conditions;
  /** The side whose writers need not wait for each other. */
  shared?: Side;
  note: string;
}

/** Locks the keys of one side's change. Returns the round from which the other side may be read. */
export function lockSide(
  derivation: Derivation,
  guard: JoinGuard,
  side: Side,
  delta: Delta,
): number {
  const key = hashable(guard.conditions.pairs).map((pair) => pair[side === 'left' ? 0 : 1]);
  const tests = guard.conditions[side];
  // Locking the keys of an earlier, larger change saves a statement, and is as safe.
  let source = delta;
  for (let earlier = delta.origin; earlier; earlier = earlier.origin) {
    const ids = idsOf(earlier.relation);
    if (![...key, ...tests].every((expr) => usesOnly(expr, ids))) break;
    if (earlier.round < source.round) source = earlier;
  }
  derivation.locks.push({
    guard: derivation.guardOf(guard.owner),
    slots: guard.shared ? SLOTS : 1,
    mode: guard.shared === side ? 'shared' : 'exclusive',
    rows: filter(source.relation, tests),
    bucket: bucketOf(key, guard.shared ? SHARED_BUCKETS : EXCLUSIVE_BUCKETS),
    round: source.round,
    note: guard.note,
  });
  return Math.max(delta.round, source.round + 1);
}

/** Locks the groups that are about to be recomputed. */
export function lockGroups(
  derivation: Derivation,
  owner: object,
  rows: Relation,
  key: Expr[],
  round: number,
): void {
  derivation.locks.push({
    guard: derivation.guardOf(owner),
    slots: 1,
    mode: 'exclusive',
    rows,
    bucket: bucketOf(key.filter(({ type }) => isHashable(type))),
    round,
    note: key.length ? 'the groups to recompute' : 'the whole result',
  });
}
