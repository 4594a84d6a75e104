/** Names what a block's atoms, conditions and aggregates add to a conjunctive query. */
import type { Span } from '../../support/source.js';
import { COMPARISONS } from '../build.js';
import type { Beyond } from '../core.js';
import type { AggregateCall, Expr, Relation } from '../model.js';
import { words } from '../types.js';
import { subqueriesIn } from '../walk.js';
import { spanAt, type Condition, type Place } from './block.js';

/** The atoms whose columns an expression reads. */
export type AtomsOf = (expr: Expr) => string[];

export function beyondAtom(source: Relation, span: Span): Beyond[] {
  switch (source.kind) {
    case 'scan':
    case 'values':
      return [];
    case 'opaque':
      return [{ kind: 'unknown-table', construct: source.name.name, span }];
    case 'function':
      return [{ kind: 'table-function', construct: 'a function in FROM', span }];
    case 'set':
      return [
        {
          kind: 'set-operation',
          construct: source.operator.toUpperCase() + (source.all ? ' ALL' : ''),
          span,
        },
      ];
    case 'recursive':
    case 'worktable':
      return [{ kind: 'recursion', construct: 'WITH RECURSIVE', span }];
    default:
      return [
        { kind: 'derived-table', construct: 'a subquery or view that is more than a join', span },
      ];
  }
}

export function beyondCondition(
  { expr, place, late }: Condition,
  atomsOf: AtomsOf,
  correlated: boolean,
): Beyond[] {
  const span = spanAt(place, expr.span);
  if (late) return [{ kind: 'having', construct: 'a condition on computed results', span }];
  // A subquery is named on its own.
  if (subqueriesIn(expr).length || atomsOf(expr).length + Number(correlated) < 2) return [];
  return expr.kind === 'operator' && expr.operator !== '=' && COMPARISONS.has(expr.operator)
    ? [{ kind: 'inequality', construct: `a join on ${expr.operator}`, span }]
    : [
        {
          kind: 'join-condition',
          construct: 'a join condition that does not equate columns',
          span,
        },
      ];
}

/** These follow from sums of products, which can be added to and subtracted from. */
const INVERTIBLE = words(`count sum avg variance var_pop var_samp stddev stddev_pop stddev_samp`);

/** Whether the value is a sum of products whose factors each read one atom. */
function factorises(expr: Expr, atomsOf: AtomsOf): boolean {
  if (atomsOf(expr).length < 2) return true;
  const isRingOperation = expr.kind === 'operator' && !expr.schema && /^[-+*]$/.test(expr.operator);
  return isRingOperation && expr.args.every((arg) => factorises(arg, atomsOf));
}

export function beyondAggregate(call: AggregateCall, place: Place, atomsOf: AtomsOf): Beyond[] {
  const { callee, args, distinct, filter } = call;
  const span = spanAt(place, call.span);
  const construct = `${callee.name}(${distinct ? 'DISTINCT' : ''})`;
  if (callee.builtin && /^(min|max)$/.test(callee.name))
    return [{ kind: 'min-max', construct, span }];
  if (!callee.builtin || !INVERTIBLE.has(callee.name) || distinct)
    return [{ kind: 'aggregate', construct, span }];
  const separable =
    args.every((arg) => factorises(arg, atomsOf)) && (!filter || atomsOf(filter).length < 2);
  return separable
    ? []
    : [{ kind: 'aggregate', construct: `${construct} of a value that mixes several tables`, span }];
}
