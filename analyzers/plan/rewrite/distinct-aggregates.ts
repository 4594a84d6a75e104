/**
 * Groups by a DISTINCT aggregate's argument first, so that both levels are running totals.
 *
 *     count(DISTINCT x), sum(y) GROUP BY g  →  count(x), sum(s) GROUP BY g  over  sum(y) s GROUP BY g, x
 */
import { cast, literal, pass, project, ref } from '../../algebra/build.js';
import { fingerprint } from '../../algebra/fingerprint.js';
import type { Aggregate, AggregateCall, Expr, Relation } from '../../algebra/model.js';
import { builtinName, equalMeansIdentical, words } from '../../algebra/types.js';
import { copyColumn, newColumn, type Draft } from '../draft.js';
import { exprReadsTables } from '../inspect.js';
import { isMeasurable } from '../stores/measures.js';
import { aggregateCall, conditional, groupBy, INT8, NUMERIC, when } from '../terms.js';

/** Aggregates that can be taken over their own partial results. */
const COMBINABLE = words('count sum min max bool_and bool_or every');

const valueOf = ({ args: [value], filter }: AggregateCall): Expr =>
  filter ? when(filter, value!) : value!;

export function inTwoLevels(draft: Draft, node: Aggregate): Relation {
  const distinct = node.aggregates.filter((call) => !isMeasurable(call));
  const value = distinct[0]?.args.length === 1 && valueOf(distinct[0]);
  const fits = (call: AggregateCall) =>
    distinct.includes(call)
      ? isMeasurable({ ...call, distinct: false }) &&
        value &&
        fingerprint(valueOf(call)) === fingerprint(value)
      : COMBINABLE.has(call.callee.name);
  if (!value || !equalMeansIdentical(value.type) || exprReadsTables(value)) return node;
  if (!node.aggregates.every(fits) || node.keys.some(({ dependent }) => dependent)) return node;

  const key = newColumn(draft, 'value', value.type);
  const partials: AggregateCall[] = [];
  const results = node.aggregates.map((call) => {
    const { column, callee } = call;
    if (distinct.includes(call)) {
      return { call: aggregateCall(column, callee.name, [ref(key)]), expr: ref(column) };
    }
    const partial = copyColumn(draft, column);
    partials.push({ ...call, column: partial });
    const adds = callee.name === 'count' || callee.name === 'sum';
    const widens = adds && builtinName(column.type) === 'int8';
    const total = newColumn(draft, column.name, widens ? NUMERIC : column.type);
    const typed = widens ? cast(ref(total), INT8) : ref(total);
    return {
      call: aggregateCall(total, adds ? 'sum' : callee.name, [ref(partial)]),
      expr: callee.name === 'count' ? conditional('coalesce', typed, literal(0)) : typed,
    };
  });
  const keys = node.keys.map(({ column }) => pass(column));
  const lower = groupBy(node.input, [...node.keys, { column: key, expr: value }], partials);
  return project(
    groupBy(
      lower,
      keys,
      results.map(({ call }) => call),
    ),
    [...keys, ...node.aggregates.map(({ column }, i) => ({ column, expr: results[i]!.expr }))],
  );
}
