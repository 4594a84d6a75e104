/** Exponents of N that are piecewise linear in a parameter of [0, 1], in exact fractions. */
import Fraction from 'fraction.js';

/** The corners, from parameter 0 to parameter 1. */
export type Curve = [parameter: string, exponent: string][];

/** `start + slope · parameter` */
export const straight = (start: Fraction | number, slope: Fraction | number = 0): Curve => [
  ['0', new Fraction(start).toFraction()],
  ['1', new Fraction(start).add(slope).toFraction()],
];

export function exponentAt(curve: Curve, parameter: Fraction | string): Fraction {
  const at = new Fraction(parameter);
  const next = curve.findIndex(([corner], index) => index > 0 && at.lte(corner));
  const [from, to] = [curve[next - 1], curve[next]];
  if (!from || !to || at.lt(0)) throw new RangeError(`${at.toFraction()} is not in [0, 1].`);
  const slope = new Fraction(to[1]).sub(from[1]).div(new Fraction(to[0]).sub(from[0]));
  return slope.mul(at.sub(from[0])).add(from[1]);
}

function withoutStraightCorners(curve: Curve): Curve {
  return curve.filter(([at, exponent], index) => {
    const [before, after] = [curve[index - 1], curve[index + 1]];
    return !before || !after || !exponentAt([before, after], at).equals(exponent);
  });
}

function envelope(a: Curve, b: Curve, side: 1 | -1): Curve {
  const gap = (at: Fraction) => exponentAt(a, at).sub(exponentAt(b, at)).mul(side);
  const corners = [...new Set([...a, ...b].map(([at]) => at))]
    .map((at) => new Fraction(at))
    .sort((x, y) => x.compare(y));
  const withCrossings = corners.flatMap((at, index) => {
    const next = corners[index + 1];
    if (!next || gap(at).mul(gap(next)).gte(0)) return [at];
    const share = gap(at).div(gap(at).sub(gap(next)));
    return [at, at.add(next.sub(at).mul(share))];
  });
  return withoutStraightCorners(
    withCrossings.map((at) => [
      at.toFraction(),
      exponentAt(gap(at).gt(0) ? a : b, at).toFraction(),
    ]),
  );
}

export const greatest = (...curves: Curve[]): Curve => curves.reduce((a, b) => envelope(a, b, 1));

export const least = (...curves: Curve[]): Curve => curves.reduce((a, b) => envelope(a, b, -1));
