/**
 * Lower bounds on the maintenance width in polynomial time. Each names a configuration, and data
 * within its limits on which every view tree has a dear update.
 */
import { bit, members, partsOf, unionAt, within, type Bits } from '../bits.js';
import { higher, lineOver, lower, type Curve } from './curve.js';
import type { Join } from './join.js';

export const ALL_THRESHOLDS: Curve = [
  { x: 0, y: 0 },
  { x: 1, y: 0 },
];

/** For each vertex, how many light steps lie between it and a row of `atom`. Keys take none. */
function stepsFrom(join: Join, edges: number[][], keys: number[][][], atom: number): number[] {
  const steps = join.vertices.map(() => Infinity);
  const waiting = new Set(keys.flatMap((own, a) => (own.some((key) => !key.length) ? [a] : [])));
  const lowerTo = (vertices: number[], count: number) => {
    for (const vertex of vertices.filter((v) => count < steps[v]!)) {
      steps[vertex] = count;
      for (const holder of members(join.holders[vertex]!)) waiting.add(holder);
    }
  };
  lowerTo(edges[atom]!, 0);
  for (const next of waiting) {
    waiting.delete(next);
    const byKey = keys[next]!.map((key) => Math.max(0, ...key.map((v) => steps[v]!)));
    lowerTo(edges[next]!, Math.min(...edges[next]!.map((v) => steps[v]! + 1), ...byKey));
  }
  return steps;
}

/**
 * Take a hub atom, and a dynamic atom in each of several branches that meet only in the hub. The
 * first of these atoms to be joined with the hub finds a vertex of every other branch still kept.
 * If all is heavy, each of those has N^(1−ε) values; if all is light, each step to one gives N^ε.
 */
function hubBounds(join: Join): { others: number; steps: number } {
  const edges = join.edges.map(members);
  const keys = join.keys.map((own) => own.map(members));
  const distances = new Map(members(join.dynamic).map((a) => [a, stepsFrom(join, edges, keys, a)]));
  const adjacent = join.edges.map((edge) => unionAt(join.holders, edge));
  const bounds = { others: 1, steps: 1 };
  join.edges.forEach((edge, hub) => {
    const branches = partsOf(join.allAtoms & ~bit(hub), adjacent)
      .filter((atoms) => atoms & join.dynamic && atoms & adjacent[hub]!)
      .map((atoms) => {
        const vertices = unionAt(join.edges, atoms);
        return { atoms, vertices, list: members(vertices), from: members(atoms & join.dynamic) };
      });
    const binding = join.keys[hub]!.filter((key: Bits) => within(key, edge & join.shared));
    const independent = branches.filter(
      ({ atoms, vertices }) =>
        binding.every((key) => key & vertices) &&
        members(atoms).every((atom) => !join.keys[atom]!.includes(0n)),
    );
    bounds.others = Math.max(bounds.others, independent.length - 1);
    const apart = branches.map(({ from }) =>
      branches.map(({ list }) =>
        Math.max(...from.map((atom) => Math.min(...list.map((v) => distances.get(atom)![v]!)))),
      ),
    );
    apart.forEach((row, i) =>
      row.forEach((steps, j) => {
        bounds.steps = Math.max(bounds.steps, Math.min(steps, apart[j]![i]!));
      }),
    );
  });
  return bounds;
}

/** At each ε, a bound on the dearest configuration of a join that has no tree of cost 0. */
export function floorOf(join: Join): Curve {
  const linear = lineOver(ALL_THRESHOLDS, 1);
  // A row that does not determine all that awaits it: make what it determines heavy, the rest light.
  const { awaited, determined } = join;
  if (members(join.dynamic).some((atom) => !within(awaited[atom]!, determined[atom]!)))
    return linear;
  const { others, steps } = hubBounds(join);
  return lower(linear, higher(lineOver(linear, 0, steps), lineOver(linear, others, -others)));
}
