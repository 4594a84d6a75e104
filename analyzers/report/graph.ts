/** A diagram before layout. Roles say what a part means; the renderers choose how it looks. */
import type { Span } from '../support/source.js';

export type Role = 'dynamic' | 'static' | 'free' | 'bound' | 'bag' | 'view';

export interface GraphNode {
  /** The first line names the node. The others are set smaller. */
  lines: string[];
  role: Role;
  /** Part of the evidence for a verdict. */
  witness?: boolean;
  span?: Span;
}

/** Its ends are positions in `nodes`. */
export interface GraphEdge {
  from: number;
  to: number;
  witness?: boolean;
}

export interface Graph {
  direction: 'down' | 'right';
  arrows: boolean;
  nodes: GraphNode[];
  edges: GraphEdge[];
  /** Labelled frames, each round the nodes at some positions. */
  frames?: { label: string; nodes: number[] }[];
  /** What each role in use stands for here. */
  legend: Partial<Record<Role | 'witness', string>>;
}

export const emptyGraph = (
  direction: Graph['direction'],
  legend: Graph['legend'],
  arrows = false,
): Graph => ({ direction, arrows, nodes: [], edges: [], legend });

/** Adds a node, below `parent` if there is one, and returns its position. */
export function addNode(graph: Graph, node: GraphNode, parent?: number): number {
  const position = graph.nodes.push(node) - 1;
  if (parent !== undefined) graph.edges.push({ from: parent, to: position });
  return position;
}

/** Several graphs as one, each in a frame of its own. */
export function sideBySide(parts: { label: string; graph: Graph }[]): Graph {
  const whole = emptyGraph(parts[0]?.graph.direction ?? 'down', parts[0]?.graph.legend ?? {});
  for (const { label, graph } of parts) {
    const start = whole.nodes.length;
    const nodes = graph.nodes.map((node) => whole.nodes.push(node) - 1);
    whole.edges.push(...graph.edges.map((e) => ({ ...e, from: e.from + start, to: e.to + start })));
    if (parts.length > 1) (whole.frames ??= []).push({ label, nodes });
  }
  return whole;
}

const LEAVES_ABREAST = 7;

/** A tree with many leaves reads better on its side, where they make a list. */
export function oriented(tree: Graph): Graph {
  const leaves = tree.nodes.length - new Set(tree.edges.map(({ from }) => from)).size;
  return { ...tree, direction: leaves > LEAVES_ABREAST ? 'right' : 'down' };
}

export const isRound = (role: Role): boolean => role === 'free' || role === 'bound';

const LINE_LENGTH = 34;

/** Names in lines short enough for a node. */
export function wrapped(names: readonly string[]): string[] {
  const lines: string[] = [];
  for (const name of names) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + name.length + 2 <= LINE_LENGTH) {
      lines[lines.length - 1] = `${last}, ${name}`;
    } else lines.push(name);
  }
  return lines;
}
