/**
 * Packing programs, solved exactly with their duals: maximise Σ x, x ≥ 0, where each row bounds the
 * sum of some of the x. The dual is a fractional cover, and serves as the certificate.
 *
 * The simplex pivots on integers over one common denominator, so nothing is ever rounded.
 */
import Fraction from 'fraction.js';

export interface Row {
  /** Indexes of the x that the row sums. */
  members: number[];
  /** A whole number, not negative. Scale all rows alike to bound by fractions. */
  bound: number;
}

export interface Packing {
  value: Fraction;
  /** The optimal x. */
  point: Fraction[];
  /** A weight for each row: each x is covered by weight 1 or more, and Σ weight · bound = value. */
  weights: Fraction[];
  /** The cells that the pivots rewrote: a measure of work that repeats from run to run. */
  work: number;
}

/** Every one of the `size` unknowns must be in some row. */
export function solvePacking(size: number, rows: Row[]): Packing {
  const table = rows.map(({ members, bound }) => {
    const cells = new Array<bigint>(size + 1).fill(0n);
    for (const member of members) cells[member] = 1n;
    cells[size] = BigInt(bound);
    return cells;
  });
  const objective = new Array<bigint>(size + 1).fill(-1n);
  objective[size] = 0n;
  table.push(objective);
  // Labels below `size` are the x; the others are the rows' slacks.
  const columnLabels = Array.from({ length: size }, (_, column) => column);
  const rowLabels = rows.map((_, row) => size + row);
  let denominator = 1n;
  let work = 0;

  // Bland's rule, the least label at each choice, keeps degenerate programs from cycling.
  for (;;) {
    let column = -1;
    for (let c = 0; c < size; c++) {
      if (objective[c]! < 0n && (column < 0 || columnLabels[c]! < columnLabels[column]!))
        column = c;
    }
    if (column < 0) break;
    let row = -1;
    for (let r = 0; r < rows.length; r++) {
      const cells = table[r]!;
      if (cells[column]! <= 0n) continue;
      const best = table[row];
      const gap = best ? cells[size]! * best[column]! - best[size]! * cells[column]! : -1n;
      if (gap < 0n || (gap === 0n && rowLabels[r]! < rowLabels[row]!)) row = r;
    }
    const pivotRow = table[row];
    if (!pivotRow) throw new Error('A packing program has an unknown that no row bounds.');
    const pivot = pivotRow[column]!;
    for (const cells of table) {
      const factor = cells[column]!;
      if (cells === pivotRow || (factor === 0n && pivot === denominator)) continue;
      for (let c = 0; c <= size; c++) {
        cells[c] = (cells[c]! * pivot - factor * pivotRow[c]!) / denominator;
      }
      cells[column] = -factor;
      work += size;
    }
    pivotRow[column] = denominator;
    denominator = pivot;
    [columnLabels[column], rowLabels[row]] = [rowLabels[row]!, columnLabels[column]!];
  }

  const point = new Array<Fraction>(size).fill(ZERO);
  const weights = new Array<Fraction>(rows.length).fill(ZERO);
  const exact = (cell: bigint) => (cell ? new Fraction(cell, denominator) : ZERO);
  rowLabels.forEach((label, row) => {
    if (label < size) point[label] = exact(table[row]![size]!);
  });
  columnLabels.forEach((label, column) => {
    if (label >= size) weights[label - size] = exact(objective[column]!);
  });
  return { value: exact(objective[size]!), point, weights, work };
}

const ZERO = new Fraction(0);
