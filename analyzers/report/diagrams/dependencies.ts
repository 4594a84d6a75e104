/** Which tables and views each view reads, and the viewgroups that they are refreshed in. */
import type { Relation, ResolvedView } from '../../algebra/model.js';
import { resolveView } from '../../algebra/resolve.js';
import { childrenOf } from '../../algebra/walk.js';
import {
  relationKey,
  type Catalog,
  type QualifiedName,
  type Table,
  type View,
} from '../../catalog/model.js';
import { viewGraphOf, viewgroupsOf, type Viewgroup } from '../../plan/policy/viewgroups.js';
import { addNode, emptyGraph, type Graph, type GraphNode } from '../graph.js';

function linesOf({ schema, name }: QualifiedName, home?: string, note?: string): string[] {
  const details = [schema === home ? '' : schema, note].filter(Boolean).join(', ');
  return details ? [name, details] : [name];
}

const viewgroups = new WeakMap<Catalog, Viewgroup[]>();

function groupsOf(catalog: Catalog): Viewgroup[] {
  const groups =
    viewgroups.get(catalog) ??
    viewgroupsOf(viewGraphOf(catalog, (view) => resolveView(catalog, view)));
  viewgroups.set(catalog, groups);
  return groups;
}

const nodeOf = (relation: Table | View, home?: string): GraphNode => ({
  lines: linesOf(
    relation,
    home,
    relation.kind === 'view'
      ? [relation.materialized && 'materialized', relation.annotations.policy]
          .filter(Boolean)
          .join(', ')
      : '',
  ),
  role: relation.kind === 'view' ? 'view' : relation.annotations.static ? 'static' : 'dynamic',
  span: relation.span,
});

/** Given the catalog, it frames the viewgroups. */
export function dependencyGraph(views: readonly ResolvedView[], catalog?: Catalog): Graph {
  const graph = emptyGraph(
    'right',
    { view: 'view', dynamic: 'table', static: 'static table', bound: 'not in the input' },
    true,
  );
  // A schema that all the views share goes without saying.
  const schemas = new Set(views.map(({ view }) => view.schema));
  const [home] = schemas.size === 1 ? schemas : [];
  const positions = new Map<string, number>();
  const place = (name: QualifiedName, node: GraphNode): number => {
    const position = positions.get(relationKey(name)) ?? addNode(graph, node);
    positions.set(relationKey(name), position);
    return position;
  };
  const drawn = new Set<string>();
  const connect = (from: number, to: number): void => {
    if (!drawn.has(`${from} ${to}`)) graph.edges.push({ from, to });
    drawn.add(`${from} ${to}`);
  };
  const expanded = new Set<number>();
  function addView(view: View, definition: Relation): number {
    const position = place(view, nodeOf(view, home));
    if (!expanded.has(position)) addReads(definition, position);
    expanded.add(position);
    return position;
  }
  function addReads(relation: Relation, reader: number): void {
    if (relation.kind === 'scan')
      connect(place(relation.table, nodeOf(relation.table, home)), reader);
    else if (relation.kind === 'view') connect(addView(relation.view, relation.input), reader);
    else if (relation.kind === 'opaque') {
      const node: GraphNode = { lines: linesOf(relation.name, home), role: 'bound' };
      connect(place(relation.name, node), reader);
    } else for (const child of childrenOf(relation)) addReads(child, reader);
  }
  for (const { view, relation } of views) addView(view, relation);
  const groups = catalog ? groupsOf(catalog) : [];
  graph.frames = groups.flatMap(({ name, every, views: members }) => {
    const nodes = members.flatMap((view) => positions.get(relationKey(view)) ?? []);
    const title = name.startsWith('(') ? 'own group' : `group ${name}`;
    return nodes.length ? [{ label: every ? `${title}, every ${every}` : title, nodes }] : [];
  });
  return graph;
}
