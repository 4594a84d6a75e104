/** The fractional edge cover number ρ* of a set of variables, with the proof of both its bounds. */
import type { EdgeCover } from './certificates.js';
import { widthOf } from './fraction.js';
import { solvePacking } from './lp.js';
import { variablesOf, type Variable } from './query.js';

/** The least cover of `variables`, by default all. Each must be in one of `atoms`. */
export function edgeCover(
  atoms: { name: string; variables: Variable[] }[],
  variables: Variable[] = variablesOf(atoms),
): EdgeCover {
  const columns = new Map(variables.map((variable, index) => [variable, index]));
  const rows = atoms
    .map(({ name, variables }) => ({
      name,
      members: variables.flatMap((variable) => columns.get(variable) ?? []),
      bound: 1,
    }))
    .filter(({ members }) => members.length);
  const { value, weights, point } = solvePacking(variables.length, rows);
  const weighs = ({ weight }: { weight: string }) => weight !== '0';
  return {
    width: widthOf(value),
    weights: rows
      .map(({ name }, i) => ({ atom: name, weight: widthOf(weights[i]!) }))
      .filter(weighs),
    packing: variables
      .map((variable, i) => ({ variable, weight: widthOf(point[i]!) }))
      .filter(weighs),
  };
}
