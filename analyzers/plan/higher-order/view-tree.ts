/**
 * F-IVM's view tree for one product. The order decides how the tables nest; each factor is applied,
 * and each variable summed away, as low as it can be. A chain of variables makes a single view.
 */
import type { Variable } from '../../complexity/query.js';
import {
  isDynamic,
  variablesIn,
  type Factor,
  type JoinAtom,
  type SumMap,
  type SumQuery,
} from './model.js';
import type { Order } from './order.js';

export interface SumView extends SumMap {
  /** The factors that are applied here, and not below. */
  own: Factor[];
  /** Empty for the view of one table. */
  children: SumView[];
  /** It is the root, or a change to another table reads it. */
  stored: boolean;
}

interface Nest {
  atoms: JoinAtom[];
  parts: Nest[];
}

/** What hangs under a variable, or under none for the roots: one nest, unless nothing does. */
function nestsUnder(order: Order, variable?: number): Nest[] {
  const parts = [
    ...order.relations.flatMap(({ atom, lowest }) =>
      lowest === variable ? { atoms: [atom], parts: [] } : [],
    ),
    ...order.variables.flatMap(({ parent }, child) =>
      parent === variable ? nestsUnder(order, child) : [],
    ),
  ];
  return parts.length > 1 ? [{ atoms: parts.flatMap(({ atoms }) => atoms), parts }] : parts;
}

export function viewTreeOf(query: SumQuery, order: Order, factors: Factor[]): SumView {
  const [root] = nestsUnder(order) as [Nest];
  const covers = ({ atoms }: Nest, { operands }: Factor) =>
    operands.length > 0 && operands.every((operand) => variablesIn(atoms).includes(operand));

  /** `above` are the variables that something outside the nest needs. */
  function viewOf(nest: Nest, all: Factor[], above: Variable[], stored: boolean): SumView {
    const homeOf = (factor: Factor) => nest.parts.find((part) => covers(part, factor));
    const own = all.filter((factor) => !homeOf(factor));
    const children = nest.parts.map((part) => {
      const others = nest.atoms.filter((atom) => !part.atoms.includes(atom));
      const needed = [...above, ...variablesIn(others), ...own.flatMap(({ operands }) => operands)];
      const below = all.filter((factor) => homeOf(factor) === part);
      return viewOf(part, below, needed, others.some(isDynamic));
    });
    const keys =
      nest === root ? above : variablesIn(nest.atoms).filter((each) => above.includes(each));
    return { keys, atoms: nest.atoms, factors: all, own, children, stored };
  }
  return viewOf(root, factors, query.keys, true);
}
