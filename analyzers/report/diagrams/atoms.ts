/** How the atoms and variables of a block look in every diagram of it. */
import { relationKey, type Catalog } from '../../catalog/model.js';
import type { BlockClasses } from '../../complexity/model.js';
import type { Variable } from '../../complexity/query.js';
import type { Graph, GraphNode } from '../graph.js';

export const BLOCK_LEGEND: Graph['legend'] = {
  dynamic: 'table that changes',
  static: 'static table',
  free: 'column in the result',
  bound: 'column not in the result',
};

export function atomNode(catalog: Catalog, block: BlockClasses, atom: string): GraphNode {
  const source = block.sources.find((candidate) => candidate.atom === atom);
  const table = source?.table && catalog.relations.get(relationKey(source.table));
  const dynamic = block.query.atoms.find(({ name }) => name === atom)?.dynamic ?? true;
  return {
    lines: table && table.name !== atom ? [table.name, `as ${atom}`] : [atom],
    role: dynamic ? 'dynamic' : 'static',
    span: table?.span ?? source?.span,
  };
}

export const variableNode = ({ query }: BlockClasses, variable: Variable): GraphNode => ({
  lines: query.inputs.includes(variable) ? [variable, 'input'] : [variable],
  role: query.free.includes(variable) ? 'free' : 'bound',
});

const LISTED = 8;

/** The first few of a long list, and how many more there are. */
export const abridged = (variables: readonly Variable[]): string[] =>
  variables.length > LISTED
    ? [...variables.slice(0, LISTED - 2), `and ${variables.length - LISTED + 2} more`]
    : [...variables];
