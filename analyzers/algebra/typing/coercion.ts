/** PostgreSQL's implicit conversions, and the common type of UNION, CASE and their kin. */
import { cast, scaledNumeric } from '../build.js';
import { castRule, categoryOf, isPreferred, typeKey } from '../builtins/signatures.js';
import { castEffect, isStringType } from '../builtins/stability.js';
import { asCommon, asCondition, commonEngineType } from '../engines/types.js';
import type { Expr, ValueType } from '../model.js';
import { builtinName, builtinType, elementType, isUnknown, scaleOf, UNKNOWN } from '../types.js';

export const TEXT = builtinType('text');

/** A quoted literal or NULL, whose type its surroundings decide. */
export const isUntyped = (expr: Expr): boolean => expr.kind === 'literal' && isUnknown(expr.type);

export const isNullLiteral = (expr: Expr): boolean =>
  expr.kind === 'cast'
    ? isNullLiteral(expr.args[0]!)
    : expr.kind === 'literal' && expr.literal === 'null';

/** The type of an expression has not been inferred, though PostgreSQL knows it. */
export const isUninferred = (expr: Expr): boolean => isUnknown(expr.type) && !isUntyped(expr);

/** The type without what it says of particular values: modifiers and collation. */
export function bareType(type: ValueType): ValueType {
  const bare = { ...type, modifiers: [] };
  delete bare.collation;
  delete bare.nondeterministic;
  return bare;
}

export function coercesImplicitly(from: ValueType, to: ValueType): boolean {
  if (typeKey(from) === typeKey(to)) return true;
  const rule = castRule(from, to);
  if (rule) return rule.implicit;
  if (from.dimensions && to.dimensions) {
    return coercesImplicitly(elementType(from), elementType(to));
  }
  const isRow = (a: ValueType, b: ValueType) => typeKey(a) === 'record' && categoryOf(b) === 'C';
  return isRow(from, to) || isRow(to, from);
}

/** The type that all of `types` convert to, without modifiers. */
export function widestType(types: ValueType[]): ValueType | undefined {
  let [widest] = types;
  if (!widest) return TEXT;
  for (const type of types) {
    if (isUnknown(type) || categoryOf(type) !== categoryOf(widest)) return undefined;
    const widens = coercesImplicitly(widest, type) && !coercesImplicitly(type, widest);
    if (widens && !isPreferred(widest)) widest = type;
  }
  const chosen = bareType(widest);
  if (!types.every((type) => coercesImplicitly(type, chosen))) return undefined;
  const shapes = new Set(types.map((type) => JSON.stringify(type.fields)));
  if (shapes.size > 1 && !chosen.category) delete chosen.fields;
  return chosen;
}

const collationOf = (type: ValueType): string | undefined =>
  type.collation ?? (type.name === 'name' && !type.category ? 'C' : undefined);

const isCollatable = (type: ValueType): boolean => isStringType(elementType(type));

const hasExplicitCollation = (expr: Expr): boolean =>
  isCollatable(expr.type) &&
  (expr.kind === 'collate' || (expr.kind !== 'subquery' && expr.args.some(hasExplicitCollation)));

/** Gives a result the collation that its arguments pass on. */
export function withCollation(type: ValueType, args: Expr[]): ValueType {
  if (!isCollatable(type)) return type;
  const explicit = args.filter(hasExplicitCollation);
  const sources = explicit.length ? explicit : args;
  const [collation, rival] = new Set(sources.flatMap((arg) => collationOf(arg.type) ?? []));
  if (rival !== undefined) return UNKNOWN;
  if (collation === undefined) return type;
  const loose = sources.some((arg) => arg.type.nondeterministic);
  return { ...type, collation, ...(loose && { nondeterministic: true }) };
}

/** The type of a value that is one of `exprs`. It keeps the modifiers that all of them obey. */
export function commonType(exprs: Expr[]): ValueType {
  const engine = exprs.find(({ type }) => type.engine)?.type.engine;
  if (engine) return commonEngineType(engine, exprs);
  const type = widestType(exprs.filter((expr) => !isUntyped(expr)).map((expr) => expr.type));
  if (!type) return UNKNOWN;
  const values = exprs.filter((expr) => !isNullLiteral(expr)).map((expr) => expr.type);
  const [first] = values;
  const agree = (trait: (each: ValueType) => unknown) => new Set(values.map(trait)).size === 1;
  if (first && agree((each) => `${typeKey(each)} ${each.modifiers.join()}`)) {
    if (typeKey(first) === typeKey(type)) {
      return withCollation({ ...type, modifiers: first.modifiers }, exprs);
    }
  }
  const scaled = first && builtinName(type) === 'numeric' && agree(scaleOf);
  return scaled ? scaledNumeric(scaleOf(first)) : withCollation(type, exprs);
}

/** The type of `expr` once it is cast to `to`. */
export function castType(expr: Expr, to: ValueType): ValueType {
  if (to.collation) return to;
  if (builtinName(to) === 'numeric' && !to.modifiers.length)
    return scaledNumeric(scaleOf(expr.type));
  return withCollation(to, [expr]);
}

/** Converts to `type` with a cast, unless the expression has that type wherever it stands. */
export function convert(expr: Expr, type: ValueType): Expr {
  if (type.engine) return asCommon(expr, type);
  const settled = expr.kind !== 'literal' || !['null', 'string'].includes(expr.literal);
  if (isUnknown(type) || isUninferred(expr) || type.name === 'record') return expr;
  if (settled && typeKey(expr.type) === typeKey(type)) return expr;
  const { schema, name, dimensions } = type;
  const operand = isUntyped(expr) ? { ...expr, type: bareType(type) } : expr;
  return {
    ...cast(operand, { ...(schema && { schema }), name, modifiers: [], dimensions }),
    type: castType(expr, bareType(type)),
    span: expr.span,
  };
}

/**
 * Records that PostgreSQL will convert an operand by itself. A literal learns its type, and a
 * conversion that depends on settings is spelled out, so that `effects.ts` sees both.
 */
export function coerce(expr: Expr, type: ValueType): Expr {
  const { engine } = expr.type;
  if (engine) return type.name === 'bool' ? asCondition(engine, expr) : expr;
  if (isUnknown(type) || isUninferred(expr) || type.name === 'record') return expr;
  if (isUntyped(expr)) return { ...expr, type: bareType(type) };
  return castEffect(expr.type, type).dependence === 'none' ? expr : convert(expr, type);
}

/** A literal that becomes a column is text. The cast lets the expression move without changing. */
export const settle = (expr: Expr): Expr => (isUntyped(expr) ? convert(expr, TEXT) : expr);
