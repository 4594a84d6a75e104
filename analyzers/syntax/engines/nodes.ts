/** Constructors for the expressions that several rules make. */
import type { Span } from '../../support/source.js';
import type { Expression, LiteralKind } from '../query.js';

export const literal = (kind: LiteralKind, value: string, span: Span): Expression => ({
  kind: 'literal',
  literal: kind,
  value,
  args: [],
  span,
});

export const template = (name: string, parts: string[], args: Expression[], span: Span) =>
  ({ kind: 'template', name, parts, args, span }) satisfies Expression;

export const call = (name: string, args: Expression[], span: Span): Expression => ({
  kind: 'call',
  name: { name, span },
  args,
  span,
});

export const negate = (operand: Expression, span = operand.span): Expression => ({
  kind: 'not',
  args: [operand],
  span,
});

export const unsupported = (construct: string, span: Span): Expression => ({
  kind: 'unsupported',
  construct,
  args: [],
  span,
});

export interface Interval {
  amount: Expression;
  unit: string;
}

/** `date + INTERVAL n DAY`, which is also how MariaDB prints DATE_ADD. */
export const shifted = (date: Expression, sign: string, { amount, unit }: Interval, span: Span) =>
  template('date_add', ['(', ` ${sign} INTERVAL `, ` ${unit})`], [date, amount], span);
