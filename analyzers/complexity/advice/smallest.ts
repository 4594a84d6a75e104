/** The smallest sets of changes that work, within a number of trials. */

function* subsets<T>(items: T[], size: number, from = 0): Generator<T[]> {
  if (!size) return yield [];
  for (let first = from; first + size <= items.length; first++) {
    for (const rest of subsets(items, size - 1, first + 1)) yield [items[first]!, ...rest];
  }
}

/** Drops from a set that works each change that it can do without, the last ones first. */
function shrink<T>(set: T[], works: (set: T[]) => boolean, trials: number): T[] {
  for (const item of set.toReversed().slice(0, trials)) {
    const smaller = set.filter((other) => other !== item);
    if (works(smaller)) set = smaller;
  }
  return set;
}

/**
 * Up to `wanted` sets of the least size, preferring earlier candidates. If that takes too many trials,
 * one set from which nothing more was found to drop.
 */
export function smallestSets<T>(
  candidates: T[],
  works: (set: T[]) => boolean,
  { trials, wanted }: { trials: number; wanted: number },
): T[][] {
  let left = trials;
  let count = 1;
  for (let size = 1; size <= candidates.length; size++) {
    count = (count * (candidates.length - size + 1)) / size;
    if (count > left) return works(candidates) ? [shrink(candidates, works, trials)] : [];
    left -= count;
    const found: T[][] = [];
    for (const set of subsets(candidates, size)) {
      if (found.length < wanted && works(set)) found.push(set);
    }
    if (found.length) return found;
  }
  return [];
}
