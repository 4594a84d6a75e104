/** Which tables and views each view reads. */
import type { Relation, ResolvedView } from '../../algebra/model.js';
import { childrenOf } from '../../algebra/walk.js';
import { relationKey, type QualifiedName, type Table, type View } from '../../catalog/model.js';
import { addNode, emptyGraph, type Graph, type GraphNode } from '../graph.js';

function linesOf({ schema, name }: QualifiedName, home?: string, note?: string): string[] {
  const details = [schema === home ? '' : schema, note].filter(Boolean).join(', ');
  return details ? [name, details] : [name];
}

const nodeOf = (relation: Table | View, home?: string): GraphNode => ({
  lines: linesOf(
    relation,
    home,
    relation.kind === 'view' && relation.materialized ? 'materialized' : '',
  ),
  role: relation.kind === 'view' ? 'view' : relation.annotations.static ? 'static' : 'dynamic',
  span: relation.span,
});

export function dependencyGraph(views: readonly ResolvedView[]): Graph {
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
  return graph;
}
