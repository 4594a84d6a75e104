/** Takes the subqueries out of an operator's expressions, so that their values can be stored. */
import { ref } from '../../algebra/build.js';
import { fingerprint } from '../../algebra/fingerprint.js';
import type { Expr, Output, Relation } from '../../algebra/model.js';
import { words } from '../../algebra/types.js';
import { mapExprs } from '../../algebra/walk.js';
import { newColumn, type Draft } from '../draft.js';
import { exprReadsTables } from '../inspect.js';

/** These decide whether their operands are evaluated at all, so they move whole. */
const WHOLE = words('subquery case conditional and or');

/** Returns the operator over new columns, and the outputs that define those. */
export function hoistSubqueries<R extends Relation>(
  draft: Draft,
  node: R,
  movable: (expr: Expr) => boolean,
): [R, Output[]] {
  const outputs = new Map<string, Output>();
  const hoist = (expr: Expr): Expr => {
    if (!exprReadsTables(expr)) return expr;
    if (!WHOLE.has(expr.kind)) return { ...expr, args: expr.args.map(hoist) };
    if (!movable(expr)) return expr;
    const key = fingerprint(expr);
    if (!outputs.has(key))
      outputs.set(key, { column: newColumn(draft, 'subquery', expr.type), expr });
    return ref(outputs.get(key)!.column);
  };
  return [mapExprs(node, hoist) as R, [...outputs.values()]];
}
