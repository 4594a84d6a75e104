/** A graph in Graphviz's language. Users' names appear in labels only, never as identifiers. */
import { isRound, type Graph, type GraphEdge, type GraphNode } from './graph.js';
import { printable } from './markup.js';
import { INK, LINE, QUIET, ROLE_COLOURS, WITNESS } from './palette.js';

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  // Graphviz expands \N, \G and their kin even in HTML-like labels.
  '\\': '\\\\',
};

/** Graphviz rejects an empty run of text. */
const labelText = (text: string): string =>
  printable(text).replace(/[&<>"\\]/g, (character) => ENTITIES[character] ?? character) || ' ';

function label([name = '', ...details]: string[]): string {
  if (!details.length) return `<${labelText(name)}>`;
  const rows = [
    labelText(name),
    ...details.map((line) => `<font point-size="10" color="${QUIET}">${labelText(line)}</font>`),
  ].map((cell) => `<tr><td>${cell}</td></tr>`);
  return `<<table border="0" cellspacing="0" cellpadding="1">${rows.join('')}</table>>`;
}

function nodeDot(node: GraphNode, position: number): string {
  const { fill, stroke } = ROLE_COLOURS[node.role];
  const style = ['filled', isRound(node.role) && 'rounded', node.role === 'static' && 'dashed'];
  const attributes = [
    `label=${label(node.lines)}`,
    `class="${node.role}${node.witness ? ' witness' : ''}"`,
    `style="${style.filter(Boolean).join(',')}"`,
    `fillcolor="${fill}"`,
    node.witness ? `color="${WITNESS}", penwidth=2.2` : `color="${stroke}"`,
  ];
  return `n${position} [${attributes.join(', ')}];`;
}

const edgeDot = ({ from, to, witness }: GraphEdge): string =>
  `n${from} -> n${to}${witness ? ` [class="witness", color="${WITNESS}", penwidth=2.2]` : ''};`;

export function graphDot(graph: Graph): string {
  const across = graph.direction === 'right';
  const lines = [
    `graph [rankdir=${across ? 'LR' : 'TB'}, nodesep=${across ? 0.12 : 0.2}, ranksep=${graph.arrows ? 1.6 : across ? 0.6 : 0.32}, pad=0.15, bgcolor="white"];`,
    `node [shape=box, fontname="Helvetica", fontsize=12, fontcolor="${INK}", height=0.34, margin="0.13,0.05"];`,
    `edge [color="${LINE}", arrowsize=0.7${graph.arrows ? '' : ', dir=none'}];`,
    ...graph.nodes.map(nodeDot),
    ...graph.edges.map(edgeDot),
    ...(graph.frames ?? []).map((frame, position) => {
      const members = frame.nodes.map((node) => `n${node};`);
      return `subgraph cluster_${position} { label=${label([frame.label])}; fontname="Helvetica"; fontsize=12; color="${LINE}"; ${members.join(' ')} }`;
    }),
  ];
  return `digraph viewsmith {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}
