/**
 * The graph of the views that declare how they are maintained, and the viewgroup of each (Colby,
 * Kawaguchi, Lieuwen, Mumick and Ross, 1997). Any other view is looked through, to what it reads.
 */
import type { Relation, ResolvedView } from '../../algebra/model.js';
import { childrenOf } from '../../algebra/walk.js';
import {
  displayName,
  type Annotations,
  type Catalog,
  type Table,
  type View,
} from '../../catalog/model.js';

/** The group of all tables, and of the views that are current with them. */
export const BASE_GROUP = 'base';

export type Declaration = Pick<Annotations, 'policy' | 'group' | 'every'>;

export interface ViewNode extends Declaration {
  view: View;
  parents: (Table | View)[];
}

export type ViewGraph = ReadonlyMap<View, ViewNode>;

export const declaresPolicy = ({ annotations: { policy, group, every } }: View): boolean =>
  (policy ?? group ?? every) !== undefined;

function parentsIn(relation: Relation): (Table | View)[] {
  if (relation.kind === 'scan') return [relation.table];
  if (relation.kind === 'view' && declaresPolicy(relation.view)) return [relation.view];
  return childrenOf(relation).flatMap(parentsIn);
}

export function viewGraphOf(catalog: Catalog, resolve: (view: View) => ResolvedView): ViewGraph {
  const graph = new Map<View, ViewNode>();
  for (const view of catalog.relations.values()) {
    if (view.kind !== 'view' || !declaresPolicy(view)) continue;
    const { policy, group, every } = view.annotations;
    const parents = [...new Set(parentsIn(resolve(view).relation))];
    graph.set(view, { view, policy, group, every, parents });
  }
  return graph;
}

/**
 * The name of each table's or view's group. A snapshot view that names none has a group of its own.
 * Any other view that names none is in the group of its first parent.
 */
export function groupsIn(graph: ViewGraph): (member: Table | View) => string {
  const known = new Map<View, string>();
  return function groupOf(member: Table | View): string {
    const node = member.kind === 'view' ? graph.get(member) : undefined;
    if (!node) return BASE_GROUP;
    const { view, policy, group, parents } = node;
    if (group !== undefined) return group;
    if (policy === 'snapshot') return `(${displayName(view)})`;
    if (!known.has(view)) {
      // The first entry ends a cycle of views, which is reported as a mistake elsewhere.
      known.set(view, BASE_GROUP);
      if (parents[0]) known.set(view, groupOf(parents[0]));
    }
    return known.get(view)!;
  };
}

export interface Viewgroup {
  /** In parentheses, a view's name: the group that a snapshot view has to itself. */
  name: string;
  every?: string;
  views: View[];
}

/** The groups other than the base group. */
export function viewgroupsOf(graph: ViewGraph): Viewgroup[] {
  const groupOf = groupsIn(graph);
  const groups = new Map<string, Viewgroup>();
  for (const { view, policy, every } of graph.values()) {
    const name = groupOf(view);
    if (name === BASE_GROUP) continue;
    const group = groups.get(name) ?? { name, views: [] };
    group.views.push(view);
    if (policy === 'snapshot') group.every ??= every;
    groups.set(name, group);
  }
  return [...groups.values()];
}
