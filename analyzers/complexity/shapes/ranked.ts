/**
 * Listing a join's rows in order without computing them all (Deep and Koutris: Theorem 3.1,
 * Propositions 3.4 to 3.6). The join is full: each combination of rows is one result.
 */
import { freeConnexity } from '../acyclicity.js';
import { DEFAULT_STEPS } from '../budget.js';
import { edgeCover } from '../cover.js';
import { addWidths, compareWidths, maxWidth, type Width } from '../fraction.js';
import { extendByKeys } from '../keys.js';
import { freeConnexWidth } from '../orders/hypertree.js';
import { linkedGroups, variablesOf, type JoinQuery, type Variable } from '../query.js';
import { inOneAtom } from './links.js';
import type { Ranking } from './ranking.js';

export interface RankedEnumeration {
  kind: 'ranked';
  /** The ranking adds up weights of single rows, and so is compatible with every decomposition. */
  fits: boolean;
  /** The variables of the weights that do not. They go into every bag. */
  spanning: Variable[];
  /** The exponent of N before the first row. Each row then takes O(log N). */
  preprocessing: Width;
  /** For an order by plain columns, the exponent after which each row takes O(1). */
  constantDelay: Width | null;
}

const lesser = (a: Width, b: Width): Width => (compareWidths(b, a) < 0 ? b : a);

function widthWithOnTop(query: JoinQuery, top: Variable[]): Width {
  const headed = { ...query, free: top };
  return freeConnexity(headed).holds ? '1' : freeConnexWidth(headed, DEFAULT_STEPS / 8).upper;
}

/** The width of the best decomposition that meets the variables of `order` in that order. */
function lexicographicWidth(query: JoinQuery, order: Variable[]): Width {
  const bags = order.map((variable, index) => {
    const earlier = order.slice(0, index);
    const later = (atom: { variables: Variable[] }) =>
      atom.variables.filter((other) => !earlier.includes(other));
    const reached = linkedGroups(query.atoms, later)
      .map(variablesOf)
      .find((variables) => variables.includes(variable));
    return [variable, ...earlier.filter((other) => reached?.includes(other))];
  });
  return maxWidth([
    widthWithOnTop(query, order),
    ...bags.map((bag) => edgeCover(query.atoms, bag).width),
  ]);
}

function enumerationOf(query: JoinQuery, ranking: Ranking): RankedEnumeration {
  // MIN and MAX are not strictly monotone, so each counts as one weight of all its variables.
  const weights = ranking.flatMap(({ combine, terms }) =>
    combine === 'sum' ? terms : [{ variables: variablesOf(terms) }],
  );
  const spanning = variablesOf(weights.filter(({ variables }) => !inOneAtom(query, variables)));
  const bounded = addWidths([widthWithOnTop(query, []), String(spanning.length)]);
  const plain = ranking.every(({ terms }) => terms.length === 1 && terms[0]?.plain);
  return {
    kind: 'ranked',
    fits: !spanning.length,
    spanning,
    preprocessing: lesser(bounded, maxWidth(['1', edgeCover(query.atoms).width])),
    constantDelay: plain ? lexicographicWidth(query, variablesOf(weights)) : null,
  };
}

/** The better of the bounds for the query as written and under its keys. */
export function rankedEnumeration(query: JoinQuery, ranking: Ranking): RankedEnumeration {
  const written = enumerationOf(query, ranking);
  if (!query.atoms.some((atom) => atom.keys.length)) return written;
  const keyed = enumerationOf(extendByKeys(query), ranking);
  return {
    ...(compareWidths(written.preprocessing, keyed.preprocessing) < 0 ? written : keyed),
    constantDelay:
      written.constantDelay &&
      keyed.constantDelay &&
      lesser(written.constantDelay, keyed.constantDelay),
  };
}
