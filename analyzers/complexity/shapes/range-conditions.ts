/** Finds the columns of a block on which each read puts a range. */
import type { CoreAtom, JoinCore } from '../../algebra/core.js';
import { dependenceOf } from '../../algebra/effects.js';
import type { ColumnId, Expr } from '../../algebra/model.js';
import { columnsUsed, subqueriesIn } from '../../algebra/walk.js';
import type { Variable } from '../query.js';
import { variablesIn } from './ranking.js';

export interface RangeConditions {
  ranged: Variable[];
  /** The atoms that only supply bounds, and so are no part of the join. */
  parameters: CoreAtom[];
  /** The predicates that state the ranges. */
  conditions: Expr[];
}

const COMPARISONS = new Set(['<', '<=', '>', '>=']);

/**
 * A bound is given by each read if it comes from an input column of a table that joins to no other,
 * from the enclosing query, or from the session (`current_setting`, `now`).
 */
export function rangeConditionsOf(core: JoinCore): RangeConditions {
  const joined = (variable: Variable) =>
    core.atoms.filter((atom) => atom.variables.includes(variable)).length > 1;
  const parameters = core.atoms.filter(
    ({ variables }) =>
      variables.length > 0 &&
      variables.every((variable) => core.inputs.includes(variable) && !joined(variable)),
  );
  const own = new Set<ColumnId>(
    core.atoms
      .filter((atom) => !parameters.includes(atom))
      .flatMap((atom) => atom.columns.map(({ column }) => column.id)),
  );
  const isBound = (expr: Expr) => {
    const used = [...columnsUsed(expr)];
    if (used.some((id) => own.has(id)) || subqueriesIn(expr).length) return false;
    const dependence = dependenceOf(expr);
    if (dependence === 'volatile' || dependence === 'unknown') return false;
    return used.length > 0 || dependence === 'reading';
  };
  const found = core.predicates.flatMap(({ expr }) => {
    if (expr.kind !== 'operator' || expr.schema || !COMPARISONS.has(expr.operator)) return [];
    const column = expr.args.find((arg) => arg.kind === 'column' && own.has(arg.id));
    if (!column || !expr.args.some(isBound)) return [];
    return (variablesIn(core, column) ?? []).map((variable) => ({ variable, expr }));
  });
  const conditions: Expr[] = found.map(({ expr }) => expr);
  const supplies = (atom: CoreAtom) =>
    core.predicates.some(
      ({ expr, atoms }) => conditions.includes(expr) && atoms.includes(atom.name),
    );
  return {
    ranged: [...new Set(found.map(({ variable }) => variable))],
    parameters: parameters.filter(supplies),
    conditions,
  };
}
