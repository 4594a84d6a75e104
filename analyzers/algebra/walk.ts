/** Traversals of the algebra. */
import type { SortKey, Window } from '../syntax/query.js';
import type { AggregateCall, Column, ColumnId, Expr, Relation, Scan } from './model.js';

/** The operands of a nest of joins, from left to right. */
function joinedBy(relation: Relation, found: Relation[] = []): Relation[] {
  if (relation.kind !== 'join') found.push(relation);
  else joinedBy(relation.right, joinedBy(relation.left, found));
  return found;
}

export function columnsOf(relation: Relation): Column[] {
  switch (relation.kind) {
    case 'filter':
    case 'distinct':
    case 'order':
    case 'view':
      return columnsOf(relation.input);
    case 'project':
      return relation.outputs.map((output) => output.column);
    case 'join':
      return joinedBy(relation).flatMap(columnsOf);
    case 'aggregate':
      return [...relation.keys, ...relation.aggregates, ...(relation.groupings ?? [])].map(
        (output) => output.column,
      );
    case 'window':
      return [...columnsOf(relation.input), ...relation.calls.map((call) => call.column)];
    default:
      return relation.columns;
  }
}

export const idsOf = (relation: Relation): Set<ColumnId> =>
  new Set(columnsOf(relation).map((column) => column.id));

/** The direct inputs, without the subqueries of expressions. */
export function inputsOf(relation: Relation): Relation[] {
  if ('input' in relation) return [relation.input];
  if ('left' in relation) return [relation.left, relation.right];
  return relation.kind === 'recursive' ? [relation.base, relation.step] : [];
}

export function mapInputs(relation: Relation, map: (input: Relation) => Relation): Relation {
  if ('input' in relation) return { ...relation, input: map(relation.input) };
  if ('left' in relation) {
    return { ...relation, left: map(relation.left), right: map(relation.right) };
  }
  return relation.kind === 'recursive'
    ? { ...relation, base: map(relation.base), step: map(relation.step) }
    : relation;
}

type ExprMap = (expr: Expr) => Expr;

const mapSortKeys = (keys: SortKey<Expr>[], map: ExprMap): SortKey<Expr>[] =>
  keys.map((key) => ({ ...key, expression: map(key.expression) }));

const mapCall = <C extends AggregateCall>(call: C, map: ExprMap): C => ({
  ...call,
  args: call.args.map((arg) => map(arg)),
  orderBy: mapSortKeys(call.orderBy, map),
  filter: call.filter && map(call.filter),
});

function mapWindow({ partitionBy, orderBy, frame }: Window<Expr>, map: ExprMap): Window<Expr> {
  return {
    partitionBy: partitionBy.map((key) => map(key)),
    orderBy: mapSortKeys(orderBy, map),
    frame: frame && {
      ...frame,
      start: { ...frame.start, offset: frame.start.offset && map(frame.start.offset) },
      end: { ...frame.end, offset: frame.end.offset && map(frame.end.offset) },
    },
  };
}

/** Replaces each expression that the operator itself holds. */
export function mapExprs(relation: Relation, map: ExprMap): Relation {
  switch (relation.kind) {
    case 'values':
      return { ...relation, rows: relation.rows.map((row) => row.map((cell) => map(cell))) };
    case 'function':
      return { ...relation, calls: relation.calls.map((c) => ({ ...c, call: map(c.call) })) };
    case 'filter':
      return { ...relation, predicate: map(relation.predicate) };
    case 'project':
      return { ...relation, outputs: relation.outputs.map((o) => ({ ...o, expr: map(o.expr) })) };
    case 'join':
      return { ...relation, on: map(relation.on) };
    case 'aggregate':
      return {
        ...relation,
        keys: relation.keys.map((key) => ({ ...key, expr: map(key.expr) })),
        aggregates: relation.aggregates.map((call) => mapCall(call, map)),
      };
    case 'window':
      return {
        ...relation,
        calls: relation.calls.map((c) => ({ ...mapCall(c, map), over: mapWindow(c.over, map) })),
      };
    case 'distinct':
      return {
        ...relation,
        on: relation.on && {
          keys: relation.on.keys.map((key) => map(key)),
          orderBy: mapSortKeys(relation.on.orderBy, map),
        },
      };
    case 'order':
      return {
        ...relation,
        keys: mapSortKeys(relation.keys, map),
        limit: relation.limit && map(relation.limit),
        offset: relation.offset && map(relation.offset),
      };
    default:
      return relation;
  }
}

/** The expressions that the operator itself holds. */
export function exprsOf(relation: Relation): Expr[] {
  // The commonest operators are read without the copy that `mapExprs` makes.
  if (relation.kind === 'filter') return [relation.predicate];
  if (relation.kind === 'join') return [relation.on];
  if (relation.kind === 'project') return relation.outputs.map(({ expr }) => expr);
  const found: Expr[] = [];
  mapExprs(relation, (expr) => (found.push(expr), expr));
  return found;
}

/** An expression and all its operands, without entering subqueries. */
export function subexprs(expr: Expr, found: Expr[] = []): Expr[] {
  found.push(expr);
  for (const arg of expr.args) subexprs(arg, found);
  return found;
}

/** Rewrites from the leaves up, without entering subqueries. */
export const rewriteExpr = (expr: Expr, rewrite: ExprMap): Expr =>
  rewrite(
    expr.args.length ? { ...expr, args: expr.args.map((a) => rewriteExpr(a, rewrite)) } : expr,
  );

export type Subquery = Extract<Expr, { kind: 'subquery' }>;

export const subqueriesIn = (expr: Expr): Subquery[] =>
  subexprs(expr).filter((part) => part.kind === 'subquery');

/** The inputs, and the subqueries of the operator's expressions. */
export function childrenOf(relation: Relation): Relation[] {
  const children = inputsOf(relation);
  const parts: Expr[] = [];
  for (const expr of exprsOf(relation)) subexprs(expr, parts);
  for (const part of parts) if (part.kind === 'subquery') children.push(part.query);
  return children;
}

export const mapChildren = (relation: Relation, map: (child: Relation) => Relation): Relation =>
  mapExprs(mapInputs(relation, map), (expr) =>
    rewriteExpr(expr, (part) =>
      part.kind === 'subquery' ? { ...part, query: map(part.query) } : part,
    ),
  );

/** Every operator at or below `relation`, subqueries included, parents first. */
export function operatorsOf(relation: Relation, found: Relation[] = []): Relation[] {
  found.push(relation);
  for (const child of childrenOf(relation)) operatorsOf(child, found);
  return found;
}

export const scansOf = (relation: Relation): Scan[] =>
  operatorsOf(relation).filter((operator) => operator.kind === 'scan');

/** The columns that an expression needs, those of its subqueries' correlations included. */
export function columnsUsed(expr: Expr): Set<ColumnId> {
  const used = new Set<ColumnId>();
  for (const part of subexprs(expr)) {
    if (part.kind === 'column') used.add(part.id);
    if (part.kind === 'subquery') for (const id of outerColumns(part.query)) used.add(id);
  }
  return used;
}

const outerColumnsCache = new WeakMap<Relation, ReadonlySet<ColumnId>>();

/** The columns that a relation takes from its surroundings. Empty if it is not correlated. */
export function outerColumns(relation: Relation): ReadonlySet<ColumnId> {
  const known = outerColumnsCache.get(relation);
  if (known) return known;
  const inputs = inputsOf(relation);
  const outer = new Set<ColumnId>();
  for (const expr of exprsOf(relation)) for (const id of columnsUsed(expr)) outer.add(id);
  for (const input of inputs) for (const { id } of columnsOf(input)) outer.delete(id);
  inputs.forEach((input, index) => {
    const left = relation.kind === 'join' && index === 1 ? idsOf(relation.left) : undefined;
    for (const id of outerColumns(input)) if (!left?.has(id)) outer.add(id);
  });
  outerColumnsCache.set(relation, outer);
  return outer;
}

/** The operands of a nest of ANDs. TRUE has none. */
export function conjuncts(expr: Expr): Expr[] {
  if (expr.kind === 'and') return expr.args.flatMap(conjuncts);
  return expr.kind === 'literal' && expr.literal === 'boolean' && expr.value === 'true'
    ? []
    : [expr];
}

/** Replaces columns by expressions, also where subqueries refer to them. */
export function substitute(expr: Expr, by: (id: ColumnId) => Expr | undefined): Expr {
  const within = (relation: Relation): Relation =>
    [...outerColumns(relation)].some((id) => by(id))
      ? mapExprs(mapInputs(relation, within), (each) => substitute(each, by))
      : relation;
  return rewriteExpr(expr, (part) => {
    if (part.kind === 'subquery') return { ...part, query: within(part.query) };
    const replacement = part.kind === 'column' ? by(part.id) : undefined;
    return replacement ? { ...replacement, span: part.span ?? replacement.span } : part;
  });
}

/** Whether the expression, as an output of a projection, multiplies rows. */
export const returnsSet = (expr: Expr): boolean =>
  subexprs(expr).some((part) => part.kind === 'call' && part.callee.returnsSet);
