/** A block's hypergraph, drawn as tables tied to the columns that join them. */
import type { Catalog } from '../../catalog/model.js';
import type { BlockClasses } from '../../complexity/model.js';
import { atomsByVariable, type Variable } from '../../complexity/query.js';
import { addNode, emptyGraph, oriented, wrapped, type Graph, type GraphNode } from '../graph.js';
import { mainWitness } from '../witness.js';
import { abridged, atomNode, BLOCK_LEGEND, variableNode } from './atoms.js';

export function hypergraph(catalog: Catalog, block: BlockClasses): Graph {
  const { atoms, free, inputs } = block.query;
  const witness = mainWitness(block);
  const marks = (variable: Variable) => witness?.variables.includes(variable);
  const holders = atomsByVariable(atoms);
  // The columns of one table alone are listed in its box, unless something is said about them.
  const standsAlone = (variable: Variable) =>
    (holders.get(variable)?.length ?? 0) > 1 || marks(variable) || inputs.includes(variable);

  const graph = emptyGraph('down', { ...BLOCK_LEGEND, witness: 'witness' });
  const links = new Map<number, number[]>();
  const variables = new Map<Variable, number>();
  const tables = atoms.map((atom) => {
    const node = atomNode(catalog, block, atom.name);
    const shown = atom.variables.filter((v) => !standsAlone(v) && free.includes(v));
    const table: GraphNode = {
      ...node,
      lines: [...node.lines, ...wrapped(abridged(shown))],
      witness: witness?.atoms.includes(atom.name),
    };
    const position = addNode(graph, table);
    for (const variable of atom.variables.filter(standsAlone)) {
      const other =
        variables.get(variable) ??
        addNode(graph, { ...variableNode(block, variable), witness: marks(variable) });
      variables.set(variable, other);
      links.set(position, [...(links.get(position) ?? []), other]);
      links.set(other, [...(links.get(other) ?? []), position]);
    }
    return position;
  });

  // Edges lead away from the most central table, which keeps the layout shallow and uncrossed.
  const depthsFrom = (root: number) => {
    const depths = new Map([[root, 0]]);
    for (const [node, depth] of depths) {
      for (const next of links.get(node) ?? []) if (!depths.has(next)) depths.set(next, depth + 1);
    }
    return depths;
  };
  const height = (depths: Map<number, number>) => Math.max(...depths.values());
  const byCentrality = tables.map(depthsFrom).sort((a, b) => height(a) - height(b));
  const depthOf = (node: number) => byCentrality.find((tree) => tree.has(node))?.get(node) ?? 0;
  for (const [from, neighbours] of links) {
    for (const to of neighbours.filter((node) => depthOf(node) > depthOf(from))) {
      graph.edges.push({
        from,
        to,
        witness: graph.nodes[from]?.witness && graph.nodes[to]?.witness,
      });
    }
  }
  return oriented(graph);
}
