/** Converts the items of a FROM clause. */
import type * as pg from 'libpg-query';
import type { Span } from '../../support/source.js';
import type { Alias, FromItem, JoinType } from '../query.js';
import type { Locator } from './locator.js';
import { all, as, itemsOf, relationName, strings, typeName } from './names.js';
import type { Scope } from './scope.js';

/** The alias, and the span from `first` through the alias that follows `last`. */
function aliased(
  alias: pg.Alias | undefined,
  first: number,
  last: number,
  at: Locator,
): { alias?: Alias; span: Span } {
  if (!alias) return { span: at.span(first, last) };
  while (at.text(last + 1) === ')') last++;
  last += at.text(last + 1) === 'as' ? 2 : 1;
  return {
    alias: { name: alias.aliasname ?? '', columns: strings(alias.colnames) },
    span: at.span(first, at.text(last + 1) === '(' ? last + 1 : last),
  };
}

const withLateral = (first: number, at: Locator): number =>
  at.text(first - 1) === 'lateral' ? first - 1 : first;

function convertTable(relation: pg.RangeVar, at: Locator): FromItem {
  const name = relationName(relation, at);
  const only = !relation.inh;
  const first = only ? at.findBack(at.first(name.span), 'only') : at.first(name.span);
  const last = at.last(name.span) + +(at.text(at.last(name.span) + 1) === '*');
  return { kind: 'table', name, only, ...aliased(relation.alias, first, last, at) };
}

function convertFunction(range: pg.RangeFunction, scope: Scope): FromItem {
  const { at } = scope;
  const calls = (range.functions ?? []).map((entry) => {
    const [call, own] = itemsOf(entry);
    const definitions = all('ColumnDef', range.coldeflist ?? itemsOf(own));
    const columns = definitions.map((column) => ({
      name: column.colname ?? '',
      type: typeName(column.typeName!),
    }));
    return { call: scope.expression(call!), ...(columns.length > 0 && { columns }) };
  });
  const start = at.first(calls[0]!.call.span);
  const first = range.is_rowsfrom ? start - 3 : start;
  let last = range.is_rowsfrom ? at.closing(start - 1) : at.last(calls[0]!.call.span);
  if (range.ordinality) last += 2;
  if (range.coldeflist && !range.alias) last += 2;
  const ordinality = range.ordinality ?? false;
  const place = aliased(range.alias, withLateral(first, at), last, at);
  return { kind: 'function', calls, ordinality, ...place };
}

function convertJoin(join: pg.JoinExpr, scope: Scope, near: number): FromItem {
  const { at } = scope;
  const left = convertFrom(join.larg!, scope, near);
  const right = convertFrom(join.rarg!, scope, at.last(left.span) + 1);
  const on = join.quals && scope.expression(join.quals);
  let last = at.last((on ?? right).span);
  if (join.usingClause) last = at.closing(at.find(last + 1, 'using') + 1);
  if (join.join_using_alias) last += 2;
  const span = at.span(at.first(left.span), last);
  return {
    kind: 'join',
    type: join.jointype!.slice('JOIN_'.length).toLowerCase() as JoinType,
    left,
    right,
    ...(on && { on }),
    ...(join.usingClause && { using: strings(join.usingClause) }),
    ...(join.join_using_alias && { usingAlias: join.join_using_alias.aliasname }),
    ...(join.isNatural && { natural: true }),
    ...aliased(join.alias, at.first(span), at.last(span), at),
  };
}

function convertSubquery(range: pg.RangeSubselect, scope: Scope, near: number): FromItem {
  const { at } = scope;
  const query = scope.query(as('SelectStmt', range.subquery)!, near);
  let first = at.first(query.span) - 1;
  while (at.text(first - 1) === '(' && at.closing(first - 1) === at.closing(first) + 1) first--;
  const place = aliased(range.alias, withLateral(first, at), at.closing(first), at);
  return { kind: 'subquery', query, lateral: range.lateral ?? false, ...place };
}

/** A NESTED PATH's columns come after those of the level that holds it. */
function jsonColumns(nodes: pg.Node[] | undefined): string[] {
  const columns = all('JsonTableColumn', nodes);
  return [
    ...columns.flatMap(({ name }) => name ?? []),
    ...columns.flatMap((column) => jsonColumns(column.columns)),
  ];
}

/** `near` is a token at or before the item's start. */
export function convertFrom(node: pg.Node, scope: Scope, near: number): FromItem {
  const { at } = scope;
  if ('RangeVar' in node) return convertTable(node.RangeVar, at);
  if ('JoinExpr' in node) return convertJoin(node.JoinExpr, scope, near);
  if ('RangeSubselect' in node) return convertSubquery(node.RangeSubselect, scope, near);
  if ('RangeFunction' in node) return convertFunction(node.RangeFunction, scope);
  if ('RangeTableSample' in node) {
    const { relation, location, repeatable } = node.RangeTableSample;
    const table = as('RangeVar', relation)!;
    const { alias = { name: table.relname ?? '', columns: [] }, span } = convertTable(table, at);
    const last = at.closing(at.find(at.at(location), '(')) + (repeatable ? 2 : 0);
    const whole = at.span(at.first(span), last);
    return { kind: 'unsupported', construct: 'TABLESAMPLE', columns: [], alias, span: whole };
  }
  const xml = as('RangeTableFunc', node);
  const table = xml ?? as('JsonTable', node)!;
  const first = at.at(table.location);
  return {
    kind: 'unsupported',
    construct: xml ? 'XMLTABLE' : 'JSON_TABLE',
    columns: xml
      ? all('RangeTableFuncCol', xml.columns).map(({ colname }) => colname ?? '')
      : jsonColumns(table.columns),
    alias: { name: xml ? 'xmltable' : 'json_table', columns: [] },
    ...aliased(table.alias, withLateral(first, at), at.closing(first + 1), at),
  };
}
