/** Reads a query: WITH, set operations, SELECT and VALUES. */
import type { CommonTable, Expression, Query, Select, SelectItem } from '../query.js';
import type { Cursor } from './cursor.js';
import { readFrom } from './from.js';
import { expandWindows, readOrderBy, readWindowClause } from './window.js';

const HINTS =
  /^(?:high_priority|straight_join|sql_(?:(?:small|big|buffer)_result|(?:no_)?cache|calc_found_rows))$/;

function readItem(at: Cursor, position: number): SelectItem {
  const first = at.index;
  if (at.take('*')) {
    const span = at.span(first);
    return { expression: { kind: 'star', path: [], args: [], span }, span };
  }
  const expression = at.expression();
  if (expression.kind === 'star') return { expression, span: expression.span };
  // Without AS, both engines name a column by its text.
  let own = expression.kind === 'name' ? expression.path.at(-1)! : at.written(first);
  if (at.isMysql && expression.kind === 'literal' && expression.literal === 'string') {
    own = expression.value.trimStart();
  }
  if (at.isMysql && (!own || own.length > 64 || own.endsWith(' '))) own = `Name_exp_${position}`;
  return { expression, name: at.alias() ?? own, span: at.span(first) };
}

function readGroupBy(at: Cursor): Select['groupBy'] {
  const items = at.list(() => {
    const expressions = [at.expression()];
    if (at.isMysql) at.choose('asc', 'desc');
    return { kind: 'expressions' as const, expressions };
  });
  return {
    items: at.take('with', 'rollup') ? [{ kind: 'rollup', items }] : items,
    distinct: false,
  };
}

/** `alone`: no set operation is known to hold it, so an ORDER BY that follows may use its windows. */
function readSelect(at: Cursor, alone: boolean): Query {
  const first = at.index;
  at.expect('select');
  const outerUses = at.windowUses;
  at.windowUses = [];
  const select: Select = { kind: 'select', items: [], from: [] };
  for (;;) {
    if (at.take('distinct') || (at.isMysql && at.take('distinctrow'))) select.distinct = true;
    else if (at.sees('all') || (at.isMysql && HINTS.test(at.peek()))) at.next();
    else break;
  }
  let position = 0;
  select.items = at.list(() => readItem(at, ++position));
  if (at.take('from') && !(at.isMysql && at.take('dual'))) select.from = readFrom(at);
  if (at.take('where')) select.where = at.expression();
  if (at.take('group', 'by')) select.groupBy = readGroupBy(at);
  if (at.take('having')) select.having = at.expression();
  const named = readWindowClause(at);
  const orderBy = alone ? readOrderBy(at) : [];
  expandWindows(at.windowUses, named);
  at.windowUses = outerUses;
  return { ...select, orderBy, span: at.span(first) };
}

function readTerm(at: Cursor, alone: boolean): Query {
  const first = at.index;
  if (at.sees('(')) return at.enclosed(at.query);
  if (!at.take('values')) return readSelect(at, alone);
  const rows = at.list(() => {
    at.take('row');
    return at.enclosed(() => at.list(at.expression));
  });
  return { kind: 'values', rows, orderBy: [], span: at.span(first) };
}

/** MySQL's INTERSECT binds more tightly than UNION and EXCEPT. SQLite's does not. */
function readSets(at: Cursor, alone: boolean, onlyIntersect = false): Query {
  const first = at.index;
  let left = readTerm(at, alone);
  for (;;) {
    const operator = onlyIntersect
      ? at.choose('intersect')
      : at.choose('union', 'intersect', 'except');
    if (!operator) return left;
    const all = at.choose('all', 'distinct') === 'all';
    const right =
      at.isMysql && operator !== 'intersect' ? readSets(at, false, true) : readTerm(at, false);
    left = { kind: 'set', operator, all, left, right, orderBy: [], span: at.span(first) };
  }
}

function readLimit(at: Cursor): Pick<Query, 'limit' | 'offset' | 'withTies'> {
  if (at.take('limit')) {
    const count = at.expression();
    const [limit, offset] = at.take(',')
      ? [at.expression(), count]
      : [count, at.take('offset') ? at.expression() : undefined];
    // To SQLite a negative number means no limit.
    const counts = (bound?: Expression) =>
      bound && !(bound.kind === 'literal' && Number(bound.value) < 0);
    return { ...(counts(limit) && { limit }), ...(counts(offset) && { offset }) };
  }
  const bounds: Pick<Query, 'limit' | 'offset' | 'withTies'> = {};
  const counted = (): Expression => {
    const span = at.span(at.index - 1);
    const count: Expression = /^rows?$/.test(at.peek())
      ? { kind: 'literal', literal: 'number', value: '1', args: [], span }
      : at.expression();
    return at.choose('row', 'rows') ? count : at.fail('ROWS');
  };
  if (at.take('offset')) bounds.offset = counted();
  if (at.choose('fetch first', 'fetch next')) {
    bounds.limit = counted();
    if (at.choose('only', 'with ties') === 'with ties') bounds.withTies = true;
  }
  return bounds;
}

function readCommonTable(at: Cursor): CommonTable {
  const { name, span } = at.name();
  const columns = at.sees('(') ? at.identifiers() : [];
  at.expect('as');
  at.choose('materialized', 'not materialized');
  const table: CommonTable = { name, span, columns, query: at.enclosed(at.query) };
  if (at.take('cycle')) {
    at.list(at.identifier);
    at.expect('restrict');
    table.unsupported = { construct: 'CYCLE', columns: [] };
  }
  return table;
}

/** `SELECT * FROM (query)`, for clauses that the query has already. */
function around(query: Query): Query {
  const { span } = query;
  return {
    kind: 'select',
    items: [{ expression: { kind: 'star', path: [], args: [], span }, span }],
    from: [{ kind: 'subquery', query, lateral: false, span }],
    orderBy: [],
    span,
  };
}

export function readQuery(at: Cursor): Query {
  const first = at.index;
  const hasWith = at.take('with');
  // SQLite needs no RECURSIVE.
  const recursive = hasWith && (at.take('recursive') || !at.isMysql);
  const tables = hasWith ? at.list(() => readCommonTable(at)) : [];
  const isEnclosed = at.sees('(');
  let query = readSets(at, true);
  const orderBy = readOrderBy(at);
  const bounds = readLimit(at);
  const isCut = orderBy.length > 0 || Object.keys(bounds).length > 0;
  if (isEnclosed && ((isCut && (query.limit ?? query.offset)) || (hasWith && query.with))) {
    query = around(query);
  }
  query = { ...query, ...bounds, ...(orderBy.length > 0 && { orderBy }), span: at.span(first) };
  if (hasWith) query.with = { recursive, tables };
  const lock = at.index;
  if (at.isMysql && at.choose('for update', 'for share', 'lock in share mode')) {
    query.locking = at.span(lock);
    at.skipItem();
  }
  return query;
}
