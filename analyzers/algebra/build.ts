/** Constructors for expressions and operators, for code that makes algebra of its own. */
import type { JoinType, TypeName } from '../syntax/query.js';
import type { Column, Expr, Output, Relation, ValueType } from './model.js';
import { BOOLEAN, builtinType, UNKNOWN, words } from './types.js';
import { conjuncts } from './walk.js';

export const ref = ({ id, type }: Column): Expr => ({ kind: 'column', id, type, args: [] });

/** The type that PostgreSQL gives a number written this way. */
export function numberType(text: string): ValueType {
  const digits = text.replaceAll('_', '');
  const whole = /^([-+]?)(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.exec(digits);
  if (whole) {
    const value = BigInt(whole[2]!) * (whole[1] === '-' ? -1n : 1n);
    if (BigInt.asIntN(32, value) === value) return builtinType('int4');
    if (BigInt.asIntN(64, value) === value) return builtinType('int8');
    return scaledNumeric(0);
  }
  const decimal = /^[-+]?\d*\.(\d*)$/.exec(digits);
  return decimal ? scaledNumeric(decimal[1]!.length) : builtinType('numeric');
}

/** A computed `numeric` whose values have `scale` decimals. Its precision is the widest there is. */
export const scaledNumeric = (scale: number | undefined): ValueType =>
  builtinType('numeric', scale === undefined || scale > 500 ? [] : ['1000', String(scale)]);

/** NULL and strings have no type of their own, as in SQL. */
export function literal(value: null | boolean | number | string): Expr {
  const text = String(value);
  const of = (literal: 'null' | 'boolean' | 'string' | 'number', type: Expr['type']): Expr => ({
    kind: 'literal',
    value: text,
    args: [],
    literal,
    type,
  });
  if (value === null) return of('null', UNKNOWN);
  if (typeof value === 'boolean') return of('boolean', BOOLEAN);
  return typeof value === 'string' ? of('string', UNKNOWN) : of('number', numberType(text));
}

export const TRUE = literal(true);

export function and(exprs: Expr[]): Expr {
  const args = exprs.flatMap(conjuncts);
  return args.length > 1 ? { kind: 'and', args, type: BOOLEAN } : (args[0] ?? TRUE);
}

export const or = (args: Expr[]): Expr =>
  args.length > 1 ? { kind: 'or', args, type: BOOLEAN } : (args[0] ?? literal(false));

export const not = (expr: Expr): Expr => ({ kind: 'not', args: [expr], type: BOOLEAN });

export const COMPARISONS = words('= <> < <= > >=');

/** A comparison is boolean. Any other result is left unknown. */
export const operator = (name: string, ...args: Expr[]): Expr => ({
  kind: 'operator',
  operator: name,
  args,
  type: COMPARISONS.has(name) ? BOOLEAN : UNKNOWN,
});

export const isNull = (expr: Expr, negated = false): Expr => ({
  kind: 'is',
  test: 'null',
  negated,
  args: [expr],
  type: BOOLEAN,
});

export const cast = (expr: Expr, to: TypeName): Expr => ({
  kind: 'cast',
  to,
  args: [expr],
  type: to,
});

/** A call of an immutable built-in function. It is not assumed to be strict. */
export const call = (name: string, args: Expr[], type: ValueType): Expr => ({
  kind: 'call',
  callee: { name, builtin: true, dependence: 'none', strict: false, returnsSet: false },
  args,
  type,
});

/** The input itself if there is nothing to test. */
export function filter(input: Relation, predicates: Expr[]): Relation {
  const predicate = and(predicates);
  return predicate === TRUE ? input : { kind: 'filter', input, predicate };
}

export const project = (input: Relation, outputs: Output[]): Relation => ({
  kind: 'project',
  input,
  outputs,
});

export const pass = (column: Column): Output => ({ column, expr: ref(column) });

export const join = (
  type: JoinType,
  left: Relation,
  right: Relation,
  predicates: Expr[],
): Relation => ({ kind: 'join', type, left, right, on: and(predicates) });
