/** Walks over the syntax of a query. */
import type { Expression, FromItem, GroupItem, Query } from './query.js';

export interface Visitor {
  expression?(expression: Expression): void;
  /** `commonTables` are the WITH names in scope, which hide tables. */
  from?(item: FromItem, commonTables: ReadonlySet<string>): void;
  query?(query: Query): void;
}

const NONE: ReadonlySet<string> = new Set();

export function walkExpression(expression: Expression, visitor: Visitor, scope = NONE): void {
  visitor.expression?.(expression);
  for (const operand of expression.args) walkExpression(operand, visitor, scope);
  if (expression.kind === 'subquery') walkQuery(expression.query, visitor, scope);
  if (expression.kind !== 'call') return;
  const { orderBy = [], filter, over } = expression;
  const keys = [...orderBy, ...(over?.orderBy ?? [])].map((key) => key.expression);
  const offsets = [over?.frame?.start.offset, over?.frame?.end.offset];
  for (const part of [...keys, filter, ...(over?.partitionBy ?? []), ...offsets]) {
    if (part) walkExpression(part, visitor, scope);
  }
}

function walkFrom(item: FromItem, visitor: Visitor, scope: ReadonlySet<string>): void {
  visitor.from?.(item, scope);
  if (item.kind === 'subquery') walkQuery(item.query, visitor, scope);
  else if (item.kind === 'function') {
    for (const { call } of item.calls) walkExpression(call, visitor, scope);
  } else if (item.kind === 'join') {
    walkFrom(item.left, visitor, scope);
    walkFrom(item.right, visitor, scope);
    if (item.on) walkExpression(item.on, visitor, scope);
  }
}

export const grouped = (item: GroupItem): Expression[] =>
  item.kind === 'expressions' ? item.expressions : item.items.flatMap(grouped);

export function walkQuery(query: Query, visitor: Visitor, outer = NONE): void {
  visitor.query?.(query);
  let scope = outer;
  if (query.with) {
    const { recursive, tables } = query.with;
    const names = new Set([...outer, ...(recursive ? tables.map((table) => table.name) : [])]);
    for (const table of tables) {
      walkQuery(table.query, visitor, names);
      names.add(table.name);
    }
    scope = names;
  }
  const visit = (expression: Expression | undefined) => {
    if (expression) walkExpression(expression, visitor, scope);
  };
  if (query.kind === 'set') {
    walkQuery(query.left, visitor, scope);
    walkQuery(query.right, visitor, scope);
  } else if (query.kind === 'values') {
    for (const row of query.rows) row.forEach(visit);
  } else {
    if (Array.isArray(query.distinct)) query.distinct.forEach(visit);
    for (const item of query.items) visit(item.expression);
    for (const item of query.from) walkFrom(item, visitor, scope);
    visit(query.where);
    query.groupBy?.items.flatMap(grouped).forEach(visit);
    visit(query.having);
  }
  for (const key of query.orderBy) visit(key.expression);
  visit(query.limit);
  visit(query.offset);
}
