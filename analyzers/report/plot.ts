/** Draws a trade-off as a standalone SVG document. */
import Fraction from 'fraction.js';
import type { Plot } from './document.js';
import { escapeXml } from './markup.js';
import { GRID, INK, QUIET, SERIES } from './palette.js';

const AREA = { left: 56, top: 26, width: 380, height: 210 };
const WIDTH = 640;
const HEIGHT = 286;
/** Lines often coincide, and colour alone does not tell them apart. */
const DASHES = ['none', '9 5', '2 5', '12 4 2 4'];
const QUARTERS = ['0', '1/4', '1/2', '3/4', '1'];

const value = (fraction: string): number => new Fraction(fraction).valueOf();
const rounded = (number: number): number => Math.round(number * 10) / 10;

const line = (name: string, colour: string, x1: number, y1: number, x2: number, y2: number) =>
  `<path class="${name}" d="M${x1} ${y1}L${x2} ${y2}" stroke="${colour}" fill="none"/>`;

const text = (content: string, x: number, y: number, anchor: string, colour = QUIET): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${escapeXml(content)}</text>`;

export function plotSvg({ parameter, series, mark }: Plot): string {
  const highest = Math.max(1, ...series.flatMap(({ points }) => points.map(([, y]) => value(y))));
  const step = highest <= 3 ? 0.5 : Math.ceil(highest / 8);
  const steps = Math.ceil(highest / step);
  const bottom = AREA.top + AREA.height;
  const right = AREA.left + AREA.width;
  const x = (at: number) => rounded(AREA.left + at * AREA.width);
  const y = (exponent: number) => rounded(bottom - (exponent / (steps * step)) * AREA.height);

  const parts = [`<rect class="paper" width="${WIDTH}" height="${HEIGHT}" fill="white"/>`];
  for (let index = 0; index <= steps; index++) {
    const level = y(index * step);
    parts.push(line('grid', GRID, AREA.left, level, right, level));
    parts.push(text(new Fraction(index * step).toFraction(), AREA.left - 8, level + 4, 'end'));
  }
  for (const tick of QUARTERS) parts.push(text(tick, x(value(tick)), bottom + 18, 'middle'));
  parts.push(text(parameter, x(0.5), bottom + 38, 'middle', INK));
  parts.push(
    `<g transform="rotate(-90)">${text('exponent of N', -(AREA.top + AREA.height / 2), 18, 'middle', INK)}</g>`,
  );
  if (mark) {
    parts.push(line('rule', QUIET, x(value(mark.at)), AREA.top - 4, x(value(mark.at)), bottom));
    parts.push(text(mark.label, x(value(mark.at)), AREA.top - 10, 'middle', INK));
  }
  series.forEach(({ label, points }, index) => {
    const kind = index % SERIES.length;
    const stroke = `class="series-${kind}" fill="none" stroke="${SERIES[kind]}" stroke-width="2.5" stroke-linecap="round" stroke-linejoin="round" stroke-dasharray="${DASHES[kind]}"`;
    const path = points.map(([at, exponent]) => `${x(value(at))} ${y(value(exponent))}`);
    const row = AREA.top + 10 + index * 24;
    parts.push(`<path ${stroke} d="M${path.join('L')}"/>`);
    parts.push(`<path ${stroke} d="M${right + 22} ${row}h32"/>`);
    parts.push(text(label, right + 62, row + 4, 'start', INK));
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="Helvetica,Arial,sans-serif" font-size="12">\n${parts.join('\n')}\n</svg>\n`;
}
