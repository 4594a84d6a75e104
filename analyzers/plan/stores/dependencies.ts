/**
 * What a correlated subquery depends on.
 *
 *     (SELECT max(i.price) FROM item i WHERE i.order_id = o.id)
 *     can change for an order only if a row of `item` with i.order_id = o.id does
 */
import { filter, operator, ref } from '../../algebra/build.js';
import type { Expr, Relation } from '../../algebra/model.js';
import {
  columnsOf,
  columnsUsed,
  conjuncts,
  exprsOf,
  idsOf,
  inputsOf,
  subqueriesIn,
  type Subquery,
} from '../../algebra/walk.js';
import { facts, type Draft } from '../draft.js';
import { exprReadsTables, plainEquality, readsTables, standsAlone, usesAny } from '../inspect.js';
import { isAbsent } from '../terms.js';

/** An outer row's result changes only if a changed row of `body` meets all `links` with it. */
export interface Dependency {
  body: Relation;
  links: Expr[];
  /** Rows of the subquery stem from single rows of `body`, so tests further up are links too. */
  open: boolean;
}

const sealed = (dependency: Dependency): Dependency => ({ ...dependency, open: false });

export function dependenciesOf(draft: Draft, query: Relation): Dependency[] {
  if (!readsTables(query)) return [];
  if (standsAlone(query)) return [{ body: query, links: [], open: true }];
  const inputs = inputsOf(query);
  const local = new Set(inputs.flatMap((input) => [...idsOf(input)]));
  /** Adds tests as links, and keeps those that mention nothing but the body and outer rows. */
  const linked = (dependency: Dependency, tests: Expr[]): Dependency => {
    const own = idsOf(dependency.body);
    const links = [...dependency.links, ...(dependency.open ? tests : [])].filter(
      (test) =>
        !exprReadsTables(test) &&
        [...columnsUsed(test)].every((id) => own.has(id) || !local.has(id)),
    );
    return { ...dependency, links };
  };
  const below = (input: Relation, tests: Expr[] = []) =>
    dependenciesOf(draft, input).map((dependency) => linked(dependency, tests));
  const nested = exprsOf(query)
    .flatMap((expr) => dependenciesIn(draft, expr, new Set()))
    .map((dependency) => sealed(linked(dependency, [])));
  switch (query.kind) {
    case 'filter':
      return [...below(query.input, conjuncts(query.predicate)), ...nested];
    case 'project':
      return [...below(query.input), ...nested];
    case 'join': {
      const on = conjuncts(query.on);
      if (query.type === 'inner')
        return [...below(query.left, on), ...below(query.right, on), ...nested];
      if (query.type === 'left')
        return [...below(query.left), ...below(query.right, on).map(sealed), ...nested];
    }
  }
  return [...inputs.flatMap((input) => below(input).map(sealed)), ...nested];
}

/** `notNull` holds the outer columns that are never NULL. */
export const dependenciesIn = (
  draft: Draft,
  expr: Expr,
  notNull: ReadonlySet<number>,
): Dependency[] =>
  subqueriesIn(expr).flatMap((subquery) =>
    dependenciesOf(draft, subquery.query).flatMap((dependency) =>
      compared(draft, subquery, dependency, notNull),
    ),
  );

/** `x IN (SELECT y …)` depends on the rows where y equals x or is NULL, and on all if x is NULL. */
function compared(
  draft: Draft,
  { mode, operator: name, args, query }: Subquery,
  dependency: Dependency,
  notNull: ReadonlySet<number>,
): Dependency[] {
  const membership = (mode === 'any' && name === '=') || (mode === 'all' && name === '<>');
  const { body, links, open } = dependency;
  const [x] = args;
  const column = columnsOf(query)[0];
  if (!membership || !open || !x || !column || args.length > 1) return [dependency];
  const y = ref(column);
  const equal = operator('=', x, y);
  if (!usesAny(y, idsOf(body)) || exprReadsTables(x) || !plainEquality(equal)) return [dependency];
  const cases: Dependency[] = [{ body, links: [...links, equal], open }];
  if (!facts(draft, body).notNull.has(column.id)) {
    cases.push({ body: filter(body, [isAbsent(y)]), links, open });
  }
  if (x.kind !== 'column' || !notNull.has(x.id)) {
    cases.push({ body, links: [...links, isAbsent(x)], open });
  }
  return cases;
}
