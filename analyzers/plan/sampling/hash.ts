/** The test that puts a unit into the sample. */
import { call, literal, operator, or, ref } from '../../algebra/build.js';
import type { Expr } from '../../algebra/model.js';
import { BOOLEAN, builtinType, UNKNOWN } from '../../algebra/types.js';
import { HASH_RANGE, OUTLIERS, SEED, THRESHOLD } from './model.js';

const BIGINT = builtinType('int8');

/** A number that is the same for equal keys, NULLs counting as equal. */
export const unitOf = (key: Expr[]): Expr =>
  call('hash_record_extended', [{ kind: 'row', args: key, type: UNKNOWN }, literal(0)], BIGINT);

export function isSampled(key: Expr[]): Expr {
  const unit = unitOf(key);
  // The seed is given to a second hash, as the first makes 0 of NULL under every seed.
  const hash = call('hashint8extended', [unit, ref(SEED)], BIGINT);
  return or([
    operator('<', operator('&', hash, literal(HASH_RANGE - 1)), ref(THRESHOLD)),
    {
      kind: 'quantified',
      operator: '=',
      quantifier: 'any',
      args: [unit, ref(OUTLIERS)],
      type: BOOLEAN,
    },
  ]);
}
