/**
 * Multiplies an aggregate's argument out, so that each factor can be summed within its own table.
 *
 *     sum((r.a + s.b) * t.c)  =  sum(r.a * t.c) + sum(s.b * t.c)
 */
import type { Expr } from '../../algebra/model.js';
import { builtinName, words } from '../../algebra/types.js';

export interface Monomial {
  negated: boolean;
  values: Expr[];
}

const MOST_MONOMIALS = 32;
const NUMBERS = words('int2 int4 int8 float4 float8 numeric');

export const isNumber = ({ type }: Pick<Expr, 'type'>): boolean =>
  NUMBERS.has(builtinName(type) ?? '');

const negate = (monomials: Monomial[]): Monomial[] =>
  monomials.map(({ negated, values }) => ({ negated: !negated, values }));

/** `isLocal` tells the expressions that one table can compute, which are left whole. */
export function monomialsOf(expr: Expr, isLocal: (expr: Expr) => boolean): Monomial[] {
  const whole = [{ negated: false, values: [expr] }];
  const splits = expr.kind === 'operator' && !expr.schema && /^[-+*]$/.test(expr.operator);
  if (!splits || isLocal(expr) || !expr.args.every(isNumber)) return whole;
  const [left = [], right] = expr.args.map((arg) => monomialsOf(arg, isLocal));
  if (!right) return expr.operator === '-' ? negate(left) : left;
  const monomials =
    expr.operator === '*'
      ? left.flatMap((a) =>
          right.map((b) => ({
            negated: a.negated !== b.negated,
            values: [...a.values, ...b.values],
          })),
        )
      : [...left, ...(expr.operator === '-' ? negate(right) : right)];
  return monomials.length > MOST_MONOMIALS ? whole : monomials;
}
