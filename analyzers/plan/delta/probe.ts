/** Joining a change with the tables as they are now, as they were, and with another change. */
import { filter, join, literal, operator, ref } from '../../algebra/build.js';
import type { Expr, Relation } from '../../algebra/model.js';
import { isHashable } from '../../algebra/types.js';
import { columnsOf, idsOf, scansOf } from '../../algebra/walk.js';
import { newColumn } from '../draft.js';
import { sortConditions } from '../inspect.js';
import { equated, lookupsInto } from '../lookups.js';
import { conditional, fence, INT8 } from '../terms.js';
import { named, negated, times, weighted, type Delta, type Derivation } from './change.js';

const isOneTable = (relation: Relation): boolean =>
  relation.kind === 'scan' || (relation.kind === 'filter' && isOneTable(relation.input));

/** The aliases of a relation's tables, for notes. */
export const labelOf = (relation: Relation): string =>
  [...new Set(scansOf(relation).map(({ alias }) => alias))].join(', ') || 'constants';

/** Records the look-ups by which `tests` find rows of `target`. True if indexes serve them all. */
export function lookUp(derivation: Derivation, target: Relation, tests: Expr[]): boolean {
  const lookups = lookupsInto(derivation.draft, target, equated(tests, target));
  derivation.lookups.push(...lookups);
  return lookups.every(({ served }) => served);
}

/** The change joined with the present rows of `other`. */
export function probe(
  derivation: Derivation,
  type: 'inner' | 'left',
  delta: Delta,
  other: Relation,
  tests: Expr[],
): Delta {
  const indexed = lookUp(derivation, other, tests);
  // The planner does not carry a join's parameters into every subtree, but a LATERAL one it must.
  const relation =
    indexed && !isOneTable(other)
      ? join(type, delta.relation, fence(filter(other, tests)), [])
      : join(type, delta.relation, other, tests);
  return { ...delta, relation, origin: delta };
}

/** The change joined with the rows that `other` had before its own change. */
export function probeOld(
  derivation: Derivation,
  delta: Delta,
  other: Relation,
  otherDelta: Delta | undefined,
  tests: Expr[],
): Delta[] {
  const now = probe(derivation, 'inner', delta, other, tests);
  return otherDelta ? [now, negated(both(derivation, delta, otherDelta, tests))] : [now];
}

/**
 * Two changes joined. Neither has an index or statistics, and a nested loop over two large ones
 * would never end. A FULL JOIN can only run by hashing or merging, whatever the estimates.
 */
function both(derivation: Derivation, a: Delta, b: Delta, tests: Expr[]): Delta {
  const round = Math.max(a.round, b.round);
  const pairs = sortConditions(tests, idsOf(a.relation), idsOf(b.relation)).pairs.filter((pair) =>
    pair.every(({ type }) => isHashable(type)),
  );
  if (!pairs.length) {
    const relation = join('inner', a.relation, b.relation, tests);
    return { relation, weight: times(a.weight, b.weight), round };
  }
  const [left, right] = [a, b].map((delta) => {
    const weight = newColumn(derivation.draft, 'weight', INT8);
    return { weight: ref(weight), rows: weighted(delta, columnsOf(delta.relation), weight) };
  });
  const weight = times(left!.weight, right!.weight);
  const matched = filter(
    join(
      'full',
      left!.rows,
      right!.rows,
      pairs.map(([x, y]) => operator('=', x, y)),
    ),
    [operator('<>', conditional('coalesce', weight, literal(0)), literal(0))],
  );
  const note = 'Pairs of rows that both changed, which would otherwise count twice.';
  return {
    relation: filter(named(derivation, 'overlap', note, matched, true), tests),
    weight,
    round,
  };
}
