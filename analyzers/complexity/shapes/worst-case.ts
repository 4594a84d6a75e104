/**
 * The worst-case instance of the degree-sequence bound (Deeds, Suciu, Balazinska and Cai): a table
 * whose rows are sorted so that the most frequent values of all its columns meet.
 */

/** A non-increasing sequence as runs of equal values, so that its length costs nothing. */
export type Staircase = { length: bigint; value: bigint }[];

export const smaller = (a: bigint, b: bigint): bigint => (a < b ? a : b);

export const total = (steps: Staircase): bigint =>
  steps.reduce((sum, { length, value }) => sum + length * value, 0n);

function append(steps: Staircase, length: bigint, value: bigint): void {
  if (!length || !value) return;
  const last = steps.at(-1);
  if (last?.value === value) last.length += length;
  else steps.push({ length, value });
}

/** The degrees of `rows` rows. Those that `listed` leaves out are as frequent as they can be. */
export function degreeStaircase(listed: readonly bigint[], rows: bigint): Staircase {
  const steps: Staircase = [];
  let left = rows;
  for (const degree of listed) {
    append(steps, 1n, smaller(degree, left));
    left -= smaller(degree, left);
  }
  const tail = listed.at(-1) ?? rows;
  if (left) {
    append(steps, left / tail, tail);
    append(steps, 1n, left % tail);
  }
  return steps;
}

/** Calls `visit` for each stretch on which both are constant, as far as both reach. */
function align(
  a: Staircase,
  b: Staircase,
  visit: (length: bigint, a: bigint, b: bigint) => void,
): void {
  let index = 0;
  let used = 0n;
  for (const step of a) {
    let left = step.length;
    for (let other = b[index]; other && left; other = b[index]) {
      const length = smaller(left, other.length - used);
      visit(length, step.value, other.value);
      left -= length;
      used += length;
      if (used === other.length) [index, used] = [index + 1, 0n];
    }
  }
}

export function product(a: Staircase, b: Staircase): Staircase {
  const steps: Staircase = [];
  align(a, b, (length, x, y) => append(steps, length, x * y));
  return steps;
}

/** From a weight for each value of a column to a weight for each row. */
export function weightsByRow(degrees: Staircase, byValue: Staircase): Staircase {
  const steps: Staircase = [];
  align(degrees, byValue, (length, degree, weight) => append(steps, length * degree, weight));
  return steps;
}

/** From a weight for each row to their sum for each value of a column. */
export function weightsByValue(degrees: Staircase, byRow: Staircase): Staircase {
  const rowsOfDegree = degrees.map(({ length, value }) => ({ length: length * value, value }));
  const steps: Staircase = [];
  // The value whose rows are only partly counted so far.
  let open = { rows: 0n, sum: 0n };
  align(rowsOfDegree, byRow, (length, degree, weight) => {
    const taken = smaller(length, degree - open.rows);
    open = { rows: open.rows + taken, sum: open.sum + taken * weight };
    if (open.rows < degree) return;
    append(steps, 1n, open.sum);
    append(steps, (length - taken) / degree, degree * weight);
    const rest = (length - taken) % degree;
    open = { rows: rest, sum: rest * weight };
  });
  append(steps, 1n, open.sum);
  return steps;
}

/**
 * Like `weightsByValue` of `weightsByRow`, for a table of two columns in which no pair of values
 * occurs more than `multiplicity` times. The most rows that the first i and j values can share is a
 * maximum flow, taken here as its minimum cut. Time is the product of the two lengths.
 */
export function weightsAcrossPairs(
  own: readonly bigint[],
  other: readonly bigint[],
  multiplicity: bigint,
  byOtherValue: Staircase,
): Staircase {
  const weights: bigint[] = [];
  align([{ length: BigInt(other.length), value: 1n }], byOtherValue, (length, _, weight) => {
    for (let count = 0n; count < length; count++) weights.push(weight);
  });
  const steps: Staircase = [];
  // For each j: the least cut, which is the flow, between the values so far and the first j others.
  let flows = other.map(() => 0n);
  let previous = 0n;
  own.forEach((degree, index) => {
    let cut = 0n;
    flows = flows.map((flow, j) => {
      cut += smaller(other[j] ?? 0n, BigInt(index + 1) * multiplicity);
      return smaller(flow + degree, cut);
    });
    const sum = weights.reduce((s, w, j) => s + w * ((flows[j] ?? 0n) - (flows[j - 1] ?? 0n)), 0n);
    append(steps, 1n, sum - previous);
    previous = sum;
  });
  return steps;
}
