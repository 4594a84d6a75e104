/** The length of a refresh cycle, such as `'5 minutes'`. */

const UNITS: [RegExp, number][] = [
  [/^(ms|msecs?|milliseconds?)$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|weeks?)$/, 7 * 86_400],
  [/^(mons?|months?)$/, 30 * 86_400],
];

/** Undefined for the rarer spellings that PostgreSQL also reads. */
export function secondsOf(interval: string): number | undefined {
  const text = interval
    .trim()
    .toLowerCase()
    .replace(/(\d+):(\d\d)(?::(\d\d))?$/, (_, h, m, s = 0) => `${h}h ${m}m ${s}s`);
  const PART = /(\d+(?:\.\d+)?) *([a-z]+) */g;
  if (!text || text.replace(PART, '')) return undefined;
  const seconds = [...text.matchAll(PART)].reduce(
    (sum, [, count, unit]) =>
      sum + Number(count) * (UNITS.find(([names]) => names.test(unit!))?.[1] ?? NaN),
    0,
  );
  return Number.isNaN(seconds) ? undefined : Math.round(seconds * 1000) / 1000;
}

/** True only where the cycles are certain to differ. No cycle means: whenever a change is pending. */
export function cyclesDiffer(a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return a !== b;
  const [x, y] = [secondsOf(a), secondsOf(b)];
  return x !== undefined && y !== undefined && x !== y;
}
