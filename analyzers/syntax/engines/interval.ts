/** Reads MySQL's INTERVAL, which is no value of its own but a part of other syntax. */
import type { Cursor } from './cursor.js';
import type { Interval } from './nodes.js';

export const UNIT =
  /^(?:sql_tsi_)?(?:microsecond|second|minute|hour|day|week|month|quarter|year)(?:_(?:microsecond|second|minute|hour|month))?$/;

/** `INTERVAL(a, b)` is a function. */
export function seesInterval(at: Cursor): boolean {
  if (!at.isMysql || !at.sees('interval')) return false;
  if (at.peek(1) !== '(') return true;
  const close = at.token(1)!.partner;
  for (let index = at.index + 2; index < close; index++) {
    if (at.tokens[index]!.text === ',') return false;
    index = Math.max(index, at.tokens[index]!.partner);
  }
  return true;
}

export function readInterval(at: Cursor): Interval {
  at.expect('interval');
  const amount = at.expression();
  if (!UNIT.test(at.peek())) at.fail('a unit such as DAY');
  return { amount, unit: at.next().text.toUpperCase() };
}
