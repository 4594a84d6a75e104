/** Resolves an expression. Aggregate and window calls move to the scope, and leave a column behind. */
import { engineOf, type Span } from '../../support/source.js';
import type { Expression } from '../../syntax/query.js';
import { ref } from '../build.js';
import { computed, withCollation } from '../engines/types.js';
import type { Expr } from '../model.js';
import { arrayType, BOOLEAN, builtinType, isUnknown, UNKNOWN } from '../types.js';
import { applyOperator, typeForm } from '../typing/forms.js';
import { callOnRow, resolveCall } from './call.js';
import {
  aliasNamed,
  expandStar,
  isColumnName,
  pick,
  rangeNamed,
  requireRange,
  resolveName,
  restField,
} from './names.js';
import {
  invalid,
  isOpen,
  MAX_SIZE,
  newColumn,
  problem,
  unresolved,
  unsupported,
  withoutCalls,
  type Field,
  type Scope,
} from './scope.js';
import { typingAt } from './typing.js';
import { wholeRow } from './whole-row.js';

type Subquery = Extract<Expression, { kind: 'subquery' }>;

function resolveSubquery(scope: Scope, subquery: Subquery, width?: number): Expr {
  const { mode, operator, span } = subquery;
  const { relation, fields } = scope.resolution.query(subquery.query, scope);
  const written = subquery.args.map((arg) => resolveExpression(scope, arg));
  const left =
    written.length === 1 && fields.length > 1 && written[0]!.kind === 'row'
      ? written[0]!.args
      : written;
  const expected = width ?? (left.length || 1);
  if (mode !== 'exists' && fields.length !== expected) {
    const message = `This subquery must return ${expected === 1 ? 'one column' : `${expected} columns`}, and returns ${fields.length}.`;
    return isOpen(fields) || left.some((arg) => arg.kind === 'unresolved')
      ? unresolved(span)
      : invalid(scope, message, span);
  }
  const args = left.map((arg, i) => {
    const pair = [arg, ref(fields[i]!.column)];
    return applyOperator(typingAt(scope, span), { operator: operator ?? '=' }, pair).args[0]!;
  });
  const value = expected === 1 ? (fields[0]?.column.type ?? UNKNOWN) : builtinType('record');
  const engine = engineOf(scope.catalog.dialect);
  const truth = engine ? computed(engine, 'bool') : BOOLEAN;
  // SQLite keeps the affinity of a subquery's column, but not its collation.
  const scalar = engine === 'sqlite' ? withCollation(value, undefined) : value;
  const type = mode === 'scalar' ? scalar : mode === 'array' ? arrayType(value) : truth;
  return {
    kind: 'subquery',
    mode,
    ...(operator && { operator }),
    query: relation,
    args,
    type,
    span,
  };
}

/** The columns that `*`, `t.*` or `(value).*` stands for; nothing for any other expression. */
export function expand(scope: Scope, expression: Expression): Field[] | undefined {
  const { span, args } = expression;
  const [operand] = args;
  if (expression.kind === 'star') return expandStar(scope, expression.path, span);
  if (expression.kind !== 'unsupported' || expression.construct !== '(…).*' || !operand)
    return undefined;
  const range = 'path' in operand ? rangeNamed(scope, operand.kind, operand.path) : undefined;
  if (range && !range.scalar) return range.fields;
  const value = resolveExpression(scope, operand);
  if (!value.type.fields || value.type.dimensions) {
    unsupported(scope, '.* on a value whose fields are not known', span);
    return [restField(span)];
  }
  // Each field gets its own copy, so that no subquery's columns occur twice.
  return value.type.fields.map(({ name, type }, i) => ({
    name,
    expr: {
      kind: 'field',
      field: name,
      args: [i ? resolveExpression(scope, operand) : value],
      type,
      span,
    },
  }));
}

function resolveField(scope: Scope, field: string, operand: Expression, span: Span): Expr {
  const range = 'path' in operand ? rangeNamed(scope, operand.kind, operand.path) : undefined;
  const column = range && !range.scalar ? pick(scope, range.fields, field, span) : undefined;
  if (column) return column;
  const value = resolveExpression(scope, operand);
  const { fields, dimensions } = value.type;
  const access = typeForm(typingAt(scope, span), { kind: 'field', field }, [value]);
  if (!dimensions && fields?.some(({ name }) => name === field)) return { ...access, span };
  const called = isUnknown(value.type) ? undefined : callOnRow(scope, field, () => value, span);
  if (called) return called;
  return fields
    ? problem(scope, 'unknown-column', `This value has no field "${field}".`, span)
    : { ...access, span };
}

function resolveOperands(scope: Scope, expression: Expression): Expr[] {
  const [left, right] = expression.args;
  if (expression.kind === 'row') {
    return expression.args.flatMap(
      (arg) => expand(scope, arg)?.map(({ expr }) => expr) ?? resolveExpression(scope, arg),
    );
  }
  const comparesRow = expression.kind === 'operator' && left?.kind === 'row';
  if (comparesRow && right?.kind === 'subquery' && right.mode === 'scalar') {
    const row = resolveExpression(scope, left);
    return [row, resolveSubquery(scope, right, row.args.length)];
  }
  return expression.args.map((arg) => resolveExpression(scope, arg));
}

function resolveReference(
  scope: Scope,
  { path, orString, span }: Extract<Expression, { kind: 'name' }>,
): Expr {
  if (!engineOf(scope.catalog.dialect)) {
    return resolveName(scope, path, span, (name, row) => callOnRow(scope, name, row, span));
  }
  const value = path[0]!;
  const alias = path.length === 1 ? aliasNamed(scope, value) : undefined;
  if (alias) {
    // Subqueries that each use an alias twice would double the work at every level.
    if (scope.resolution.size > MAX_SIZE)
      return unsupported(scope, 'So many uses of aliases', span);
    return { ...resolveExpression(...alias), span };
  }
  return orString && !isColumnName(scope, value)
    ? resolveExpression(scope, { kind: 'literal', literal: 'string', value, args: [], span })
    : resolveName(scope, path, span, () => undefined);
}

export function resolveExpression(scope: Scope, expression: Expression): Expr {
  const { span } = expression;
  scope.resolution.size++;
  switch (expression.kind) {
    case 'name':
      return resolveReference(scope, expression);
    case 'star': {
      if (!expression.path.length) return unsupported(scope, '* within an expression', span);
      const range = requireRange(scope, expression.path, span);
      return range ? wholeRow(scope, range, span) : unresolved(span);
    }
    case 'field':
      return resolveField(scope, expression.field, expression.args[0]!, span);
    case 'call':
      return resolveCall(scope, expression, resolveExpression);
    case 'subquery':
      return resolveSubquery(scope, expression);
    case 'grouping': {
      const args = expression.args.map((arg) => resolveExpression(withoutCalls(scope), arg));
      if (!scope.groupings) return unsupported(scope, 'GROUPING in this place', span);
      const column = newColumn(scope, 'grouping', builtinType('int4'));
      scope.groupings.push({ column, args, span });
      return { ...ref(column), span };
    }
    case 'unsupported':
      return unsupported(scope, expression.construct, span);
    default:
      return {
        ...typeForm(typingAt(scope, span), expression, resolveOperands(scope, expression)),
        span,
      };
  }
}
