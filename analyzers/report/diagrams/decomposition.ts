/** A tree decomposition: each bag with its variables, and the tables that cover them. */
import type { Catalog } from '../../catalog/model.js';
import type { Bag } from '../../complexity/certificates.js';
import type { BlockComplexity } from '../../complexity/model.js';
import { addNode, emptyGraph, oriented, wrapped, type Graph } from '../graph.js';
import { abridged, atomNode } from './atoms.js';

export function decomposition(catalog: Catalog, block: BlockComplexity): Graph {
  const { upper, decomposition: roots } = block.widths.fhtw;
  const graph = emptyGraph('down', { bag: 'bag of columns', witness: 'widest bag' });
  function add({ variables, cover, children }: Bag, parent?: number): void {
    const [only, ...more] = cover.weights.map(({ atom }) => atomNode(catalog, block, atom));
    const weights = cover.weights.map(({ atom, weight }) =>
      weight === '1' ? atom : `${weight} ${atom}`,
    );
    const heading =
      only && !more.length
        ? [only.lines.join(' ')]
        : [`width ${cover.width}`, ...wrapped(abridged(weights))];
    const position = addNode(
      graph,
      {
        lines: [...heading, ...wrapped(abridged(variables))],
        role: 'bag',
        witness: upper !== '1' && cover.width === upper,
        span: more.length ? undefined : only?.span,
      },
      parent,
    );
    for (const child of children) add(child, position);
  }
  for (const root of roots) add(root);
  return oriented(graph);
}
