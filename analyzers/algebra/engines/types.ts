/** The types of MySQL's and SQLite's values: of columns, of literals, and of choices between several. */
import type { Engine } from '../../support/source.js';
import type { TypeName } from '../../syntax/query.js';
import { numberType, scaledNumeric } from '../build.js';
import type { Expr, ValueType } from '../model.js';
import { builtinType, comparesPlainly, isInteger, isNumber, isUnknown, scaleOf } from '../types.js';

/** Stands in for the collation of MySQL's literals, which is the session's. */
export const CONNECTION = '(connection)';

/** All of MySQL's other collations ignore case, accents or trailing spaces. */
const EXACT_COLLATION = /^binary$|_(?:nopad|0900)_bin$/;

export function withCollation(type: ValueType, collation: string | undefined): ValueType {
  const plain = { ...type };
  delete plain.collation;
  delete plain.nondeterministic;
  if (collation === undefined || (type.engine === 'sqlite' && collation === 'binary')) return plain;
  return {
    ...plain,
    collation,
    ...(!EXACT_COLLATION.test(collation) && { nondeterministic: true }),
  };
}

/** A computed value. SQLite's may always be of another storage class than its operands suggest. */
export function computed(engine: Engine, name: string): ValueType {
  const type = { ...builtinType(name), engine };
  if (engine === 'sqlite') return name === 'bool' ? type : { ...type, loose: true };
  return name === 'text' ? withCollation(type, CONNECTION) : type;
}

export const decimal = (scale: number | undefined): ValueType => ({
  ...scaledNumeric(scale !== undefined && scale <= 30 ? scale : undefined),
  engine: 'mysql',
});

export function declared(engine: Engine, type: TypeName, collation?: string): ValueType {
  return isUnknown(type) ? computed(engine, 'any') : withCollation({ ...type, engine }, collation);
}

/** The same values, once they are no longer a table's column. */
export function detached(type: ValueType): ValueType {
  const copy = { ...type };
  delete copy.native;
  return type.engine === 'sqlite' ? withCollation(copy, undefined) : copy;
}

export function literalType(
  engine: Engine,
  { literal, value }: { literal: string; value: string },
): ValueType {
  if (literal !== 'number') {
    return computed(engine, literal === 'string' ? 'text' : literal === 'boolean' ? 'bool' : 'any');
  }
  const exact = numberType(value);
  if (engine === 'sqlite') return { ...builtinType(isInteger(exact) ? 'int8' : 'float8'), engine };
  return /e/i.test(value) ? computed(engine, 'float8') : { ...exact, engine };
}

export const isNull = (expr: Expr): boolean => expr.kind === 'literal' && expr.literal === 'null';

/** Its collation gives way to that of any column. */
const isCoercible = (expr: Expr): boolean =>
  expr.type.name !== 'text' ||
  (/^(?:literal|call|case|conditional)$/.test(expr.kind) && expr.args.every(isCoercible));

/** The type of a MySQL string that is made from these. */
export function stringFrom(exprs: Expr[]): ValueType {
  const given = exprs.filter((expr) => !isNull(expr));
  if (given.some(({ type }) => type.name === 'any' && !type.native?.startsWith('year')))
    return computed('mysql', 'any');
  if (given.some(({ type }) => type.name === 'bytea')) return computed('mysql', 'bytea');
  const [collation = CONNECTION, rival] = new Set(
    given.flatMap((expr) => (isCoercible(expr) ? [] : (expr.type.collation ?? []))),
  );
  return rival ? computed('mysql', 'any') : withCollation(computed('mysql', 'text'), collation);
}

const isWhole = (type: ValueType): boolean => isInteger(type) || type.name === 'bool';

function commonNumber(engine: Engine, types: ValueType[]): ValueType {
  const some = (name: RegExp) => types.some((type) => name.test(type.name));
  if (types.every(isWhole)) {
    const unsigned = types.filter((type) => type.unsigned);
    if (unsigned.length === types.length) return { ...computed(engine, 'int8'), unsigned: true };
    return unsigned.some(({ name }) => name === 'int8') ? decimal(0) : computed(engine, 'int8');
  }
  if (engine === 'sqlite') return computed(engine, some(/int|numeric|bool/) ? 'numeric' : 'float8');
  if (some(/float/)) return computed(engine, 'float8');
  const scales = types.map((type) => (isWhole(type) ? 0 : (scaleOf(type) ?? NaN)));
  return decimal(Math.max(...scales));
}

/** The type of a value that is one of `exprs`. */
export function commonEngineType(engine: Engine, exprs: Expr[]): ValueType {
  const types = exprs.filter((expr) => !isNull(expr)).map(({ type }) => type);
  const [first] = types;
  if (!first) return computed(engine, 'any');
  if (types.every(({ name }) => name === 'bool')) return first;
  if (types.every((type) => isNumber(type) || isWhole(type))) {
    const isCollated = types.some(({ collation }) => collation);
    return isCollated ? computed(engine, 'any') : commonNumber(engine, types);
  }
  if (engine === 'mysql' && types.some(({ name }) => name === 'text')) return stringFrom(exprs);
  const agree = types.every(
    (type) => type.name === first.name && type.collation === first.collation,
  );
  return agree ? withCollation(detached(first), first.collation) : computed(engine, 'any');
}

/**
 * Hides an operand that the engine reinterprets, so that no analysis takes it at face value.
 * It prints as the operand alone.
 */
export const marked = (name: 'converted' | 'truth', expr: Expr, type: ValueType): Expr => ({
  kind: 'template',
  name,
  parts: ['', ''],
  args: [expr],
  type,
  span: expr.span,
});

/** Any number but 0 is true, so a condition on one does not fix its value. */
export const asCondition = (engine: Engine, expr: Expr): Expr =>
  expr.type.name === 'bool' || isNull(expr)
    ? expr
    : marked('truth', expr, computed(engine, 'bool'));

/** One side of a UNION as the common type. Distinct values may become equal on the way. */
export function asCommon(expr: Expr, type: ValueType): Expr {
  if (isNull(expr) || comparesPlainly(expr.type, type)) return expr;
  const isText = expr.kind === 'literal' && expr.literal === 'string' && type.name === 'text';
  return isText ? { ...expr, type } : marked('converted', expr, type);
}
