/** A variable order, with each table below its lowest variable. */
import type { Catalog } from '../../catalog/model.js';
import type { OrderNode, VariableOrder } from '../../complexity/certificates.js';
import type { BlockComplexity } from '../../complexity/model.js';
import { addNode, emptyGraph, oriented, wrapped, type Graph } from '../graph.js';
import { abridged, atomNode, BLOCK_LEGEND, variableNode } from './atoms.js';

/** The order behind the preprocessing width where that is defined, and else the dynamic width's. */
export const orderOf = ({
  widths,
  query,
}: BlockComplexity): { order: VariableOrder; of: string } =>
  widths.preprocessing && !query.inputs.length
    ? { order: widths.preprocessing.order, of: 'preprocessing width' }
    : { order: widths.access.order, of: 'dynamic width' };

export function variableOrder(catalog: Catalog, block: BlockComplexity): Graph {
  const graph = emptyGraph('down', BLOCK_LEGEND);
  const original = ({ variable }: OrderNode) =>
    block.classes.access.origins.find(({ copy }) => copy === variable)?.of ?? variable;
  const look = (node: OrderNode) => variableNode(block, original(node));
  const isAlike = (a: OrderNode, b: OrderNode) =>
    look(a).role === look(b).role && look(a).lines.length + look(b).lines.length === 2;

  function add(first: OrderNode, parent?: number): void {
    // A run of variables without a branch or a table is one node, or wide tables would make a tower.
    const run = [first];
    let last = first;
    for (let [next] = last.children; next; [next] = last.children) {
      if (last.children.length > 1 || last.atoms.length || !isAlike(last, next)) break;
      run.push((last = next));
    }
    const node = look(first);
    const lines = [...node.lines, ...wrapped(abridged(run.slice(1).map(original)))];
    const position = addNode(graph, { ...node, lines }, parent);
    for (const atom of last.atoms) addNode(graph, atomNode(catalog, block, atom), position);
    for (const child of last.children) add(child, position);
  }
  for (const root of orderOf(block).order) add(root);
  return oriented(graph);
}
