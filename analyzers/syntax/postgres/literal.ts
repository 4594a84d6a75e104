/** Converts constants. A number is in decimal, and a bit string is binary digits. */
import type * as pg from 'libpg-query';
import type { Expression, LiteralKind } from '../query.js';
import { UNSET_VARIABLE, type Locator } from './locator.js';

function decimal(written: string): string {
  const [, sign, digits] = /^(-?)(.*)/.exec(written.replaceAll('_', ''))!;
  return sign! + (/^0[xob]/i.test(digits!) ? BigInt(digits!).toString() : digits!);
}

function binary(written: string): string {
  const digits = written.slice(1);
  if (written[0] === 'b') return digits;
  return digits.replace(/[\da-f]/gi, (digit) => parseInt(digit, 16).toString(2).padStart(4, '0'));
}

function valueOf(constant: pg.A_Const): [LiteralKind, string] {
  if (constant.ival) return ['number', String(constant.ival.ival ?? 0)];
  if (constant.fval) return ['number', decimal(constant.fval.fval ?? '0')];
  if (constant.sval) return ['string', constant.sval.sval ?? ''];
  if (constant.boolval) return ['boolean', String(constant.boolval.boolval ?? false)];
  if (constant.bsval) return ['bits', binary(constant.bsval.bsval ?? 'b')];
  return ['null', 'null'];
}

/** `fallback` is the token for a constant that the parser made up. */
export function convertLiteral(constant: pg.A_Const, at: Locator, fallback: number): Expression {
  const [literal, value] = valueOf(constant);
  const first = constant.location === -1 ? fallback : at.at(constant.location);
  let last = first;
  if (literal === 'number' && at.text(first) === '-') {
    while (['-', '('].includes(at.text(last))) last++;
  } else if (literal === 'string' && at.tokens[first]?.kind === 'string') {
    while (at.tokens[last + 1]?.kind === 'string' || at.text(last + 1) === 'uescape') last++;
  }
  const span = at.span(first, last);
  if (at.unsetVariables.length && value.startsWith(UNSET_VARIABLE)) {
    return { kind: 'unsupported', construct: 'a psql variable', args: [], span };
  }
  const digits = literal === 'bits' && /[^01]/.test(value);
  if (digits) at.reject('This bit string holds a character that is not a digit.', span);
  return { kind: 'literal', literal, value, args: [], span };
}
