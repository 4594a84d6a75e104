/** Moves a syntax tree within its file, so that an edit above a statement needs no new parse. */
import type { Span } from '../support/source.js';

/** A copy with every span moved by `distance`. */
export function relocate<T>(tree: T, distance: number): T {
  const copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(copy);
    if ('file' in value) {
      const { file, start, end } = value as Span;
      return { file, start: start + distance, end: end + distance };
    }
    const result: Record<string, unknown> = { ...value };
    for (const key in result) {
      if (typeof result[key] === 'object') result[key] = copy(result[key]);
    }
    return result;
  };
  return distance === 0 ? tree : (copy(tree) as T);
}
