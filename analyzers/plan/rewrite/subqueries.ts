/**
 * Writes the subqueries that only ask for a match as bare EXISTS, which has a delta rule.
 *
 *     WHERE x IN (SELECT y FROM t WHERE p)  →  WHERE EXISTS (SELECT FROM t WHERE p AND x = y)
 */
import { filter, not, operator, ref } from '../../algebra/build.js';
import type { Expr, Relation } from '../../algebra/model.js';
import { columnsOf, returnsSet, substitute, type Subquery } from '../../algebra/walk.js';
import { facts, type Draft } from '../draft.js';
import { exprReadsTables, plainEquality } from '../inspect.js';
import { exists } from '../terms.js';

/** `test` is a conjunct that the `rows` pass. */
export function asMatch(draft: Draft, rows: Relation, test: Expr): Expr {
  const inner = test.kind === 'not' ? test.args[0]! : test;
  return (inner.kind === 'subquery' && match(draft, rows, inner, inner !== test)) || test;
}

function match(
  draft: Draft,
  input: Relation,
  subquery: Subquery,
  negated: boolean,
): Expr | undefined {
  const { mode, operator: name, args, query } = subquery;
  const signed = (test: Expr, anti: boolean) => (anti ? not(test) : test);
  if (mode === 'exists') return signed(exists(matching(withoutLimit(query), [])), negated);
  if (!((mode === 'any' && name === '=') || (mode === 'all' && name === '<>'))) return undefined;
  const anti = negated !== (mode === 'all');
  const columns = columnsOf(query);
  const tests = args.map((arg, i) => operator('=', arg, ref(columns[i]!)));
  if (args.some(exprReadsTables) || !tests.every(plainEquality)) return undefined;
  // NOT IN is NOT EXISTS only where neither side can be NULL.
  const present =
    args.every((arg) => arg.kind === 'column' && facts(draft, input).notNull.has(arg.id)) &&
    columns.every(({ id }) => facts(draft, query).notNull.has(id));
  return anti && !present ? undefined : signed(exists(matching(query, tests)), anti);
}

function withoutLimit(query: Relation): Relation {
  const harmless =
    query.kind === 'order' &&
    !query.offset &&
    query.limit?.kind === 'literal' &&
    Number(query.limit.value) >= 1;
  return harmless ? query.input : query;
}

/** The rows of `query` that pass `tests`, without the operators that cannot make them none. */
function matching(query: Relation, tests: Expr[]): Relation {
  if (query.kind === 'filter') return filter(query.input, [query.predicate, ...tests]);
  if (query.kind === 'distinct' && !query.on) return matching(query.input, tests);
  if (
    query.kind !== 'project' ||
    query.outputs.some(({ expr }) => returnsSet(expr) || exprReadsTables(expr))
  ) {
    return filter(query, tests);
  }
  const values = new Map(query.outputs.map(({ column, expr }) => [column.id, expr]));
  return matching(
    query.input,
    tests.map((test) => substitute(test, (id) => values.get(id))),
  );
}
