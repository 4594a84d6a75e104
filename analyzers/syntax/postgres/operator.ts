/** Converts operators, and the predicates that the parser treats as such: IN, LIKE and BETWEEN. */
import type * as pg from 'libpg-query';
import type { CommonForm, Expression } from '../query.js';
import { walkExpression } from '../walk.js';
import { itemsOf, qualify, strings } from './names.js';
import type { Scope } from './scope.js';

/** BETWEEN repeats its operands, so one inside another doubles the tree. This bounds that. */
const MAX_NESTED_BETWEEN = 3;
const betweenDepths = new WeakMap<Expression, number>();

function between(kind: string, args: Expression[], span: Expression['span']): Expression {
  let depth = 0;
  const expression = (inner: Expression) => {
    depth = Math.max(depth, betweenDepths.get(inner) ?? 0);
  };
  for (const operand of args) walkExpression(operand, { expression });
  if (depth >= MAX_NESTED_BETWEEN) {
    return { kind: 'unsupported', construct: 'deeply nested BETWEEN', args: [], span };
  }
  const [value, low, high] = args as [Expression, Expression, Expression];
  const negated = kind.includes('NOT');
  const compare = (operator: string, bound: Expression): Expression => ({
    kind: 'operator',
    operator,
    args: [value, bound],
    span,
  });
  const range = (from: Expression, to: Expression): Expression =>
    negated
      ? { kind: 'or', args: [compare('<', from), compare('>', to)], span }
      : { kind: 'and', args: [compare('>=', from), compare('<=', to)], span };
  const result: Expression = kind.endsWith('SYM')
    ? { kind: negated ? 'and' : 'or', args: [range(low, high), range(high, low)], span }
    : range(low, high);
  betweenDepths.set(result, depth + 1);
  return result;
}

function formOf({ kind, name }: pg.A_Expr): CommonForm {
  const { schema, name: operator } = qualify(strings(name));
  const named = schema === undefined ? { operator } : { schema, operator };
  switch (kind) {
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      return { kind: 'quantified', ...named, quantifier: kind === 'AEXPR_OP_ANY' ? 'any' : 'all' };
    case 'AEXPR_DISTINCT':
    case 'AEXPR_NOT_DISTINCT':
      return { kind: 'distinct-from', negated: kind === 'AEXPR_NOT_DISTINCT' };
    case 'AEXPR_NULLIF':
      return { kind: 'conditional', name: 'nullif' };
    case 'AEXPR_IN':
      return { kind: 'in-list', negated: operator === '<>' };
    default:
      return { kind: 'operator', ...named };
  }
}

export function convertOperator(node: pg.A_Expr, scope: Scope): Expression {
  const { kind = 'AEXPR_OP', lexpr, rexpr } = node;
  const token = scope.at.at(node.location);
  const args = lexpr ? [scope.expression(lexpr, token)] : [];
  for (const operand of 'List' in rexpr! ? itemsOf(rexpr) : [rexpr!]) {
    args.push(scope.expression(operand, token));
  }
  const span = scope.at.span(token, token, args);
  return kind.includes('BETWEEN')
    ? between(kind, args, span)
    : Object.assign(formOf(node), { args, span });
}
