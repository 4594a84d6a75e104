/** The operators that an expression applies, also those that its syntax only implies. */
import { ref } from '../build.js';
import { isUntyped } from './coercion.js';
import type { Expr } from '../model.js';
import { elementType, UNKNOWN } from '../types.js';
import { columnsOf } from '../walk.js';

export interface Application {
  operator: string;
  schema?: string;
  args: Expr[];
}

/** Stands for any one element of an array. */
export const elementOfArray = (array: Expr): Expr =>
  isUntyped(array)
    ? array
    : {
        kind: 'unresolved',
        args: [],
        type: array.type.dimensions ? elementType(array.type) : UNKNOWN,
      };

function fieldsCompared(expr: Expr): Expr[] | undefined {
  if (expr.kind === 'subquery' && expr.mode === 'scalar') return columnsOf(expr.query).map(ref);
  return expr.kind === 'row' ? expr.args : undefined;
}

/** Two row constructors are compared field by field. */
function applied(operator: string, schema: string | undefined, args: Expr[]): Application[] {
  const [left, right] = args;
  const others = right && fieldsCompared(right);
  if (left?.kind !== 'row' || left.args.length !== others?.length) {
    return [{ operator, schema, args }];
  }
  return left.args.map((field, i) => ({ operator, schema, args: [field, others[i]!] }));
}

/** Those of the topmost operation alone: its own operator, or the `=` within IN, CASE or NULLIF. */
export function comparisonsIn(expr: Expr): Application[] {
  const [first, ...rest] = expr.args;
  const against = (others: Expr[], operator = '=') =>
    others.flatMap((other) => applied(operator, undefined, [first!, other]));
  switch (expr.kind) {
    case 'operator':
      return applied(expr.operator, expr.schema, expr.args);
    case 'quantified':
      return applied(expr.operator, expr.schema, [first!, elementOfArray(rest[0]!)]);
    case 'distinct-from':
      return against(rest);
    case 'in-list':
      return against(rest, expr.negated ? '<>' : '=');
    case 'conditional':
      return expr.name === 'nullif' ? against(rest) : [];
    case 'case':
      return expr.hasOperand ? against(rest.slice(0, -1).filter((_, i) => i % 2 === 0)) : [];
    case 'subquery': {
      const columns = columnsOf(expr.query);
      return expr.args.flatMap((arg, i) =>
        columns[i] ? [{ operator: expr.operator ?? '=', args: [arg, ref(columns[i])] }] : [],
      );
    }
    default:
      return [];
  }
}
