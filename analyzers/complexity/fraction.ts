/** Widths as exact fractions. They travel as text, so that results are plain data. */
import Fraction from 'fraction.js';

/** A fraction in lowest terms: `"0"`, `"1"`, `"3/2"`. */
export type Width = string;

export const fractionOf = (width: Width): Fraction => new Fraction(width);

export const widthOf = (fraction: Fraction): Width => fraction.toFraction();

export const compareWidths = (a: Width, b: Width): number =>
  a === b ? 0 : fractionOf(a).compare(b);

export const maxWidth = (widths: Width[]): Width =>
  widths.reduce((a, b) => (compareWidths(a, b) < 0 ? b : a), '0');

export const addWidths = (widths: Width[]): Width =>
  widthOf(widths.reduce((sum, width) => sum.add(width), new Fraction(0)));

/** `O(1)`, `O(√N)`, `O(N)`, `O(N^2)`, `O(N^(2/3))`. */
export function bigO(exponent: Width): string {
  const short: Record<Width, string> = { '0': '1', '1': 'N', '1/2': '√N' };
  return `O(${short[exponent] ?? (exponent.includes('/') ? `N^(${exponent})` : `N^${exponent}`)})`;
}
