/** Converts function calls, with their sort keys and windows. */
import type * as pg from 'libpg-query';
import type { Expression, FrameBound, SortKey, Window } from '../query.js';
import { all, as, nameFrom, strings } from './names.js';
import type { Scope } from './scope.js';

export function sortKeys(nodes: pg.Node[] | undefined, scope: Scope): SortKey<Expression>[] {
  return all('SortBy', nodes).map(({ node, sortby_dir, sortby_nulls, useOp }) => {
    let expression = scope.expression(node!);
    const operator = strings(useOp).filter((part) => part !== 'pg_catalog');
    if (operator.length > 1) {
      const construct = 'ORDER BY … USING an operator of another schema';
      expression = { kind: 'unsupported', construct, args: [expression], span: expression.span };
    }
    return {
      expression,
      descending: sortby_dir === 'SORTBY_DESC',
      ...(sortby_nulls === 'SORTBY_NULLS_FIRST' && { nulls: 'first' as const }),
      ...(sortby_nulls === 'SORTBY_NULLS_LAST' && { nulls: 'last' as const }),
      ...(useOp && { using: operator.at(-1) }),
    };
  });
}

/** The bits of PostgreSQL's frame options. A bound's bit is for the start; the next is for the end. */
const FRAME = { written: 0x1, rows: 0x4, groups: 0x8 };
const BOUNDS = [
  [0x20, 'unbounded preceding'],
  [0x80, 'unbounded following'],
  [0x200, 'current row'],
  [0x800, 'preceding'],
  [0x2000, 'following'],
] as const;
const EXCLUSIONS = [
  [0x8000, 'current row'],
  [0x10000, 'group'],
  [0x20000, 'ties'],
] as const;

function frameOf(window: pg.WindowDef, scope: Scope): Pick<Window<Expression>, 'frame'> {
  const options = window.frameOptions ?? 0;
  if (!(options & FRAME.written)) return {};
  const bound = (shift: number, offset: pg.Node | undefined): FrameBound<Expression> => ({
    kind: BOUNDS.find(([bit]) => options & (bit << shift))![1],
    ...(offset && { offset: scope.expression(offset) }),
  });
  const exclude = EXCLUSIONS.find(([bit]) => options & bit)?.[1];
  return {
    frame: {
      unit: options & FRAME.rows ? 'rows' : options & FRAME.groups ? 'groups' : 'range',
      start: bound(0, window.startOffset),
      end: bound(1, window.endOffset),
      ...(exclude && { exclude }),
    },
  };
}

/** A window may build only on those before it, and holds no window call of its own. */
function convertWindow(over: pg.WindowDef, outer: Scope): Window<Expression> {
  const scope = { ...outer, windows: [] };
  const chain = [over];
  let visible = outer.windows;
  for (let name = over.name ?? over.refname; name !== undefined; name = chain.at(-1)!.refname) {
    const index = visible.findIndex((window) => window.name === name);
    if (index < 0) {
      const span = scope.at.span(scope.at.at(over.location));
      scope.at.reject(`The window "${name}" is not defined in this query's WINDOW clause.`, span);
      break;
    }
    chain.push(visible[index]!);
    visible = visible.slice(0, index);
  }
  const partitions = chain.find((window) => window.partitionClause)?.partitionClause ?? [];
  return {
    partitionBy: partitions.map((node) => scope.expression(node)),
    orderBy: sortKeys(chain.find((window) => window.orderClause)?.orderClause, scope),
    ...frameOf((over.name !== undefined && chain[1]) || over, scope),
  };
}

/** The last token of a call, not counting operands that follow an infix such as AT TIME ZONE. */
function callEnd(call: pg.FuncCall, first: number, { at }: Scope): number {
  let last = at.nameEnd(first);
  if (call.funcformat === 'COERCE_SQL_SYNTAX') {
    if (at.text(first) === 'is') return at.find(first, 'normalized');
    if (at.text(first) === 'at') return first + 1;
    if (at.text(first) === 'collation') last++;
  }
  if (at.text(last + 1) === '(') last = at.closing(last + 1);
  if (call.agg_within_group) last = at.closing(last + 3);
  if (call.agg_filter) last = at.closing(last + 2);
  return call.over ? at.closing(last + 2) : last;
}

export function convertCall(call: pg.FuncCall, scope: Scope, near: number): Expression {
  const { at } = scope;
  const written = call.location === -1 ? undefined : at.at(call.location);
  const nodes = call.args ?? [];
  const named = nodes.map((node) => as('NamedArgExpr', node));
  const args = nodes.map((node, index) => scope.expression(named[index]?.arg ?? node, written));
  const first = written ?? (args[0] ? at.first(args[0].span) : near);
  const last = written === undefined ? first : callEnd(call, first, scope);
  return {
    kind: 'call',
    name: nameFrom(call.funcname, at.span(first, at.nameEnd(first))),
    args,
    ...(named.some(Boolean) && { argumentNames: named.map((argument) => argument?.name) }),
    ...(call.func_variadic && { variadic: true }),
    ...(call.agg_star && { star: true }),
    ...(call.agg_distinct && { distinct: true }),
    ...(call.agg_order && { orderBy: sortKeys(call.agg_order, scope) }),
    ...(call.agg_within_group && { withinGroup: true }),
    ...(call.agg_filter && { filter: scope.expression(call.agg_filter) }),
    ...(call.over && { over: convertWindow(call.over, scope) }),
    span: at.span(first, last, args),
  };
}
