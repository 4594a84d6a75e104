/** Converts between offsets and lines. Lines and columns start at 1, and count UTF-16 units. */

export interface Position {
  line: number;
  column: number;
}

/** The offset at which each line starts. A line ends at LF, CRLF or a lone CR. */
export function lineStarts(text: string): number[] {
  const starts = [0];
  for (const lineEnd = /\r\n?|\n/g; lineEnd.test(text);) starts.push(lineEnd.lastIndex);
  return starts;
}

/** The index of the last of some ascending numbers that is at most `value`, or else 0. */
export function lastAtMost(ascending: readonly number[], value: number): number {
  let low = 0;
  let high = ascending.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle]! <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function positionAt(starts: readonly number[], offset: number): Position {
  const index = lastAtMost(starts, offset);
  return { line: index + 1, column: offset - starts[index]! + 1 };
}

export function offsetAt(starts: readonly number[], { line, column }: Position): number {
  return starts[Math.max(0, Math.min(line, starts.length) - 1)]! + column - 1;
}
