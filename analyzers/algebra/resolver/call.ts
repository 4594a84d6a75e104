/** Resolves a call as a function, an aggregate, a window function or a cast. */
import { findRoutines } from '../../catalog/lookup.js';
import { engineOf, type Span } from '../../support/source.js';
import type { Call, Expression, FrameBound, SortKey, Window } from '../../syntax/query.js';
import { ref } from '../build.js';
import { castRule, functionsNamed, typeKey } from '../builtins/signatures.js';
import { isStringType } from '../builtins/stability.js';
import { builtinOf } from '../engines/functions.js';
import { fingerprint } from '../fingerprint.js';
import type { AggregateCall, Callee, Expr, ValueType } from '../model.js';
import { isUnknown, UNKNOWN } from '../types.js';
import { isUninferred, isUntyped, settle } from '../typing/coercion.js';
import { typeForm } from '../typing/forms.js';
import { resolveType } from '../typing/names.js';
import { resolveRoutine, type ResolvedCall } from '../typing/routines.js';
import { columnsUsed, returnsSet } from '../walk.js';
import { rangeNamed } from './names.js';
import {
  gatheredColumns,
  invalid,
  isOpen,
  newColumn,
  obstacle,
  unsupported,
  withoutCalls,
  type Scope,
} from './scope.js';
import { doubtOverloads, typingAt } from './typing.js';

type Resolve = (scope: Scope, expression: Expression) => Expr;
type CallSyntax = Call & { args: Expression[]; span: Span };

const sortKeys = (keys: SortKey<Expression>[], resolve: (key: Expression) => Expr) =>
  keys.map((key) => ({ ...key, expression: settle(resolve(key.expression)) }));

function resolveWindow(over: Window<Expression>, resolve: (key: Expression) => Expr): Window<Expr> {
  const bound = ({ kind, offset }: FrameBound<Expression>) => ({
    kind,
    offset: offset && resolve(offset),
  });
  const { partitionBy, orderBy, frame } = over;
  return {
    partitionBy: partitionBy.map((key) => settle(resolve(key))),
    orderBy: sortKeys(orderBy, resolve),
    frame: frame && { ...frame, start: bound(frame.start), end: bound(frame.end) },
  };
}

/** `date(x)` is a cast, where no function of that name takes exactly this argument. */
function asCast(scope: Scope, { name }: Call, args: Expr[]): Expr | undefined {
  const [arg, second] = args;
  const to = {
    ...(name.schema && { schema: name.schema }),
    name: name.name,
    modifiers: [],
    dimensions: 0,
  };
  const type = resolveType(scope, to);
  if (!arg || second || isUnknown(type) || type.category === 'composite' || isUninferred(arg)) {
    return undefined;
  }
  const method = castRule(arg.type, type)?.method;
  const viaText = isStringType(arg.type) || (isStringType(type) && !arg.type.fields);
  const trivial = isUntyped(arg) || typeKey(arg.type) === typeKey(type);
  if (!trivial && (method ? method === 'function' : !viaText)) return undefined;
  return typeForm(typingAt(scope, name.span), { kind: 'cast', to }, args);
}

function unknownRoutine(scope: Scope, call: CallSyntax, args: Expr[]): ResolvedCall {
  const { schema, name, span } = call.name;
  const defined =
    !engineOf(scope.catalog.dialect) &&
    (functionsNamed(name).length > 0 ||
      findRoutines(scope.catalog, call.name, scope.searchPath).length > 0);
  const message = defined
    ? `No known function ${name}() takes these arguments, so what it depends on is not known. Add its CREATE FUNCTION or CREATE EXTENSION to the input.`
    : `The function ${name}() is not in the input, so what it depends on is not known. Add its CREATE FUNCTION to the input.`;
  obstacle(scope, 'unknown-function', message, span);
  const callee: Callee = {
    ...(schema && { schema }),
    name,
    builtin: false,
    dependence: 'unknown',
    strict: false,
    returnsSet: false,
  };
  const aggregates = call.star || call.distinct || call.orderBy?.length || call.filter;
  const kind = aggregates ? 'aggregate' : 'function';
  return { callee, args, type: UNKNOWN, kind, exact: false, uncertain: false, overloadable: false };
}

/** Adds the call to `calls` unless it is there already, and stands for its result. */
function gather<C extends AggregateCall>(
  scope: Scope,
  calls: C[],
  call: Omit<C, 'column'> & Omit<AggregateCall, 'column'>,
  type: ValueType,
): Expr {
  const print = fingerprint(call);
  let known = calls.find(
    (each) => each.callee.name === call.callee.name && fingerprint(each) === print,
  );
  if (!known) {
    known = { ...call, column: newColumn(scope, call.callee.name, type) } as C;
    calls.push(known);
  }
  return { ...ref(known.column), span: call.span };
}

/** `count(t.*)` counts the rows that no outer join made up, and needs none of their values. */
function countedRows(scope: Scope, { name, args, distinct }: CallSyntax): Expr | undefined {
  const [arg, second] = args;
  if (name.name !== 'count' || name.schema || distinct || second || !arg || !('path' in arg)) {
    return undefined;
  }
  const range = rangeNamed(scope, arg.kind, arg.path);
  return range && !range.scalar && !isOpen(range.fields) ? range.marker() : undefined;
}

const operandsOf = ({ args, orderBy, filter }: Omit<AggregateCall, 'column'>): Expr[] => [
  ...args,
  ...orderBy.map((key) => key.expression),
  ...(filter ? [filter] : []),
];

function placeAggregate(
  scope: Scope,
  call: Omit<AggregateCall, 'column'>,
  type: ValueType,
  span: Span,
): Expr {
  const { name } = call.callee;
  const used = operandsOf(call).flatMap((operand) => [...columnsUsed(operand)]);
  const results = new Set(gatheredColumns(scope));
  if (used.some((id) => results.has(id))) {
    return invalid(
      scope,
      `${name}() cannot aggregate the result of an aggregate or a window function. Compute that one in a subquery.`,
      span,
    );
  }
  if (used.length && !used.some((id) => scope.own.has(id))) {
    return unsupported(
      scope,
      `An aggregate, ${name}(), over the columns of an outer query alone`,
      span,
    );
  }
  if (scope.aggregates) return gather(scope, scope.aggregates, call, type);
  // Columns that did not resolve may be an outer query's, where the aggregate would be allowed.
  const mayBeOuter = !used.length && call.args.length > 0 && scope.depth > 1;
  const message = `The aggregate ${name}() is not allowed here, only in the select list, HAVING and ORDER BY.`;
  return mayBeOuter
    ? obstacle(scope, 'invalid-query', message, span)
    : invalid(scope, message, span);
}

/** Within an aggregate, a column hides an alias of its name. */
function withinCall(scope: Scope, { name, args }: CallSyntax): Scope {
  const engine = engineOf(scope.catalog.dialect);
  const aggregates = engine && builtinOf(engine, name.name, args.length)?.kind === 'aggregate';
  return aggregates
    ? { ...scope, aliases: scope.aliases?.map((alias) => ({ ...alias, first: false })) }
    : scope;
}

export function resolveCall(scope: Scope, call: CallSyntax, resolve: Resolve): Expr {
  const { span, over, variadic, argumentNames } = call;
  const inner = over ? { ...scope, windows: undefined } : withinCall(scope, call);
  const counted = engineOf(scope.catalog.dialect) ? undefined : countedRows(scope, call);
  const written = counted ? [counted] : call.args.map((arg) => resolve(inner, arg));
  const orderBy = sortKeys(call.orderBy ?? [], (key) => resolve(withoutCalls(scope), key));
  const sorted = call.withinGroup ? orderBy.map((key) => key.expression) : [];
  const found = resolveRoutine(scope, call, [...written, ...sorted]);
  const cast =
    found?.exact || over || engineOf(scope.catalog.dialect)
      ? undefined
      : asCast(scope, call, written);
  if (cast) return { ...cast, span };

  const {
    callee,
    kind,
    type,
    uncertain,
    args: typed,
  } = found ?? unknownRoutine(scope, call, written);
  const args = typed.slice(0, written.length);
  if (found?.overloadable) doubtOverloads(scope, `${callee.name}()`, span);
  else if (uncertain) {
    const message = `Several functions called ${callee.name}() could be meant here. Cast the arguments to the types of the one that is.`;
    obstacle(scope, 'unknown-function', message, call.name.span);
  }
  const notation = {
    ...(argumentNames?.some(Boolean) && { argumentNames }),
    ...(variadic && { variadic }),
  };
  if (kind === 'function' && !over) return { kind: 'call', callee, ...notation, args, type, span };

  if (Object.keys(notation).length) {
    unsupported(scope, `VARIADIC or a named argument in the call of ${callee.name}()`, span);
  }
  const aggregate = {
    callee,
    args,
    distinct: call.distinct ?? false,
    orderBy,
    withinGroup: call.withinGroup ?? false,
    filter: call.filter && resolve(over ? inner : withoutCalls(scope), call.filter),
    span,
  };
  if (!over) {
    return kind === 'window'
      ? invalid(scope, `${callee.name}() is a window function, and needs an OVER clause.`, span)
      : placeAggregate(scope, aggregate, type, span);
  }
  const window = resolveWindow(over, (key) => resolve(inner, key));
  if ([...window.partitionBy, ...window.orderBy.map((key) => key.expression)].some(returnsSet)) {
    unsupported(scope, 'A set-returning function in a window definition', span);
  }
  return scope.windows
    ? gather(scope, scope.windows, { ...aggregate, over: window }, type)
    : invalid(
        scope,
        `The window function ${callee.name}() is not allowed here, only in the select list and ORDER BY.`,
        span,
      );
}

/** `t.f` and `(value).f` call `f`, if there is no such column and a function takes the row. */
export function callOnRow(
  scope: Scope,
  name: string,
  row: () => Expr,
  span: Span,
): Expr | undefined {
  const exists =
    functionsNamed(name).length || findRoutines(scope.catalog, { name }, scope.searchPath).length;
  const found = exists ? resolveRoutine(scope, { name: { name } }, [row()]) : undefined;
  if (!found) return undefined;
  const { callee, args, type, kind } = found;
  return kind === 'function'
    ? { kind: 'call', callee, args, type, span }
    : unsupported(scope, `The aggregate ${name}() written as a column`, span);
}
