/** A graph in Mermaid's language, which code hosts draw inside Markdown. */
import { isRound, type Graph } from './graph.js';
import { printable } from './markup.js';
import { INK, ROLE_COLOURS, WITNESS } from './palette.js';

const labelText = (text: string): string =>
  printable(text).replace(
    /[^\p{L}\p{N} _.,()=/+-]|\b_|_\b/gu,
    (other) => `#${other.codePointAt(0)};`,
  );

export function graphMermaid({ direction, arrows, nodes, edges, frames = [] }: Graph): string {
  const roles = new Set(nodes.map((node) => node.role));
  const marked = `stroke:${WITNESS},stroke-width:3px`;
  const lines = [
    ...nodes.map(({ lines, role }, position) => {
      const label = `"${lines.map(labelText).join('<br>')}"`;
      return `n${position}${isRound(role) ? `([${label}])` : `[${label}]`}:::${role}`;
    }),
    ...frames.flatMap(({ label, nodes: members }, position) => [
      `subgraph frame${position} ["${labelText(label) || ' '}"]`,
      ...members.map((member) => `  n${member}`),
      'end',
    ]),
    ...edges.map(({ from, to }) => `n${from} ${arrows ? '-->' : '---'} n${to}`),
    ...[...roles].map((role) => {
      const { fill, stroke } = ROLE_COLOURS[role];
      const dashes = role === 'static' ? ',stroke-dasharray:4' : '';
      return `classDef ${role} fill:${fill},stroke:${stroke},color:${INK}${dashes}`;
    }),
    ...nodes.flatMap((node, position) => (node.witness ? `style n${position} ${marked}` : [])),
    ...edges.flatMap((edge, position) => (edge.witness ? `linkStyle ${position} ${marked}` : [])),
  ];
  return [`flowchart ${direction === 'right' ? 'LR' : 'TB'}`, ...lines].join('\n  ');
}
