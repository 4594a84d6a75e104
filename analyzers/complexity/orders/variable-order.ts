/** Turns a placement of vertices into a variable order, and that into a rewriting. */
import { bit, members, within } from '../bits.js';
import type { OrderNode, Rewriting, VariableOrder } from '../certificates.js';
import { variablesAt, type Hypergraph } from '../hypergraph.js';
import { variablesOf, type JoinQuery, type Variable } from '../query.js';
import type { Placement } from './search.js';

/** A vertex of several variables becomes a path, with its atoms and children at the end. */
export function variableOrderOf(
  graph: Hypergraph,
  roots: Placement[],
  indicatorsAt?: (node: Placement) => OrderNode['indicators'],
): VariableOrder {
  return roots.map((node) => {
    const above = variablesAt(graph, node.bag & ~bit(node.vertex));
    const path = graph.vertices[node.vertex]!.map((variable, depth, twins): OrderNode => ({
      variable,
      dependsOn: [...above, ...twins.slice(0, depth)],
      atoms: [],
      children: [],
    }));
    path.slice(1).forEach((child, depth) => path[depth]!.children.push(child));
    const last = path.at(-1)!;
    last.atoms = members(graph.holders[node.vertex]!)
      .filter((atom) => within(graph.edges[atom]!, node.bag))
      .map((atom) => graph.atoms[atom]!.name);
    last.children = variableOrderOf(graph, node.children, indicatorsAt);
    const indicators = indicatorsAt?.(node);
    if (indicators?.length) last.indicators = indicators;
    return path[0]!;
  });
}

/** At each variable, joins what is below it, then projects the variable away unless it is a root. */
export function rewritingOf(query: JoinQuery, order: VariableOrder): Rewriting[] {
  const leaves = new Map(
    query.atoms.map(({ name, variables, dynamic }): [string, Rewriting] => [
      name,
      { kind: 'atom', atom: name, variables, dynamic },
    ]),
  );
  const over = (kind: 'join' | 'projection', variables: Variable[], children: Rewriting[]) => ({
    kind,
    variables,
    children,
    dynamic: children.some((child) => child.dynamic),
  });
  const joinAt = (node: OrderNode): Rewriting => {
    const children = [
      ...node.atoms.map((atom) => leaves.get(atom)!),
      ...node.children.map((child) => over('projection', child.dependsOn, [joinAt(child)])),
    ];
    return children.length === 1 ? children[0]! : over('join', variablesOf(children), children);
  };
  // Reading starts at the root, which must hold free variables only.
  const rootAt = (node: OrderNode): Rewriting =>
    query.free.includes(node.variable) ? joinAt(node) : over('projection', [], [joinAt(node)]);
  return [...order.map(rootAt), ...[...leaves.values()].filter((leaf) => !leaf.variables.length)];
}
