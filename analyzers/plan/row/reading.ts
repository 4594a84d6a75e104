/**
 * Decides what is stored and what is computed on reading. From the top, each operator is stored
 * whole if every change can be traced to a few of its rows. Otherwise the reader computes it, and
 * the same goes for its inputs.
 */
import { filter, pass, project, ref } from '../../algebra/build.js';
import type { Aggregate, Relation } from '../../algebra/model.js';
import { columnsOf, columnsUsed, conjuncts, exprsOf, idsOf } from '../../algebra/walk.js';
import { operatorsOf, outerColumns, subqueriesIn, type Subquery } from '../../algebra/walk.js';
import { isUnique } from '../../properties/facts.js';
import { copyColumn, facts, newColumn, type Draft } from '../draft.js';
import { exprReadsTables, mapNeeded, mapSubqueries, readsTables } from '../inspect.js';
import { standsAlone, type Needed } from '../inspect.js';
import { hoistSubqueries } from '../rewrite/hoist.js';
import { aggregateCall, extend, groupBy, INT8, select } from '../terms.js';
import { hasLatePart, isLate } from './lateness.js';
import { addStore, keyOf, withKeys, type RowDraft } from './stores.js';
import { average } from './terms.js';
import { storeJoined, storeTotals } from './totals.js';

/** Scalar subqueries that may have several rows. MySQL raises an error then, and SQLite takes any. */
export function ambiguousIn(draft: Draft, relation: Relation): Subquery[] {
  const isLimited = (query: Relation): boolean =>
    query.kind === 'project'
      ? isLimited(query.input)
      : query.kind === 'order' && query.limit?.kind === 'literal' && query.limit.value === '1';
  return operatorsOf(relation)
    .flatMap(exprsOf)
    .flatMap(subqueriesIn)
    .filter(({ mode, query }) => mode === 'scalar' && !isLimited(query))
    .filter(({ query }) => !isUnique(facts(draft, query), []));
}

function isFollowable(node: Relation): boolean {
  if (node.kind === 'join') {
    const left = idsOf(node.left);
    const lateral = [...outerColumns(node.right)].some((id) => left.has(id));
    return node.type !== 'full' && !lateral && !exprReadsTables(node.on);
  }
  if (node.kind === 'aggregate') return !node.sets;
  return !['recursive', 'worktable', 'function'].includes(node.kind);
}

/** The same rows, from stores wherever that saves the reader work. */
export function readFromStores(draft: RowDraft, node: Relation, needed: Needed): Relation {
  if (!readsTables(node) || node.kind === 'scan' || node.kind === 'recursive') return node;
  const read = (child: Relation, used: Needed) => readFromStores(draft, child, used);
  const stored = standsAlone(node) ? store(draft, node, needed) : undefined;
  if (stored) return stored;
  if (node.kind !== 'filter' || !standsAlone(node)) return mapNeeded(node, needed, read);

  const tests = conjuncts(node.predicate);
  const late = tests.filter(isLate);
  if (!late.length) return mapNeeded(node, needed, read);
  const early = tests.filter((test) => !late.includes(test));
  const used = new Set([...needed, ...late.flatMap((test) => [...columnsUsed(test)])]);
  return filter(
    read(filter(node.input, early), used),
    late.map((test) => mapSubqueries(test, read)),
  );
}

function store(draft: RowDraft, node: Relation, needed: Needed): Relation | undefined {
  const adds = draft.strategy !== 'group-rescan';
  switch (node.kind) {
    case 'order':
    case 'set':
      return undefined;
    case 'project': {
      // The select list is the reader's, except for the values of its correlated subqueries.
      const [own, values] = hoistSubqueries(draft, node, (expr) => !isLate(expr));
      if (!values.length || node.input.kind === 'order') return undefined;
      const used = new Set(exprsOf(own).flatMap((expr) => [...columnsUsed(expr)]));
      const input = storeRescanned(draft, extend(withKeys(draft, node.input), values), used);
      return input && { ...own, input };
    }
    case 'distinct': {
      const below =
        node.input.kind === 'project' ? node.input : select(node.input, columnsOf(node));
      if (below.kind !== 'project') return undefined;
      return store(draft, groupBy(below.input, below.outputs), needed);
    }
    case 'aggregate':
      return (
        (adds && node.kind === 'aggregate' ? storeTotals(draft, node) : undefined) ??
        storeGroups(draft, node as Aggregate)
      );
    default: {
      // HAVING is the reader's, so that the groups below it can be totals.
      const input = node.kind === 'filter' ? node.input : node;
      if (input.kind === 'aggregate' && !exprsOf(node).some(exprReadsTables)) return undefined;
      const keyed = withKeys(draft, node);
      return (
        (adds ? storeJoined(draft, keyed, needed) : undefined) ??
        storeRescanned(draft, keyed, needed)
      );
    }
  }
}

/** MariaDB takes a variance for NULL once it has moved an outer IS NULL test into its HAVING. */
const hasInnerVariance = (node: Relation) =>
  operatorsOf(node).some(
    (part) =>
      part !== node &&
      part.kind === 'aggregate' &&
      part.aggregates.some(({ callee }) => /^(var|std)/.test(callee.name)),
  );

const isStorable = (draft: Draft, node: Relation) =>
  operatorsOf(node).every(isFollowable) &&
  !hasLatePart(node) &&
  !hasInnerVariance(node) &&
  !ambiguousIn(draft, node).length;

function storeRescanned(draft: RowDraft, node: Relation, needed: Needed): Relation | undefined {
  if (!isStorable(draft, node)) return undefined;
  const key = keyOf(draft, node, columnsOf(node));
  if (!key.length) return undefined;
  const kept = columnsOf(node).filter((column) => needed.has(column.id) || key.includes(column));
  return addStore(draft, select(node, kept), key);
}

/** MySQL computes with more digits of an average than it would store, so the reader divides. */
function storeGroups(draft: RowDraft, node: Aggregate): Relation | undefined {
  const splits = node.aggregates
    .filter(({ callee }) => draft.engine === 'mysql' && callee.name === 'avg')
    .map((whole) => {
      const sum = aggregateCall(copyColumn(draft, whole.column), 'sum', whole.args);
      const count = aggregateCall(newColumn(draft, 'count', INT8), 'count', whole.args);
      const parts = [sum, count].map((part) => ({ ...part, distinct: whole.distinct }));
      return { whole, parts, expr: average(ref(sum.column), ref(count.column)) };
    })
    // A subquery's scans must stand once.
    .filter(({ whole }) => !whole.args.some(exprReadsTables));
  const splitOf = (id: number) => splits.find(({ whole }) => whole.column.id === id);
  const aggregates = node.aggregates.flatMap((each) => splitOf(each.column.id)?.parts ?? each);
  const groups = { ...node, aggregates };
  const rows = storeRescanned(draft, groups, idsOf(groups));
  if (!rows || !splits.length) return rows;
  return project(
    rows,
    columnsOf(node).map((c) => ({ ...pass(c), expr: splitOf(c.id)?.expr ?? ref(c) })),
  );
}
