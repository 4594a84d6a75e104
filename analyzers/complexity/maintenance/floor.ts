/**
 * Lower bounds on the maintenance width in polynomial time. Each names a configuration, and data
 * within its limits on which every view tree has a dear update.
 */
import { bit, bitsOf, members, partsOf, unionAt, within, type Bits } from '../bits.js';
import { ALL_THRESHOLDS, higher, lineOver, lower, type Curve } from './curve.js';
import type { Join } from './join.js';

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
    const parts = partsOf(join.allAtoms & ~bit(hub), adjacent);
    const branches = parts
      .filter((atoms) => atoms & join.dynamic && atoms & adjacent[hub]!)
      .map((atoms) => {
        const vertices = unionAt(join.edges, atoms);
        return { atoms, vertices, list: members(vertices), from: members(atoms & join.dynamic) };
      });
    const binding = join.keys[hub]!.filter((key: Bits) => within(key, edge & join.shared));
    const canVary = (atoms: Bits) => members(atoms).every((atom) => !join.keys[atom]!.includes(0n));
    const varying = branches.filter(({ atoms }) => canVary(atoms));
    const inEveryKey = varying.filter(({ vertices }) => binding.every((key) => key & vertices));
    // Or the parts that hold the hub's keys stay light and number its rows, which frees all others.
    const keyed = parts.filter((atoms) => binding.some((key) => key & unionAt(join.edges, atoms)));
    const numbered = !binding.includes(0n) && keyed.every(canVary);
    const inNoKey = numbered ? varying.filter(({ atoms }) => !keyed.includes(atoms)) : [];
    bounds.others = Math.max(bounds.others, inEveryKey.length - 1, inNoKey.length - 1);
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

/** The atoms whose rows must vary for `vertex` to vary, while `fixed` stays and all keys hold. */
function atomsVaryingWith(join: Join, vertex: number, fixed: Bits): Bits {
  const holderCount = (v: number) => members(join.holders[v]!).length;
  let varying = bit(vertex);
  const atoms = new Set(members(join.holders[vertex]!));
  for (const atom of atoms) {
    for (const key of join.keys[atom]!) {
      if (key & varying) continue;
      const chosen = members(key & ~fixed).reduce((a, b) =>
        holderCount(b) < holderCount(a) ? b : a,
      );
      varying |= bit(chosen);
      for (const holder of members(join.holders[chosen]!)) atoms.add(holder);
    }
  }
  return bitsOf([...atoms]);
}

/**
 * A bound for every ε, from the vertices that are all kept at one node above an atom because reading
 * needs them. Those that can vary in disjoint sets of atoms give N each, with what varies light.
 */
export function awaitedBound(join: Join): number {
  const counts = members(join.dynamic).map((atom) => {
    const fixed = join.determined[atom]!;
    const sets = members(join.awaited[atom]! & ~fixed).map((v) => atomsVaryingWith(join, v, fixed));
    let taken = 0n;
    return sets
      .map((set) => ({ set, size: members(set).length }))
      .sort((a, b) => a.size - b.size)
      .filter(({ set }) => !(set & taken) && (taken |= set)).length;
  });
  return Math.max(0, ...counts);
}

/** At each ε, a bound on the dearest configuration of a join that has no tree of cost 0. */
export function floorOf(join: Join): Curve {
  const awaited = awaitedBound(join);
  if (awaited) return lineOver(ALL_THRESHOLDS, awaited);
  const linear = lineOver(ALL_THRESHOLDS, 1);
  const { others, steps } = hubBounds(join);
  return lower(linear, higher(lineOver(linear, 0, steps), lineOver(linear, others, -others)));
}
