/** Reads ORDER BY keys as a ranking function over a join core's variables. */
import type { JoinCore } from '../../algebra/core.js';
import { dependenceOf } from '../../algebra/effects.js';
import type { Expr } from '../../algebra/model.js';
import { builtinName, isInteger } from '../../algebra/types.js';
import { columnsUsed, subexprs, subqueriesIn } from '../../algebra/walk.js';
import type { Variable } from '../query.js';
import { unknown, type Unknown } from './unknown.js';

/** A weight: some function of these variables. */
export interface Term {
  variables: Variable[];
  /** It is one variable's value, perhaps scaled, so the data can make it anything. */
  plain: boolean;
}

/** A single term is a sum of one. */
export interface RankingKey {
  combine: 'sum' | 'min' | 'max';
  terms: Term[];
}

/** Compared lexicographically. */
export type Ranking = RankingKey[];

/** The variables that an expression reads, or undefined if it reads anything but the atoms. */
export function variablesIn(core: JoinCore, expr: Expr): Variable[] | undefined {
  const columns = core.atoms.flatMap((atom) => atom.columns);
  const used = [...columnsUsed(expr)].map((id) => columns.find(({ column }) => column.id === id));
  if (used.some((entry) => !entry?.variable && !entry?.constant)) return undefined;
  return [...new Set(used.flatMap((entry) => entry?.variable ?? []))];
}

const isFractional = ({ type }: Expr): boolean =>
  ['numeric', 'float4', 'float8'].includes(builtinName(type) ?? '');
const isNumber = (expr: Expr): boolean => isInteger(expr.type) || isFractional(expr);
const isFactor = (expr: Expr): boolean =>
  expr.kind === 'literal' && expr.literal === 'number' && Number(expr.value) !== 0;

/** The operands that add up to `expr`, leaving out signs and constant factors. */
function summands(expr: Expr): Expr[] {
  if (!isNumber(expr) || !expr.args.every(isNumber)) return [expr];
  // A cast to an integer or to a fixed scale rounds, and a rounded sum is no sum.
  const widens = expr.kind === 'cast' && isFractional(expr) && !expr.to.modifiers.length;
  const operator = expr.kind === 'operator' && !expr.schema ? expr.operator : undefined;
  if (widens || operator === '+' || operator === '-') return expr.args.flatMap(summands);
  const [left, right] = expr.args;
  if (!left || !right) return [expr];
  if (operator === '*' && isFactor(left)) return summands(right);
  const scales = operator === '*' || (operator === '/' && isFractional(expr));
  return scales && isFactor(right) ? summands(left) : [expr];
}

function extremes(expr: Expr, name: string): Expr[] {
  return expr.kind === 'conditional' && expr.name === name
    ? expr.args.flatMap((arg) => extremes(arg, name))
    : [expr];
}

function keyOf(core: JoinCore, expr: Expr): RankingKey {
  const extreme = expr.kind === 'conditional' && ['greatest', 'least'].includes(expr.name);
  const terms = (extreme ? extremes(expr, expr.name) : summands(expr))
    .map((part) => ({ variables: variablesIn(core, part) ?? [], plain: part.kind === 'column' }))
    .filter((term) => term.variables.length);
  return { combine: extreme ? (expr.name === 'least' ? 'min' : 'max') : 'sum', terms };
}

const fields = (expr: Expr): Expr[] => (expr.kind === 'row' ? expr.args.flatMap(fields) : [expr]);

export function rankingOf(core: JoinCore, keys: Expr[]): Ranking | Unknown {
  for (const key of keys) {
    if (subqueriesIn(key).length) return unknown('The order depends on a subquery.');
    const opaque = subexprs(key).some((part) => part.kind === 'call' && part.callee.returnsSet);
    if (opaque || ['volatile', 'unknown'].includes(dependenceOf(key))) {
      return unknown('The order calls a function that may not give one fixed value for each row.');
    }
    if (!variablesIn(core, key)) {
      return unknown('The order depends on an aggregate or another value from outside the join.');
    }
  }
  return keys
    .flatMap(fields)
    .map((key) => keyOf(core, key))
    .filter((key) => key.terms.length);
}
