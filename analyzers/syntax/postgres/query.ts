/** Converts SELECT, VALUES and set operations. */
import type * as pg from 'libpg-query';
import type { Span } from '../../support/source.js';
import type {
  CommonTable,
  FromItem,
  GroupItem,
  Query,
  Select,
  SelectItem,
  SetOperator,
} from '../query.js';
import { sortKeys } from './call.js';
import { convertExpression } from './expression.js';
import { convertFrom } from './from.js';
import { labelOf } from './label.js';
import type { Locator } from './locator.js';
import { all, as, itemsOf, strings } from './names.js';
import type { Scope } from './scope.js';

/** The scope outside any query, or inside one with these windows. */
export function scopeOf(at: Locator, windows: pg.WindowDef[] = []): Scope {
  return {
    at,
    windows,
    expression(node, near) {
      return convertExpression(node, this, near);
    },
    query: (select, near) => convertQuery(select, at, near),
  };
}

function convertItem(target: pg.ResTarget, scope: Scope, near: number): SelectItem {
  const { at } = scope;
  // TABLE t is SELECT * FROM t, with a star of no position.
  if (target.location === -1) {
    const span = at.span(near);
    return { expression: { kind: 'star', path: [], args: [], span }, span };
  }
  const first = at.at(target.location);
  const expression = scope.expression(target.val!, first);
  let last = at.last(at.span(first, first, [expression]));
  if (target.name !== undefined) last += at.text(last + 1) === 'as' ? 2 : 1;
  const span = at.span(first, last);
  if (expression.kind === 'star') return { expression, span };
  return { expression, name: target.name ?? labelOf(target.val) ?? '?column?', span };
}

const GROUPINGS: Partial<Record<pg.GroupingSetKind, 'rollup' | 'cube' | 'sets'>> = {
  GROUPING_SET_ROLLUP: 'rollup',
  GROUPING_SET_CUBE: 'cube',
  GROUPING_SET_SETS: 'sets',
};

/** In GROUP BY, `(a, b)` is a list and not a row. */
function groupedNodes(node: pg.Node): pg.Node[] {
  const row = as('RowExpr', node);
  return row?.row_format === 'COERCE_IMPLICIT_CAST' ? row.args!.flatMap(groupedNodes) : [node];
}

function convertGroup(node: pg.Node, scope: Scope): GroupItem {
  const set = as('GroupingSet', node);
  const kind = set && GROUPINGS[set.kind!];
  if (kind) return { kind, items: set.content!.map((item) => convertGroup(item, scope)) };
  const nodes = set ? [] : groupedNodes(node);
  return { kind: 'expressions', expressions: nodes.map((part) => scope.expression(part)) };
}

function convertCommonTable(table: pg.CommonTableExpr, at: Locator, near: number): CommonTable {
  const first = table.location === -1 ? near : at.at(table.location);
  const span = at.span(first);
  const select = as('SelectStmt', table.ctequery);
  if (!select) at.reject('A view cannot hold a WITH query that changes data.', span);
  const { search_clause: search, cycle_clause: cycle } = table;
  const added = [search?.search_seq_column, cycle?.cycle_mark_column, cycle?.cycle_path_column];
  return {
    name: table.ctename ?? '',
    span,
    columns: strings(table.aliascolnames),
    query: convertQuery(select ?? {}, at, first + 1),
    ...((search ?? cycle) && {
      unsupported: {
        construct: search ? 'SEARCH' : 'CYCLE',
        columns: added.filter((name) => name !== undefined),
      },
    }),
  };
}

function convertSelect(select: pg.SelectStmt, scope: Scope, keyword: number): Select {
  const { at } = scope;
  const { distinctClause, whereClause, groupClause, havingClause } = select;
  const distinctOn = distinctClause?.filter((node) => Object.keys(node).length > 0);
  const items = all('ResTarget', select.targetList).map((item) =>
    convertItem(item, scope, keyword),
  );
  const from: FromItem[] = [];
  for (const node of select.fromClause ?? []) {
    const previous = from.at(-1) ?? items.at(-1);
    from.push(convertFrom(node, scope, (previous ? at.last(previous.span) : keyword) + 1));
  }
  return {
    kind: 'select',
    ...(distinctOn && {
      distinct: distinctOn.length ? distinctOn.map((node) => scope.expression(node)) : true,
    }),
    items,
    from,
    ...(whereClause && { where: scope.expression(whereClause) }),
    ...(groupClause && {
      groupBy: {
        items: groupClause.map((node) => convertGroup(node, scope)),
        distinct: select.groupDistinct ?? false,
      },
    }),
    ...(havingClause && { having: scope.expression(havingClause) }),
  };
}

const STARTS = new Set(['select', 'values', 'table']);
const ENDS = new Set([')', ';', 'union', 'intersect', 'except', 'create', 'grant']);
const TAILS = new Set(['order', 'limit', 'offset', 'fetch', 'for']);
const VIEW_TAILS = new Set(['check', 'cascaded', 'local', 'data', 'no']);

/** The last token of a query that goes at least to `last`. Without `tail`, ORDER BY is not its own. */
function queryEnd(last: number, tail: boolean, at: Locator): number {
  for (; last + 1 < at.tokens.length; last = at.closing(last + 1)) {
    const next = at.text(last + 1);
    if (at.text(last) === '.' || at.text(last) === 'as') continue;
    if (ENDS.has(next) || (!tail && TAILS.has(next))) break;
    if (next === 'with' && VIEW_TAILS.has(at.text(last + 2))) break;
  }
  return last;
}

/** `near` is a token at or before the query's start, and after any earlier query. */
export function convertQuery(select: pg.SelectStmt, at: Locator, near: number): Query {
  const scope = scopeOf(at, all('WindowDef', select.windowClause));
  const { withClause, limitCount, limitOffset, lockingClause, sortClause } = select;
  const tables = all('CommonTableExpr', withClause?.ctes).map((table) =>
    convertCommonTable(table, at, near),
  );
  // CREATE RECURSIVE VIEW arrives as a query around the written one, with no text of its own.
  const isImplied = withClause?.location === -1;
  let keyword = tables.length ? at.last(tables.at(-1)!.query.span) + 1 : near;
  const parts: { span: Span }[] = [];
  let body;
  if (select.larg && select.rarg) {
    const left = convertQuery(select.larg, at, keyword);
    const right = convertQuery(select.rarg, at, at.last(left.span) + 1);
    const operator = select.op!.slice('SETOP_'.length).toLowerCase() as SetOperator;
    body = { kind: 'set', operator, all: select.all ?? false, left, right } as const;
    keyword = at.first(left.span);
    parts.push(right);
  } else if (isImplied) {
    const { name, columns, span } = tables[0]!;
    const items = columns.map((column): SelectItem => {
      return { expression: { kind: 'name', path: [column], args: [], span }, name: column, span };
    });
    const from: FromItem[] = [{ kind: 'table', name: { name, span }, only: false, span }];
    body = { kind: 'select', items, from } as const;
    keyword = at.first(tables[0]!.query.span);
    parts.push(tables[0]!.query);
  } else {
    while (keyword < at.tokens.length - 1 && !STARTS.has(at.text(keyword))) keyword++;
    const rows = select.valuesLists?.map((row) => itemsOf(row).map((v) => scope.expression(v)));
    body = rows ? ({ kind: 'values', rows } as const) : convertSelect(select, scope, keyword);
    const final =
      body.kind === 'select' &&
      (body.having ?? body.where ?? body.from.at(-1) ?? body.items.at(-1));
    if (final) parts.push(final);
  }

  const orderBy = sortKeys(sortClause, scope);
  const limit = limitCount && scope.expression(limitCount, keyword);
  const offset = limitOffset && scope.expression(limitOffset, keyword);
  for (const part of [orderBy.at(-1)?.expression, limit, offset]) if (part) parts.push(part);
  const known = at.span(
    withClause && !isImplied ? at.at(withClause.location) : keyword,
    keyword,
    parts,
  );
  const hasTail = Boolean(sortClause ?? limit ?? offset ?? lockingClause);
  let last = queryEnd(at.last(known), hasTail, at);
  let locking: Span | undefined;
  if (lockingClause) {
    const first = at.find(keyword, 'for');
    locking = at.span(first, at.find(first, 'update', 'share'));
    last = Math.max(last, at.last(locking));
  }
  // LIMIT ALL and LIMIT NULL are no limit.
  const isLimited = limit && !(limit.kind === 'literal' && limit.literal === 'null');
  return {
    span: at.span(at.first(known), last),
    ...body,
    ...(withClause && { with: { recursive: withClause.recursive ?? false, tables } }),
    orderBy,
    ...(isLimited && { limit }),
    ...(offset && { offset }),
    ...(select.limitOption === 'LIMIT_OPTION_WITH_TIES' && { withTies: true }),
    ...(locking && { locking }),
  };
}
