/** The nine rules for assigning policies and viewgroups. Each violation carries its witness. */
import type { Table, View } from '../../catalog/model.js';
import { cyclesDiffer } from './cycle.js';
import { BASE_GROUP, groupsIn, type ViewGraph, type ViewNode } from './viewgroups.js';

/** A table or view, with its group. */
export interface Member {
  relation: Table | View;
  group: string;
}

/** `view` is where the violation is reported, and `group` is its group. */
export type Violation = { view: View; group: string } &
  /** A view is in exactly one group, but this one would be in those of both parents. */
  (
    | { rule: 1; parents: [Member, Member] }
    /** An immediate or deferred view is in the group of its parents. */
    | { rule: 2; parent: Member }
    /** The snapshot views of a group have one cycle. */
    | { rule: 3; every?: string; other: View; otherEvery?: string }
    /** No snapshot view is in the group of the tables. */
    | { rule: 4 }
    /** A group derives from at most one other. `reader` reads the first of them. */
    | { rule: 5; parents: [Member, Member]; reader: View }
    /** A deferred view has no child in another group. */
    | { rule: 6; parent: Member }
    /** An immediate view has no deferred or snapshot parent. */
    | { rule: 7; parent: Member; policy: 'deferred' | 'snapshot' }
    /** A snapshot view has no deferred parent. */
    | { rule: 8; parent: Member }
    /** All tables are in one group, which a table on another server is not. */
    | { rule: 9; table: Table }
  );

export function violationsIn(graph: ViewGraph): Violation[] {
  const groupOf = groupsIn(graph);
  const policyOf = (relation: Table | View) =>
    (relation.kind === 'view' && graph.get(relation)?.policy) || 'immediate';
  const firstSnapshot = new Map<string, ViewNode>();
  const firstSource = new Map<string, { parent: Member; reader: View }>();
  const found: Violation[] = [];

  for (const node of graph.values()) {
    const { view, every } = node;
    const [policy, group] = [policyOf(view), groupOf(view)];
    const at = { view, group };
    const parents = node.parents.map((relation) => ({ relation, group: groupOf(relation) }));
    const foreign = parents.filter((parent) => parent.group !== group);

    if (policy !== 'snapshot') {
      const second = parents.find((parent) => parent.group !== parents[0]!.group);
      if (second) found.push({ ...at, rule: 1, parents: [parents[0]!, second] });
      else if (foreign[0]) found.push({ ...at, rule: 2, parent: foreign[0] });
    } else if (group === BASE_GROUP) found.push({ ...at, rule: 4 });
    else {
      const first = firstSnapshot.get(group) ?? node;
      firstSnapshot.set(group, first);
      if (cyclesDiffer(every, first.every))
        found.push({ ...at, rule: 3, every, other: first.view, otherEvery: first.every });
      if (foreign[0] && !firstSource.has(group))
        firstSource.set(group, { parent: foreign[0], reader: view });
      const source = firstSource.get(group);
      const second = foreign.find((parent) => parent.group !== source!.parent.group);
      if (second)
        found.push({ ...at, rule: 5, parents: [source!.parent, second], reader: source!.reader });
    }

    for (const parent of parents) {
      const { relation } = parent;
      const above = policyOf(relation);
      if (above === 'deferred' && parent.group !== group) found.push({ ...at, rule: 6, parent });
      if (above !== 'immediate' && policy === 'immediate')
        found.push({ ...at, rule: 7, parent, policy: above });
      if (above === 'deferred' && policy === 'snapshot') found.push({ ...at, rule: 8, parent });
      if (relation.kind === 'table' && relation.annotations.source && policy !== 'immediate')
        found.push({ ...at, rule: 9, table: relation });
    }
  }
  return found;
}
