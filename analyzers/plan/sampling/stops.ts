/** Says where the push-down of a sample stops. */
import type { Sampling, StopReason } from './model.js';

const PLACES: Record<StopReason, string> = {
  join: 'a join, as the key has columns of both sides',
  'outer-join': 'an outer join, as the key has columns that it pads with NULL',
  aggregate: 'a grouping, as the key is not among its GROUP BY columns',
  'grouping-sets': 'GROUPING SETS',
  window: 'a window that is not partitioned by the key',
  'distinct-on': 'a DISTINCT ON that does not list the key',
  limit: 'LIMIT or OFFSET',
  expression: 'a part of the key that cannot safely be computed any earlier',
  'set-operation': 'a set operation whose sides give the key different types',
  recursion: 'WITH RECURSIVE',
};

export function whereItStops({ stops }: Sampling): string {
  const places = [...new Set(stops.map(({ reason }) => PLACES[reason]))];
  return places.length
    ? `The push-down stops at ${places.join('; and at ')}. What lies below is computed in full.`
    : 'The push-down is stopped nowhere.';
}
