/** Builds a block's aggregate, and rewrites its later expressions over the group keys. */
import { reliableKeys } from '../../catalog/constraints.js';
import { engineOf, type Span } from '../../support/source.js';
import type { Expression, GroupItem } from '../../syntax/query.js';
import { pass, project, ref } from '../build.js';
import { fingerprint, isIdleCast, looseFingerprint } from '../fingerprint.js';
import type { Aggregate, AggregateCall, Column, ColumnId, Expr, Relation } from '../model.js';
import { columnsOf, columnsUsed, returnsSet, subexprs, substitute } from '../walk.js';
import { determinedBy } from './determined.js';
import { rangesOf } from './names.js';
import { invalid, isOpen, newColumn, obstacle, unsupported, type Scope } from './scope.js';

/** PostgreSQL's own limit. */
const MAX_SETS = 4096;

export interface GroupBy {
  keys: Expr[];
  /** By position in `keys`. */
  sets: number[][];
}

function product(factors: number[][][]): number[][] {
  return factors.reduce(
    (sets, factor) =>
      sets.slice(0, MAX_SETS + 1).flatMap((set) => factor.map((other) => [...set, ...other])),
    [[]],
  );
}

export function expandGroupBy(
  { items, distinct }: { items: GroupItem[]; distinct: boolean },
  resolve: (key: Expression) => Expr,
): GroupBy {
  const keys: Expr[] = [];
  const positions = new Map<string, number>();
  function position(key: Expression): number {
    const expr = resolve(key);
    const print = fingerprint(expr);
    if (!positions.has(print)) positions.set(print, keys.push(expr) - 1);
    return positions.get(print)!;
  }
  function setsOf(item: GroupItem): number[][] {
    if (item.kind === 'expressions') return [item.expressions.map(position)];
    const parts = item.items.flatMap(setsOf);
    if (item.kind === 'sets') return parts;
    if (item.kind === 'cube') return product(parts.map((part) => [part, []]));
    return [...parts.map((_, i) => parts.slice(0, parts.length - i).flat()), []];
  }
  const sets = product(items.map(setsOf)).map((set) => [...new Set(set)].sort((a, b) => a - b));
  return {
    keys,
    sets: distinct ? [...new Map(sets.map((set) => [set.join(), set])).values()] : sets,
  };
}

const isConstant = (expr: Expr): boolean =>
  expr.kind === 'literal' || (expr.kind === 'cast' && isConstant(expr.args[0]!));

export interface Grouping {
  /** Complete once every later expression has been through `regroup`. */
  aggregate: Aggregate;
  regroup(expr: Expr): Expr;
}

/** Set-returning keys multiply the rows before they are grouped. */
function expandKeys(
  scope: Scope,
  input: Relation,
  keys: Expr[],
): { input: Relation; exprs: Expr[] } {
  const outputs = columnsOf(input).map(pass);
  const exprs = keys.map((expr) => {
    if (!returnsSet(expr)) return expr;
    const column = newColumn(scope, 'key', expr.type);
    outputs.push({ column, expr });
    return ref(column);
  });
  return { input: keys.some(returnsSet) ? project(input, outputs) : input, exprs };
}

export function group(
  scope: Scope,
  from: Relation,
  { keys, sets }: GroupBy,
  span: Span,
  nameOf: (key: Expr) => string,
): Grouping {
  if (sets.length > MAX_SETS)
    invalid(scope, `GROUP BY may have ${MAX_SETS} grouping sets at most.`, span);
  const { input, exprs } = expandKeys(scope, from, keys);
  const local = new Map(columnsOf(input).map((column) => [column.id, column]));
  const hasSets = sets.length > 1;
  const keyColumn = (expr: Expr, name: string): Column => {
    const column = expr.kind === 'column' ? local.get(expr.id) : undefined;
    return column && !hasSets ? column : newColumn(scope, column?.name ?? name, expr.type);
  };
  const aggregates: AggregateCall[] = scope.aggregates ?? [];
  const aggregate: Aggregate = {
    kind: 'aggregate',
    input,
    keys: exprs.map((expr, i) => ({ column: keyColumn(expr, nameOf(keys[i]!)), expr })),
    aggregates,
    span,
  };
  const byPrint = new Map(keys.map((key, i) => [fingerprint(key), aggregate.keys[i]!.column]));
  const byLoosePrint = new Map(
    keys.map((key, i) => [looseFingerprint(key), aggregate.keys[i]!.column]),
  );
  const keyLike = (expr: Expr) =>
    byPrint.get(fingerprint(expr)) ??
    (isIdleCast(expr) ? undefined : byLoosePrint.get(looseFingerprint(expr)));
  const byId = new Map<ColumnId, Column>();
  keys.forEach((key, i) => key.kind === 'column' && byId.set(key.id, aggregate.keys[i]!.column));
  const kinds = new Set(keys.map((key) => key.kind));
  if (hasSets) aggregate.sets = sets.map((set) => set.map((i) => aggregate.keys[i]!.column.id));
  if (scope.groupings?.length) {
    aggregate.groupings = scope.groupings.map(({ column, args, span: at }) => ({
      column,
      of: args.flatMap((arg) => {
        const key = keyLike(arg);
        if (!key) unsupported(scope, 'GROUPING of something that is no key of this GROUP BY', at);
        return key ? [key.id] : [];
      }),
    }));
  }

  const everywhere = new Set(
    keys.flatMap((key, i) =>
      key.kind === 'column' && sets.every((set) => set.includes(i)) ? key.id : [],
    ),
  );

  let determined: Set<ColumnId> | undefined;

  /** Why a column that GROUP BY does not list has several values in a group, unless it has one. */
  function checkDependent(column: Column, at: Span): void {
    if (engineOf(scope.catalog.dialect)) {
      determined ??= determinedBy(scope.catalog, input, everywhere);
      if (determined.has(column.id) || rangesOf(scope).some((range) => isOpen(range.fields)))
        return;
      const message = `"${column.name}" may have several values in a group, of which the database picks any. Add it to GROUP BY, or aggregate it.`;
      obstacle(scope, 'unsupported-construct', message, at);
      return;
    }
    const base = rangesOf(scope).find((range) => range.base?.columns.includes(column))?.base;
    const isListed = (name: unknown) =>
      base?.columns.some((each) => each.name === name && everywhere.has(each.id));
    if (
      base &&
      reliableKeys(scope.catalog, base.table, base.only).some((key) => key.every(isListed))
    ) {
      const byPrimary = base.table.indexes.some(
        (index) => index.primary && index.parts.every(isListed),
      );
      if (byPrimary || scope.catalog.dialect !== 'postgres') return;
    }
    // A table that is not in the input may have any key, and is an obstacle already.
    if (rangesOf(scope).some((range) => isOpen(range.fields))) return;
    const message = `"${column.name}" may have several values in a group. Add it to GROUP BY, or aggregate it.`;
    // PostgreSQL accepts a key that does not hold for child tables, and sees through some casts.
    const mayBeAccepted =
      base?.table.indexes.some((index) => index.primary && index.parts.every(isListed)) ||
      keys.some((key) => key.kind !== 'column' && columnsUsed(key).has(column.id)) ||
      keys.some(
        (key) => isIdleCast(key) || subexprs(key).some((part) => part.kind === 'unresolved'),
      );
    if (mayBeAccepted) obstacle(scope, 'invalid-query', message, at);
    else invalid(scope, message, at);
  }

  function keyFor(id: ColumnId, at: Span): Expr | undefined {
    const column = local.get(id);
    if (!column) return undefined;
    if (!byId.has(id)) {
      checkDependent(column, at);
      const key = keyColumn(ref(column), column.name);
      aggregate.keys.push({ column: key, expr: ref(column), dependent: true });
      for (const set of aggregate.sets ?? []) set.push(key.id);
      byId.set(id, key);
    }
    return ref(byId.get(id)!);
  }

  const isUngrouped = (expr: Expr): boolean =>
    !keyLike(expr) &&
    (expr.kind === 'column'
      ? local.has(expr.id) && !byId.has(expr.id)
      : expr.args.some(isUngrouped));

  function rewrite(expr: Expr, at: Span, whole: boolean): Expr {
    const here = expr.span ?? at;
    const mayBeKey = (kinds.has(expr.kind) || kinds.has('cast')) && (whole || !isConstant(expr));
    const key = mayBeKey ? keyLike(expr) : undefined;
    if (key) return { ...ref(key), span: expr.span };
    if (expr.kind === 'column') return { ...(keyFor(expr.id, here) ?? expr), span: expr.span };
    if (expr.kind === 'call' && expr.callee.dependence === 'unknown' && isUngrouped(expr)) {
      // A function that is not known can only be an aggregate here.
      const { callee, args, type } = expr;
      const column = newColumn(scope, callee.name, type);
      aggregates.push({
        column,
        callee,
        args,
        distinct: false,
        orderBy: [],
        withinGroup: false,
        span: here,
      });
      return ref(column);
    }
    const args = expr.args.map((arg) => rewrite(arg, here, false));
    if (expr.kind !== 'subquery') return { ...expr, args };
    const correlated = new Map(
      [...columnsUsed({ ...expr, args: [] })].map((id) => [id, keyFor(id, here)]),
    );
    return { ...substitute({ ...expr, args: [] }, (id) => correlated.get(id)), args };
  }

  return { aggregate, regroup: (expr) => rewrite(expr, span, true) };
}
