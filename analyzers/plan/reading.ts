/**
 * Decides what is stored and what is computed on reading. The select list, ORDER BY and LIMIT are
 * always left to the reader, so they follow the reader's settings and cannot fail a write. So is
 * all that depends on the clock, the user, or tables that the view does not name.
 */
import { filter } from '../algebra/build.js';
import type { Expr, Filter, Project, Relation } from '../algebra/model.js';
import { childrenOf, columnsUsed, conjuncts, returnsSet, subqueriesIn } from '../algebra/walk.js';
import type { Draft } from './draft.js';
import {
  exprNeedsReading,
  mapNeeded,
  mapSubqueries,
  needsReading,
  readsTables,
  standsAlone,
  type Needed,
} from './inspect.js';
import { hoistSubqueries } from './rewrite/hoist.js';
import { kept, partitionOf, staged, storeDependent } from './staging.js';
import { storeEverything } from './stores/rescan.js';
import { storeRows } from './stores/rows.js';
import { extend, isPadding } from './terms.js';

/** The same rows, from stores alone. */
export function readFromStores(draft: Draft, node: Relation, needed: Needed): Relation {
  if (!readsTables(node)) return node;
  const children = (parent: Relation) =>
    mapNeeded(parent, needed, (child, used) => readFromStores(draft, child, used));
  if (!standsAlone(node)) return children(node);
  if (node.kind === 'project') return readProjection(draft, node) ?? children(node);
  if (node.kind === 'filter' && conjuncts(node.predicate).some(isLate)) {
    return lateFilter(draft, node, needed);
  }
  const global = (input: Relation) => input.kind === 'window' && !partitionOf(input).length;
  const onReading =
    needsReading(node) ||
    node.kind === 'order' ||
    node.kind === 'set' ||
    global(node.kind === 'filter' ? node.input : node);
  return onReading ? children(node) : stored(draft, node, needed);
}

function stored(draft: Draft, node: Relation, needed: Needed): Relation {
  if (draft.strategy === 'full-refresh') return storeEverything(draft, node, kept(node, needed));
  const rows = staged(draft, node, needed);
  if (isCheap(draft, rows)) return rows;
  return draft.strategy === 'group-rescan'
    ? storeDependent(draft, rows, [], needed, (input) => input)
    : storeRows(draft, rows, kept(rows, needed));
}

/** Whether the relation only filters, expands or unites stores. */
function isCheap(draft: Draft, node: Relation): boolean {
  if (node.kind === 'scan') return draft.stores.has(node.table);
  if (node.kind === 'join' && isPadding(node))
    return isCheap(draft, node.left) && isCheap(draft, node.right);
  const below = childrenOf(node).filter(readsTables);
  return (
    (node.kind === 'set' || below.length <= 1) && below.every((child) => isCheap(draft, child))
  );
}

/** A value over a whole table would change every stored row each time that it changed. */
const hasGlobalValue = (expr: Expr): boolean =>
  subqueriesIn(expr).some(
    ({ mode, query, operator }) =>
      readsTables(query) && standsAlone(query) && !(operator === (mode === 'all' ? '<>' : '=')),
  );

const isLate = (expr: Expr): boolean => exprNeedsReading(expr) || hasGlobalValue(expr);

function lateFilter(draft: Draft, node: Filter, needed: Needed): Relation {
  const tests = conjuncts(node.predicate);
  const late = tests.filter(isLate);
  const used = new Set([...needed, ...late.flatMap((test) => [...columnsUsed(test)])]);
  const early = filter(
    node.input,
    tests.filter((test) => !late.includes(test)),
  );
  return filter(
    readFromStores(draft, early, used),
    late.map((test) => mapSubqueries(test, (query, ids) => readFromStores(draft, query, ids))),
  );
}

/** Stores the values of a select list's correlated subqueries with their rows. */
function readProjection(draft: Draft, node: Project): Relation | undefined {
  const movable = (expr: Expr) => !isLate(expr) && !returnsSet(expr) && expr.type.name !== 'record';
  const [own, values] = hoistSubqueries(draft, node, movable);
  if (!values.length || needsReading(node.input)) return undefined;
  // Below a sort, they are stored for all rows and not only for those within its limit.
  const below = (input: Relation, used: Needed): Relation =>
    input.kind === 'order'
      ? mapInput(draft, input, used, below)
      : stored(draft, extend(input, values), used);
  return mapInput(draft, own, new Set(), below);
}

/** Reads an operator's subqueries from stores, and its input by `read`. */
const mapInput = (
  draft: Draft,
  node: Relation & { input: Relation },
  needed: Needed,
  read: (input: Relation, used: Needed) => Relation,
): Relation =>
  mapNeeded(node, needed, (child, used) =>
    child === node.input ? read(child, used) : readFromStores(draft, child, used),
  );
