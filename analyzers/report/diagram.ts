/** One diagram of a view, in Graphviz's language. */
import type { Catalog } from '../catalog/model.js';
import type { BlockComplexity } from '../complexity/model.js';
import type { ViewAnalysis } from './analysis.js';
import { decomposition } from './diagrams/decomposition.js';
import { dependencyGraph } from './diagrams/dependencies.js';
import { hypergraph } from './diagrams/hypergraph.js';
import { variableOrder } from './diagrams/variable-order.js';
import { viewTree } from './diagrams/view-tree.js';
import { graphDot } from './dot.js';
import { sideBySide, type Graph } from './graph.js';

export const DIAGRAM_KINDS = [
  'hypergraph',
  'decomposition',
  'variable-order',
  'view-tree',
  'dependencies',
] as const;

export type DiagramKind = (typeof DIAGRAM_KINDS)[number];

export type Diagram = { ok: true; dot: string } | { ok: false; reason: string };

const OF_BLOCK: Record<
  Exclude<DiagramKind, 'dependencies'>,
  (catalog: Catalog, block: BlockComplexity) => Graph
> = {
  hypergraph,
  decomposition,
  'variable-order': variableOrder,
  'view-tree': (catalog, block) => viewTree(catalog, block, block.costTree),
};

/** The blocks of a view with subqueries or set operations stand side by side. */
export function diagramDot(
  kind: DiagramKind,
  { catalog, resolved, complexity }: Pick<ViewAnalysis, 'catalog' | 'resolved' | 'complexity'>,
): Diagram {
  if (kind === 'dependencies')
    return { ok: true, dot: graphDot(dependencyGraph([resolved], catalog)) };
  const parts = complexity.blocks
    .filter(({ query }) => query.atoms.length)
    .map((block) => ({ label: block.label, graph: OF_BLOCK[kind](catalog, block) }))
    .filter(({ graph }) => graph.nodes.length);
  if (parts.length) return { ok: true, dot: graphDot(sideBySide(parts)) };
  const [obstacle] = [...resolved.problems, ...resolved.obstacles];
  return { ok: false, reason: obstacle?.message ?? 'The view reads no column of a table.' };
}
