/**
 * Piecewise linear functions of ε. They only steer the search, in floating point: the threshold that
 * they lead to is turned back into a fraction, and the width at it is computed exactly.
 */

/** The corners from left to right. A single corner is a function at one ε. */
export type Curve = { x: number; y: number }[];

export const TOLERANCE = 1e-9;

export const ALL_THRESHOLDS: Curve = [
  { x: 0, y: 0 },
  { x: 1, y: 0 },
];

export const lineOver = (domain: Curve, constant: number, slope = 0): Curve =>
  (domain.length > 1 ? [domain[0]!, domain.at(-1)!] : domain).map(({ x }) => ({
    x,
    y: constant + slope * x,
  }));

export function valueAt(curve: Curve, x: number): number {
  let index = 0;
  while (index < curve.length - 1 && curve[index]!.x < x) index++;
  const right = curve[index]!;
  if (!index) return right.y;
  const left = curve[index - 1]!;
  return left.y + ((right.y - left.y) * (x - left.x)) / (right.x - left.x);
}

export function restrict(curve: Curve, domain: Curve): Curve {
  const [from, to] = [domain[0]!.x, domain.at(-1)!.x];
  const first = { x: from, y: valueAt(curve, from) };
  if (domain.length === 1) return [first];
  const inner = curve.filter(({ x }) => from + TOLERANCE < x && x < to - TOLERANCE);
  return [first, ...inner, { x: to, y: valueAt(curve, to) }];
}

export function atMost(a: Curve, b: Curve): boolean {
  for (const { x, y } of a) if (y > valueAt(b, x) + TOLERANCE) return false;
  for (const { x, y } of b) if (valueAt(a, x) > y + TOLERANCE) return false;
  return true;
}

function envelope(a: Curve, b: Curve, pick: (p: number, q: number) => number): Curve {
  const xs = [...a, ...b].map(({ x }) => x).sort((p, q) => p - q);
  const corners: Curve = [];
  const add = (x: number) => {
    const y = pick(valueAt(a, x), valueAt(b, x));
    const [first, middle] = [corners.at(-2), corners.at(-1)];
    if (middle && x - middle.x < TOLERANCE) return;
    if (first && middle && Math.abs(valueAt([first, { x, y }], middle.x) - middle.y) < TOLERANCE) {
      corners.pop();
    }
    corners.push({ x, y });
  };
  let previous: { x: number; gap: number } | undefined;
  for (const x of xs) {
    const gap = valueAt(a, x) - valueAt(b, x);
    if (previous && previous.gap * gap < 0) {
      add(previous.x + ((x - previous.x) * previous.gap) / (previous.gap - gap));
    }
    add(x);
    previous = { x, gap };
  }
  return corners;
}

export const higher = (a: Curve, b: Curve): Curve =>
  atMost(b, a) ? a : atMost(a, b) ? b : envelope(a, b, Math.max);

export const lower = (a: Curve, b: Curve): Curve =>
  atMost(a, b) ? a : atMost(b, a) ? b : envelope(a, b, Math.min);

/** The leftmost of the lowest corners. */
export const lowestCorner = (curve: Curve): Curve[number] =>
  curve.reduce((best, corner) => (corner.y < best.y - TOLERANCE ? corner : best));

/** Cuts off the ends on which the curve, which is below `ceiling` somewhere, is not below it. */
export function partBelow(curve: Curve, ceiling: number): Curve {
  const capped = lower(curve, lineOver(curve, ceiling));
  const below = ({ y }: Curve[number]) => y < ceiling - TOLERANCE;
  return capped.slice(Math.max(0, capped.findIndex(below) - 1), capped.findLastIndex(below) + 2);
}
