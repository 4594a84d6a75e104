/**
 * Sorts the files of an editor's workspace into schemas. A repository may hold a dump beside its
 * migrations, or several applications, each with a table of the same name. Files are joined from
 * the innermost folder outwards, unless both would create one name.
 */
import type { Footprint } from './footprint.js';
import { naturalOrder, segmentsOf } from './paths.js';

export interface Member {
  path: string;
  footprint: Footprint;
  /** Only files of one kind are joined: those with the same dialect and configuration. */
  kind: string;
  /** It may read a schema, but is no part of one. */
  apart: boolean;
}

export interface Group<M extends Member> {
  members: M[];
  kind: string;
  /** Qualified names: those that must not exist before the group, and those that exist after it. */
  claims: Set<string>;
  leaves: Set<string>;
  /** Bare names: those that it uses and does not create, and those that it creates. */
  needs: Set<string>;
  gives: Set<string>;
}

const shared = (few: Set<string>, many: Set<string>): number =>
  few.size > many.size ? shared(many, few) : [...few].filter((name) => many.has(name)).length;

function append<M extends Member>(group: Group<M>, member: M): void {
  const { claims, drops, leaves, needs, gives } = member.footprint;
  group.members.push(member);
  for (const name of claims) group.claims.add(name);
  for (const name of drops) group.leaves.delete(name);
  for (const name of leaves) group.leaves.add(name);
  for (const name of needs) if (!group.gives.has(name)) group.needs.add(name);
  for (const name of gives) {
    group.gives.add(name);
    group.needs.delete(name);
  }
}

function alone<M extends Member>(member: M): Group<M> {
  const sets = { claims: new Set<string>(), leaves: new Set<string>() };
  const group: Group<M> = {
    ...sets,
    members: [],
    kind: member.kind,
    needs: new Set(),
    gives: new Set(),
  };
  append(group, member);
  return group;
}

/** Of the groups that `next` does not clash with, it joins the most related, or else the latest. */
function place<M extends Member>(groups: Group<M>[], next: Group<M>): void {
  let best: { group: Group<M>; ties: number } | undefined;
  for (const group of groups) {
    if (group.kind !== next.kind || shared(next.claims, group.leaves) > 0) continue;
    const ties = shared(next.needs, group.gives) + shared(group.needs, next.gives);
    if (!best || ties >= best.ties) best = { group, ties };
  }
  if (!best) groups.push(next);
  else for (const member of next.members) append(best.group, member);
}

/** The members are in order, and agree in their first `depth` folders. */
function groupFolder<M extends Member>(
  members: { member: M; segments: string[] }[],
  depth: number,
) {
  const entries = new Map<string | undefined, typeof members>();
  for (const each of members) {
    const name = each.segments[depth];
    if (entries.has(name)) entries.get(name)!.push(each);
    else entries.set(name, [each]);
  }
  const groups: Group<M>[] = [];
  for (const [name, within] of entries) {
    const isLeaf = within.length === 1 || name === undefined;
    const found = isLeaf
      ? within.map(({ member }) => alone(member))
      : groupFolder(within, depth + 1);
    for (const group of found) place(groups, group);
  }
  return groups;
}

export function groupFiles<M extends Member>(members: M[]): Group<M>[] {
  const sorted = members.toSorted((a, b) => naturalOrder(a.path, b.path));
  const joinable = sorted
    .filter(({ apart }) => !apart)
    .map((member) => ({ member, segments: segmentsOf(member.path) }));
  return [...groupFolder(joinable, 0), ...sorted.filter(({ apart }) => apart).map(alone)];
}

/** The nearest other group that creates what this one uses and lacks. */
export function lenderFor<M extends Member>(
  group: Group<M>,
  all: Group<M>[],
): Group<M> | undefined {
  const here = segmentsOf(group.members[0]!.path);
  const nearness = ({ path }: M) => segmentsOf(path).findIndex((name, at) => name !== here[at]);
  return all
    .filter((other) => other.kind === group.kind && shared(group.needs, other.gives) > 0)
    .map((other) => ({
      other,
      near: other.members.reduce((most, member) => Math.max(most, nearness(member)), 0),
      met: shared(group.needs, other.gives),
    }))
    .sort((a, b) => b.near - a.near || b.met - a.met)[0]?.other;
}
