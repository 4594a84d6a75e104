/**
 * The modifiers that a built-in's result is sure to obey, though its declared type has none.
 * `numeric(10, 2) * int4` has two decimals, and so has the sum of such products.
 */
import { scaledNumeric } from '../build.js';
import { BUILTIN, typeKey } from '../builtins/signatures.js';
import type { Expr, ValueType } from '../model.js';
import { builtinName, elementType, scaleOf, words } from '../types.js';
import { withCollation } from './coercion.js';
import type { Match } from './overloads.js';

/** These return their first argument's values, or gather them, or take them apart. */
const SELECTING = words(`min max any_value mode first_value last_value nth_value lag lead
  array_agg unnest`);

function resultScale(name: string, args: Expr[]): number | undefined {
  const scales = args.map((arg) => scaleOf(arg.type));
  if (!scales.every((scale) => scale !== undefined)) return undefined;
  const digits = args[1];
  switch (name) {
    case '+':
    case '-':
    case '@':
    case '%':
    case 'mod':
    case 'abs':
    case 'sum':
      return Math.max(...scales);
    case '*':
      return scales[0]! + scales[1]!;
    case 'ceil':
    case 'ceiling':
    case 'floor':
    case 'round':
    case 'trunc':
      if (!digits) return 0;
      return digits.kind === 'literal' && /^-?\d+$/.test(digits.value)
        ? Math.max(0, Number(digits.value))
        : undefined;
    default:
      return undefined;
  }
}

export function resultType({ signature, returns }: Match, args: Expr[]): ValueType {
  const { name, owner } = signature;
  const source = args[0]?.type;
  if (owner !== BUILTIN || !source) return withCollation(returns, args);
  const hasDefault = args.length > 2;
  if (SELECTING.has(name) && !hasDefault) {
    const kept = typeKey(elementType(source)) === typeKey(elementType(returns));
    return withCollation(kept ? { ...returns, modifiers: source.modifiers } : returns, args);
  }
  return builtinName(returns) === 'numeric'
    ? scaledNumeric(resultScale(name, args))
    : withCollation(returns, args);
}
