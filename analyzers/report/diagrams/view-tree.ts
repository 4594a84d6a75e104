/** Trees of stored partial results, with the parts that change apart from those computed once. */
import type { Catalog } from '../../catalog/model.js';
import type { Rewriting, ViewTree } from '../../complexity/certificates.js';
import { bigO, maxWidth } from '../../complexity/fraction.js';
import type { BlockClasses } from '../../complexity/model.js';
import type { Variable } from '../../complexity/query.js';
import { addNode, emptyGraph, oriented, wrapped, type Graph } from '../graph.js';
import { abridged, atomNode } from './atoms.js';

const LEGEND: Graph['legend'] = {
  dynamic: 'table that changes',
  view: 'stored result that is kept up to date',
  static: 'static: computed once',
  witness: 'dearest step',
};

const storedBy = (variables: Variable[]): string[] =>
  variables.length ? wrapped(abridged(variables)) : ['one value'];

/** Graphviz has no width for the root sign. */
const costLabel = (exponent: string): string =>
  exponent === '1/2' ? 'O(N^(1/2))' : bigO(exponent);

const costsIn = (tree: ViewTree): string[] =>
  tree.kind === 'atom'
    ? []
    : [...tree.updates.map(({ cost }) => cost), ...tree.children.flatMap(costsIn)];

export function viewTree(catalog: Catalog, block: BlockClasses, root: ViewTree): Graph {
  const graph = emptyGraph('down', LEGEND);
  const worst = maxWidth(costsIn(root));
  function add(tree: ViewTree, parent?: number): void {
    if (tree.kind === 'atom') {
      addNode(graph, atomNode(catalog, block, tree.atom), parent);
      return;
    }
    const cost = maxWidth(tree.updates.map((update) => update.cost));
    const position = addNode(
      graph,
      {
        lines: [
          tree.dynamic ? `join, ${costLabel(cost)}` : 'join',
          ...storedBy(parent === undefined ? tree.variables : tree.keeps),
        ],
        role: tree.dynamic ? 'view' : 'static',
        witness: worst !== '0' && cost === worst,
      },
      parent,
    );
    for (const child of tree.children) add(child, position);
  }
  add(root);
  return oriented(graph);
}

export function rewriting(catalog: Catalog, block: BlockClasses, roots: Rewriting[]): Graph {
  const graph = emptyGraph('down', LEGEND);
  function add(step: Rewriting, parent?: number): void {
    if (step.kind === 'atom') {
      addNode(graph, atomNode(catalog, block, step.atom), parent);
      return;
    }
    // Of projections that follow one another, the last says all.
    let below = step.children;
    while (step.kind === 'projection' && below.length === 1 && below[0]?.kind === 'projection') {
      below = below[0].children;
    }
    const lines = [step.kind, ...storedBy(step.variables)];
    const position = addNode(graph, { lines, role: step.dynamic ? 'view' : 'static' }, parent);
    for (const child of below) add(child, position);
  }
  for (const root of roots) add(root);
  return oriented(graph);
}
