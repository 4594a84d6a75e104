/**
 * Cuts a query into stages. An operator that has a delta rule stays in the query of the stage above
 * it. Any other is stored, and the stage above reads that store like a table.
 */
import { filter, join, not, pass, project, ref, TRUE } from '../algebra/build.js';
import { fingerprint } from '../algebra/fingerprint.js';
import type {
  Aggregate,
  Column,
  Expr,
  Filter,
  Join,
  Relation,
  Windowed,
} from '../algebra/model.js';
import { hasEquality } from '../algebra/types.js';
import {
  columnsOf,
  columnsUsed,
  conjuncts,
  exprsOf,
  idsOf,
  operatorsOf,
  outerColumns,
} from '../algebra/walk.js';
import { hasRule } from './delta/derive.js';
import { matchOf } from './delta/match.js';
import { labelOf } from './delta/probe.js';
import { facts, type Draft } from './draft.js';
import {
  exprReadsTables,
  mapNeeded,
  mapSubqueries,
  readsTables,
  standsAlone,
  type Needed,
} from './inspect.js';
import { lookupsInto } from './lookups.js';
import { hoistSubqueries } from './rewrite/hoist.js';
import { withKeys } from './rewrite/keys.js';
import { dependenciesIn, dependenciesOf, type Dependency } from './stores/dependencies.js';
import { storeRecursive } from './stores/recursive.js';
import { storeEverything, storeRescanned } from './stores/rescan.js';
import { storeRows } from './stores/rows.js';
import { fitsTotals, storeGroups } from './stores/totals.js';
import { asColumns, exists, extend, padded, select, unionAll } from './terms.js';

export const kept = (node: Relation, needed: Needed): Column[] =>
  columnsOf(node).filter(({ id }) => needed.has(id));

const storedAggregates = new WeakMap<Draft, Map<Relation, Relation>>();

/** The same rows, as a relation whose change can be derived if it stands alone. */
export function staged(draft: Draft, node: Relation, needed: Needed): Relation {
  if (node.kind !== 'aggregate' || !standsAlone(node)) return stagedOperator(draft, node, needed);
  // A rewrite may use one aggregate in several places, and it is stored once.
  const known = storedAggregates.get(draft) ?? new Map<Relation, Relation>();
  storedAggregates.set(draft, known);
  if (!known.has(node)) known.set(node, stagedOperator(draft, node, idsOf(node)));
  return known.get(node)!;
}

function stagedOperator(draft: Draft, node: Relation, needed: Needed): Relation {
  if (!readsTables(node)) return node;
  const children = (parent: Relation) =>
    mapNeeded(parent, needed, (child, used) => staged(draft, child, used));
  if (!standsAlone(node)) return children(node);
  switch (node.kind) {
    case 'scan':
      return node;
    case 'filter':
      return stagedFilter(draft, node, needed);
    case 'join':
      return stagedJoin(draft, node, needed);
    case 'recursive':
      return storeRecursive(draft, children(node) as typeof node);
    case 'aggregate':
    case 'window':
    case 'distinct': {
      const hoisted = withoutSubqueries(draft, node);
      if (!hoisted) break;
      const own = children(hoisted) as typeof node;
      if (own.kind === 'aggregate') return stagedAggregate(draft, own);
      return stagedPartitions(draft, own, [], needed);
    }
    case 'project': {
      const own = children(node) as typeof node;
      if (hasRule(own)) return own;
      const { notNull } = facts(draft, own.input);
      const dependencies = exprsOf(own).flatMap((expr) => dependenciesIn(draft, expr, notNull));
      return storeDependent(draft, own.input, dependencies, needed, (input, scope) =>
        project(input, [
          ...own.outputs,
          ...scope.filter(({ id }) => !idsOf(own).has(id)).map(pass),
        ]),
      );
    }
  }
  const own = children(node);
  return hasRule(own) ? own : storeEverything(draft, own, kept(own, needed));
}

function stagedFilter(draft: Draft, node: Filter, needed: Needed): Relation {
  const tests = conjuncts(node.predicate);
  const plain = tests.filter((test) => !exprReadsTables(test));
  const used = new Set([...needed, ...columnsUsed(node.predicate)]);
  const { input } = node;
  // A top-k stores only the rows that pass.
  const ranked = input.kind === 'window' && !exprsOf(input).some(exprReadsTables);
  let result = ranked
    ? stagedPartitions(
        draft,
        mapNeeded(input, used, (child, ids) => staged(draft, child, ids)) as Windowed,
        plain,
        used,
      )
    : filter(staged(draft, input, used), plain);
  const others: Expr[] = [];
  for (const written of tests.filter(exprReadsTables)) {
    const test = mapSubqueries(written, (query, ids) => staged(draft, query, ids));
    if (matchOf(result, test)) result = filter(result, [test]);
    else others.push(test);
  }
  if (!others.length) return result;
  const { notNull } = facts(draft, result);
  const dependencies = others.flatMap((test) => dependenciesIn(draft, test, notNull));
  return storeDependent(draft, result, dependencies, needed, (rows) => filter(rows, others));
}

function stagedJoin(draft: Draft, node: Join, needed: Needed): Relation {
  const leftIds = idsOf(node.left);
  const used = new Set([...needed, ...columnsUsed(node.on), ...outerColumns(node.right)]);
  const side = (input: Relation) => {
    const rows = staged(draft, input, used);
    // No index reaches into a full join, so one that is joined further is stored.
    const full =
      input.kind === 'join' && input.type === 'full' && standsAlone(input) && readsTables(input);
    return full ? storeRows(draft, rows, kept(rows, used)) : rows;
  };
  const on = mapSubqueries(node.on, (query, ids) => staged(draft, query, ids));
  const [left, right] = [side(node.left), side(node.right)];
  if (node.type !== 'full') return joined(draft, { ...node, left, right, on }, needed);

  const columns = kept({ ...node, left, right }, needed);
  const unmatched = not(exists(filter(left, [on])));
  const lone = matchOf(right, unmatched)
    ? filter(right, [unmatched])
    : storeDependent(draft, right, dependenciesIn(draft, unmatched, leftIds), needed, (rows) =>
        filter(rows, [unmatched]),
      );
  return unionAll([
    select(joined(draft, { ...node, type: 'left', left, right, on }, needed), columns),
    select(padded(lone, left), columns),
  ]);
}

function joined(draft: Draft, node: Join, needed: Needed): Relation {
  if (hasRule(node)) return node;
  const matches = filter(node.right, [node.on]);
  const dependencies = standsAlone(matches)
    ? [...dependenciesOf(draft, node.right), ...dependenciesIn(draft, node.on, new Set())]
    : dependenciesOf(draft, matches);
  return storeDependent(draft, node.left, dependencies, needed, (rows) =>
    join(node.type, rows, matches, [TRUE]),
  );
}

/** Stores an operator that computes something for each input row from other tables. */
export function storeDependent(
  draft: Draft,
  rows: Relation,
  dependencies: Dependency[],
  needed: Needed,
  compute: (input: Relation, scope: Column[]) => Relation,
): Relation {
  const input = withKeys(draft, rows);
  const comparable = columnsOf(input).filter(({ type }) => hasEquality(type));
  const { keys, notNull } = facts(draft, input);
  const usable = keys.filter((key) =>
    key.every((id) => comparable.some((column) => column.id === id)),
  );
  const key = usable.find((ids) => ids.every((id) => notNull.has(id))) ?? usable[0];
  const scope = comparable.filter(({ id }) => !key || key.includes(id));
  return storeRescanned(draft, {
    holds: `the rows from ${labelOf(input)}, with what they find in other tables`,
    input,
    scope,
    dependencies,
    compute: (part) => compute(part, scope),
    columns: kept(compute(input, scope), needed),
  });
}

function stagedAggregate(draft: Draft, written: Aggregate): Relation {
  const computed = written.keys.filter(
    ({ column, expr }) => expr.kind !== 'column' || expr.id !== column.id,
  );
  const input = extend(written.input, computed);
  const node = {
    ...written,
    input,
    keys: written.keys.map((key) => ({ ...key, expr: ref(key.column) })),
  };
  if (fitsTotals(node) && draft.strategy !== 'group-rescan') return storeGroups(draft, node);
  const scope = node.keys.filter(({ dependent }) => !dependent).map(({ column }) => column);
  return storeRescanned(draft, {
    holds: `the result for ${node.keys.length ? 'each group' : 'all rows'} of ${labelOf(input)}`,
    input: reachable(draft, input, scope, node, new Set()),
    scope,
    dependencies: [],
    compute: (part) => ({ ...node, input: part }),
    columns: columnsOf(node),
  });
}

/** No index of the schema finds the rows of a computed key, so they are stored with one. */
function reachable(
  draft: Draft,
  input: Relation,
  scope: Column[],
  node: Relation,
  needed: Needed,
): Relation {
  const ids = scope.map(({ id }) => id);
  const [first] = lookupsInto(draft, input, ids);
  if (
    !scope.length ||
    first?.columns.length ||
    operatorsOf(input).some(({ kind }) => kind === 'order')
  )
    return input;
  const used = new Set([
    ...needed,
    ...ids,
    ...exprsOf(node).flatMap((expr) => [...columnsUsed(expr)]),
  ]);
  return storeRows(draft, input, kept(input, used));
}

/** The expressions by which all of a window's calls, or a DISTINCT ON, partition their input. */
export function partitionOf(node: Relation): Expr[] {
  if (node.kind === 'distinct') return node.on?.keys ?? [];
  if (node.kind !== 'window') return [];
  const [first = [], ...others] = node.calls.map(({ over }) => over.partitionBy);
  return first.filter((key) =>
    others.every((keys) => keys.some((k) => fingerprint(k) === fingerprint(key))),
  );
}

function stagedPartitions(
  draft: Draft,
  node: Extract<Relation, { kind: 'window' | 'distinct' }>,
  tests: Expr[],
  needed: Needed,
): Relation {
  const keys = partitionOf(node).filter((key) => columnsUsed(key).size > 0);
  const [input, scope] = asColumns(draft, node.input, keys);
  return storeRescanned(draft, {
    holds: `the result for ${keys.length ? 'each partition' : 'all rows'} of ${labelOf(input)}`,
    input: reachable(
      draft,
      input,
      scope,
      node,
      new Set([...needed, ...tests.flatMap((test) => [...columnsUsed(test)])]),
    ),
    scope: [...new Set(scope)],
    dependencies: [],
    compute: (part) => filter({ ...node, input: part }, tests),
    columns: kept(node, needed),
  });
}

/** Moves an operator's subqueries into a projection below it. Undefined if one must be a constant. */
function withoutSubqueries<R extends Relation & { input: Relation }>(
  draft: Draft,
  node: R,
): R | undefined {
  const constants =
    node.kind === 'aggregate'
      ? node.aggregates.flatMap(({ withinGroup, args }) => (withinGroup ? args : []))
      : node.kind === 'window'
        ? node.calls.flatMap(({ over: { frame } }) =>
            [frame?.start.offset ?? [], frame?.end.offset ?? []].flat(),
          )
        : [];
  if (constants.some(exprReadsTables)) return undefined;
  const [own, outputs] = hoistSubqueries(draft, node, () => true);
  return { ...own, input: extend(node.input, outputs) };
}
