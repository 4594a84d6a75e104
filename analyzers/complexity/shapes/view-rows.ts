/** Bounds a view's rows from the row counts and degree sequences given for its tables. */
import type { CoreAtom, JoinCore } from '../../algebra/core.js';
import { dependenceOf } from '../../algebra/effects.js';
import type { Expr, Relation, ResolvedView } from '../../algebra/model.js';
import { exprsOf, operatorsOf, scansOf, subexprs } from '../../algebra/walk.js';
import type { Table } from '../../catalog/model.js';
import { determinedBy } from '../keys.js';
import type { JoinQuery } from '../query.js';
import { AFTER_JOIN, unsupported } from './conditions.js';
import { within } from './links.js';
import { rowBound, type AtomStatistics, type RowBound } from './row-bound.js';
import { unknown, type Unknown } from './unknown.js';
import { smaller } from './worst-case.js';

const hasFigures = ({ annotations }: Table): boolean =>
  annotations.rows !== undefined || annotations.degrees !== undefined;

function statisticsOf({ source, columns }: CoreAtom): AtomStatistics {
  if (source.kind !== 'scan') return {};
  const { rows, degrees = {} } = source.table.annotations;
  const lists = new Map(Object.entries(degrees));
  // A column that the block does not use still tells how many rows there are.
  const sums = [...lists.values()].map((list) => list.reduce((a, b) => a + b, 0));
  const sizes = [...sums.filter(Boolean), ...(rows === undefined ? [] : [rows])];
  return {
    rows: sizes.length ? Math.max(...sizes) : undefined,
    degrees: new Map(
      columns.flatMap(({ column, variable }) => {
        const list = lists.get(column.name);
        return variable !== undefined && list ? [[variable, list] as const] : [];
      }),
    ),
  };
}

const exprsIn = (relation: Relation): Expr[] => operatorsOf(relation).flatMap(exprsOf);

const mayReturnSet = (expr: Expr): boolean =>
  subexprs(expr).some(
    (part) =>
      part.kind === 'call' && (part.callee.returnsSet || part.callee.dependence === 'unknown'),
  );

/** What grouping and LIMIT allow at most, whatever the join has. */
function ceilings(core: JoinCore, query: JoinQuery, statistics: Map<string, AtomStatistics>) {
  const found: bigint[] = [];
  const limit = core.order?.withTies ? undefined : core.order?.limit;
  if (limit?.kind === 'literal' && /^\d+$/.test(limit.value)) found.push(BigInt(limit.value));
  // The free variables decide on a row's group only if no key is left to chance.
  const byChance = (expr: Expr) =>
    dependenceOf(expr) === 'volatile' || dependenceOf(expr) === 'unknown';
  const computed = core.beyond.some(({ kind }) => kind === 'expression-key');
  if (!core.grouped || computed || exprsIn(core.relation).some(byChance)) return found;
  if (!query.free.length) found.push(1n);
  for (const atom of query.free.length ? query.atoms : []) {
    if (!within(query.free, determinedBy(query.atoms, atom.variables))) continue;
    const alone = rowBound({ ...query, atoms: [atom] }, statistics);
    if (alone.kind === 'bound') found.push(BigInt(alone.rows));
  }
  return found;
}

/** Null if no table of the view has figures. */
export function viewRows(
  resolved: ResolvedView,
  main: { core: JoinCore; query: JoinQuery } | undefined,
): RowBound | Unknown | null {
  if (!scansOf(resolved.relation).some(({ table }) => hasFigures(table))) return null;
  if (main?.core.role !== 'main') return unknown('The view is not a single SELECT.');
  const { core, query } = main;
  // Conditions and subqueries can only drop rows.
  const obstacle = unsupported(core, [...AFTER_JOIN, 'inequality', 'join-condition', 'subquery']);
  if (obstacle) return obstacle;
  if (exprsIn(resolved.relation).some(mayReturnSet))
    return unknown('The view calls a function that may return a set.');
  const statistics = new Map(core.atoms.map((atom) => [atom.name, statisticsOf(atom)]));
  const bound = rowBound(query, statistics);
  if (bound.kind === 'unknown') return bound;
  // Without GROUP BY, an aggregate has a row even if the join has none.
  const least = core.grouped && !query.free.length && bound.rows === '0' ? 1n : BigInt(bound.rows);
  return { ...bound, rows: ceilings(core, query, statistics).reduce(smaller, least).toString() };
}
