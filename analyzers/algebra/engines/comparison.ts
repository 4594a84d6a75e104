/**
 * What a comparison does to a literal. Between other operands the types tell whether it is plain,
 * but the analyses take a literal to mean what it would in PostgreSQL.
 */
import type { Engine } from '../../support/source.js';
import type { Expr, ValueType } from '../model.js';
import { isNumber } from '../types.js';
import { computed, detached, literalType, marked, withCollation } from './types.js';

const DAY = /^\d{4}-\d\d-\d\d$/;
const MOMENT = /^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?$/;

/** Whether the values that equal the literal all equal each other, and no other literal stands for it. */
function isFaithful(
  engine: Engine,
  { literal, value }: { literal: string; value: string },
  other: ValueType,
): boolean {
  if (other.name === 'any' && (engine === 'mysql' || other.native === undefined)) return false;
  if (engine === 'sqlite')
    return (
      literal !== 'string' ||
      other.name === 'text' ||
      !/^\s*[-+]?[\d.]+(?:e[-+]?\d+)?\s*$/i.test(value)
    );
  if (literal === 'number')
    return isNumber(other) && (!/e/i.test(value) || other.name === 'float8');
  if (other.name === 'date') return DAY.test(value);
  if (other.name.startsWith('timestamp')) return MOMENT.test(value);
  return /^(?:text|bytea|uuid)$/.test(other.name);
}

function against(engine: Engine, expr: Expr, other: Expr): Expr {
  if (expr.kind === 'row' && other.kind === 'row' && expr.args.length === other.args.length) {
    return { ...expr, args: expr.args.map((field, i) => against(engine, field, other.args[i]!)) };
  }
  if (expr.kind !== 'literal' || expr.literal === 'null' || other.kind === 'literal') return expr;
  if (expr.literal === 'boolean') {
    if (other.type.name === 'bool') return expr;
    const number = { literal: 'number', value: expr.value === 'true' ? '1' : '0' } as const;
    return against(engine, { ...expr, ...number, type: literalType(engine, number) }, other);
  }
  if (!isFaithful(engine, expr, other.type))
    return marked('converted', expr, computed(engine, 'any'));
  if (expr.literal !== 'string') return expr;
  return { ...expr, type: withCollation(detached(other.type), other.type.collation) };
}

/** The operand, and what it is compared with. */
export function compared(engine: Engine, [operand, ...others]: Expr[]): Expr[] {
  const first = others.reduce((expr, other) => against(engine, expr, other), operand!);
  return [first, ...others.map((other) => against(engine, other, operand!))];
}
