/**
 * The change of a semi-join or anti-join on equalities. A left row's fate changes only when its key
 * gains its first match or loses its last.
 *
 *     Δ(L ⋉ R) = ΔL ⋉ R + (L − ΔL) ⋈ keys that gained (+1) or lost (−1) a match
 */
import {
  call,
  cast,
  filter,
  literal,
  not,
  operator,
  pass,
  project,
  ref,
} from '../../algebra/build.js';
import type { Expr, Filter, Relation } from '../../algebra/model.js';
import { columnsOf, conjuncts, idsOf } from '../../algebra/walk.js';
import { newColumn } from '../draft.js';
import { sortConditions, standsAlone, type Conditions } from '../inspect.js';
import { aggregateCall, conditional, exists, fence, groupBy, INT8, isAbsent } from '../terms.js';
import { named, namedDelta, negated, sum, through, type Delta, type Derivation } from './change.js';
import { coversKey, lockSide, type JoinGuard } from './locks.js';
import { labelOf, lookUp, probeOld } from './probe.js';

export interface Match {
  anti: boolean;
  right: Relation;
  tests: Expr[];
  conditions: Conditions;
}

/** Reads `[NOT] EXISTS (SELECT FROM right WHERE equalities)` as a match for the rows of `left`. */
export function matchOf(left: Relation, predicate: Expr): Match | undefined {
  const anti = predicate.kind === 'not';
  const test = anti ? predicate.args[0]! : predicate;
  if (test.kind !== 'subquery' || test.mode !== 'exists') return undefined;
  const { query } = test;
  const correlated = query.kind === 'filter' && !standsAlone(query);
  const right = correlated ? query.input : query;
  if (!standsAlone(right)) return undefined;
  const tests = correlated ? conjuncts(query.predicate) : [];
  const conditions = sortConditions(tests, idsOf(left), idsOf(right));
  return conditions.rest.length ? undefined : { anti, right, tests, conditions };
}

export function matchDelta(
  derivation: Derivation,
  node: Filter,
  match: Match,
  deltaOf: (relation: Relation) => Delta | undefined,
): Delta | undefined {
  const { conditions } = match;
  const keys = conditions.pairs.map(([, right]) => right);
  const guard: JoinGuard = {
    owner: node,
    conditions,
    shared: !keys.length || coversKey(derivation.draft, match.right, keys) ? 'left' : undefined,
    note: `the keys by which ${labelOf(node.input)} looks for ${labelOf(match.right)}`,
  };
  let left = deltaOf(node.input);
  let right = deltaOf(match.right);
  left &&= { ...left, round: lockSide(derivation, guard, 'left', left), origin: left };
  right &&= { ...right, round: lockSide(derivation, guard, 'right', right) };

  const terms: Delta[] = [];
  if (left) {
    lookUp(derivation, match.right, match.tests);
    terms.push(through(left, { ...node, input: left.relation }));
  }
  if (right) {
    const gained = matchChanges(derivation, node.input, left, match.right, right, conditions);
    terms.push(...(match.anti ? gained.map(negated) : gained));
  }
  const delta = sum(derivation.draft, columnsOf(node), terms);
  const note = `The change to the rows of ${labelOf(node.input)} with${match.anti ? 'out' : ''} a match.`;
  return delta && namedDelta(derivation, 'matched', note, delta, columnsOf(node));
}

/** The old left rows that gained their first match, with positive weight, or lost their last. */
export function matchChanges(
  derivation: Derivation,
  left: Relation,
  leftDelta: Delta | undefined,
  right: Relation,
  rightDelta: Delta,
  conditions: Conditions,
): Delta[] {
  const { draft } = derivation;
  const keys = conditions.pairs.map(([, expr]) => ({
    column: newColumn(draft, 'key', expr.type),
    expr,
  }));
  const net = newColumn(draft, 'net', INT8);
  const changed = groupBy(
    filter(rightDelta.relation, [...conditions.right, ...keys.map((k) => isAbsent(k.expr, true))]),
    keys,
    [aggregateCall(net, 'sum', [rightDelta.weight])],
  );
  const sameKey = keys.map(({ column, expr }) => operator('=', expr, ref(column)));
  lookUp(derivation, right, sameKey);
  // A key that gained n rows had none before if it has no more than n now.
  const others = fence(
    project(filter(right, [...sameKey, ...conditions.right]), []),
    conditional('greatest', ref(net), literal(0)),
  );
  const sign = newColumn(draft, 'sign', INT8);
  const flips = named(
    derivation,
    'flips',
    `The keys that gained their first row of ${labelOf(right)}, or lost their last.`,
    project(filter(changed, [operator('<>', ref(net), literal(0)), not(exists(others))]), [
      ...keys.map(({ column }) => pass(column)),
      { column: sign, expr: cast(call('sign', [ref(net)], INT8), INT8) },
    ]),
    true,
  );
  const tests = conditions.pairs.map(([expr], i) => operator('=', expr, ref(keys[i]!.column)));
  const delta = { relation: flips, weight: ref(sign), round: rightDelta.round };
  return probeOld(derivation, delta, left, leftDelta, [...tests, ...conditions.left]);
}
