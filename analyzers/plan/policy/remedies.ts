/** The changes of one view's annotations that end a violation. Each is tried on the graph first. */
import type { View } from '../../catalog/model.js';
import { violationsIn, type Violation } from './rules.js';
import { BASE_GROUP, groupsIn, type Declaration, type ViewGraph } from './viewgroups.js';

export interface Remedy {
  view: View;
  change: Declaration;
}

/** The group that a snapshot view has to itself cannot be named in an annotation. */
export const isNamed = (group: string): boolean => !/^\(.*\)$/s.test(group);

function candidates(graph: ViewGraph, violation: Violation): Remedy[] {
  const { view } = violation;
  const groupOf = groupsIn(graph);
  const node = graph.get(view)!;
  const parents = node.parents.flatMap((parent) =>
    parent.kind === 'view' ? (graph.get(parent) ?? []) : [],
  );
  const joining = (group: string): Declaration[] => {
    if (group === BASE_GROUP || !isNamed(group)) return [];
    const member = [...graph.values()].find(
      (other) => other.policy === 'snapshot' && other.group === group,
    );
    return [{ policy: 'snapshot', group, every: member?.every }];
  };
  const home = node.group === undefined ? undefined : groupOf(node.parents[0] ?? view);
  const own: Declaration[] = [
    ...(violation.rule === 3 ? [{ every: violation.otherEvery }] : []),
    ...(home !== undefined && isNamed(home) ? [{ group: home }] : []),
    { policy: 'deferred' },
    { policy: 'snapshot' },
    { policy: 'immediate' },
    ...parents.flatMap((parent) => joining(groupOf(parent.view))),
    { group: view.name },
  ];
  return [
    ...own.map((change) => ({ view, change })),
    ...(violation.rule === 3 ? [{ view: violation.other, change: { every: node.every } }] : []),
    ...parents.flatMap((parent) =>
      [{ policy: 'immediate' } as const, ...joining(violation.group)].map((change) => ({
        view: parent.view,
        change,
      })),
    ),
  ];
}

const keyOf = ({ rule, view }: Violation) => `${rule} ${view.schema}\0${view.name}`;

/** Those after which the violation is gone and no other has appeared. */
export function remediesFor(graph: ViewGraph, violation: Violation): Remedy[] {
  const tolerated = new Set(violationsIn(graph).map(keyOf));
  tolerated.delete(keyOf(violation));
  const found = new Map<string, Remedy>();
  for (const { view, change: wish } of candidates(graph, violation)) {
    const node = graph.get(view)!;
    const change: Declaration = Object.fromEntries(
      Object.entries(wish).filter(
        ([name, value]) => value !== undefined && value !== node[name as keyof Declaration],
      ),
    );
    const changed = new Map(graph).set(view, { ...node, ...change });
    if (violationsIn(changed).every((left) => tolerated.has(keyOf(left))))
      found.set(JSON.stringify([view.schema, view.name, change]), { view, change });
  }
  return [...found.values()];
}
