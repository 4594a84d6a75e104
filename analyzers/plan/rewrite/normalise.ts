/** Rewrites a view into the few forms that stages are made of. */
import type { Relation } from '../../algebra/model.js';
import type { Draft } from '../draft.js';
import {
  mapNeeded,
  mapSubqueries,
  needsReading,
  readsTables,
  standsAlone,
  type Needed,
} from '../inspect.js';
import { asAggregates } from './grouping.js';
import { arranged } from './inner-joins.js';
import { asMatch } from './subqueries.js';

export function normalise(draft: Draft, node: Relation, needed: Needed): Relation {
  if (!readsTables(node)) return node;
  const below = (input: Relation, used: Needed) => normalise(draft, input, used);
  if (node.kind === 'filter' || (node.kind === 'join' && node.type === 'inner')) {
    return arranged(draft, node, needed, below, (test) =>
      mapSubqueries(asMatch(draft, node, test), below),
    );
  }
  const result = mapNeeded(node, needed, below);
  // What is computed for each outer row, or for each read, stays as it is written.
  return standsAlone(node) && !needsReading(node) ? asAggregates(draft, result) : result;
}
