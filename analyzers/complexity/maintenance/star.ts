/**
 * The strategy for a star of k changing spokes, whose 2^k configurations are too many to list: join
 * the hub with the static spokes, then the light ones, then the heavy ones. A change to a light spoke
 * meets N^ε hub rows, and one to a heavy spoke the N^((k−1)(1−ε)) values of the other heavy ones.
 */
import Fraction from 'fraction.js';
import { bit, bitsOf, members, unionAt, within, type Bits } from '../bits.js';
import type { Configuration } from '../certificates.js';
import type { JoinQuery, Variable } from '../query.js';
import { certify, configurationOf } from './certify.js';
import { joinOf, leavesOf, nodeOver, type Join } from './join.js';
import { greedyProgram } from './programs.js';

export interface Star {
  hub: number;
  /** The vertices of the changing spokes. */
  partitions: Bits;
  /** The threshold, which is also the cost. */
  epsilon: Fraction;
}

export function starOf(join: Join): Star | undefined {
  const hub = join.edges.findIndex((edge) => within(join.shared, edge));
  const isSpoke = (edge: Bits, atom: number) =>
    members(edge & join.shared).length === 1 && join.awaited[atom] === edge;
  if (hub < 0 || !join.edges.every((edge, atom) => atom === hub || isSpoke(edge, atom))) {
    return undefined;
  }
  const partitions = unionAt(join.edges, join.dynamic & ~bit(hub)) & join.shared;
  const count = members(partitions).length;
  const onlyJoinsKept = within(join.awaited[hub]!, join.edges[hub]!);
  return count > 1 && onlyJoinsKept
    ? { hub, partitions, epsilon: new Fraction(count - 1, count) }
    : undefined;
}

/** For a width with a `star`: the configuration in which `heavy` are heavy, and the others light. */
export function starConfiguration(query: JoinQuery, heavy: Variable[]): Configuration {
  const join = joinOf({ ...query, inputs: [] });
  const star = starOf(join);
  if (!star) throw new Error('The join is not a star with several changing spokes.');
  const chosen = bitsOf(
    members(star.partitions).filter((v) => join.vertices[v]!.some((name) => heavy.includes(name))),
  );
  const split = { heavy: chosen, light: star.partitions & ~chosen };
  const shape = [join.shared & ~star.partitions, split.light, split.heavy].reduce(
    (core, set) => nodeOver([core, ...leavesOf(unionAt(join.holders, set) & ~bit(star.hub))]),
    leavesOf(bit(star.hub))[0]!,
  );
  const certified = certify(join, shape, star.epsilon, (u) => greedyProgram(join, u, split));
  return configurationOf(join, split, certified);
}
