/** The relations of a view tree: rows by variables, each with a partial sum of every product. */
import { literal, pass, project, ref, TRUE } from '../../algebra/build.js';
import { fingerprint } from '../../algebra/fingerprint.js';
import type { AggregateCall, Column, Expr, Output, Relation } from '../../algebra/model.js';
import { BOOLEAN } from '../../algebra/types.js';
import { columnsOf } from '../../algebra/walk.js';
import type { Variable } from '../../complexity/query.js';
import { sum } from '../delta/change.js';
import { deltaOf } from '../delta/derive.js';
import { copyColumn, facts, newColumn, type Draft } from '../draft.js';
import { storeGroups } from '../stores/totals.js';
import { aggregateCall, conditional, extend, INT8, unionAll } from '../terms.js';
import { widened } from './products.js';

export interface Part {
  rows: Relation;
  columns: Map<Variable, Column>;
  /** By product. Where one is missing, each row counts 1. */
  sums: (Column | undefined)[];
}

export const columnsAt = (part: Pick<Part, 'columns'>, variables: Variable[]): Column[] =>
  variables.map((variable) => part.columns.get(variable)!);

export const narrowed = (part: Pick<Part, 'columns'>, variables: Variable[]): Part['columns'] =>
  new Map(variables.map((variable) => [variable, part.columns.get(variable)!]));

/** The rows of `input`, with a column for each distinct one of `values`. */
export function partOf(
  draft: Draft,
  input: Relation,
  columns: Part['columns'],
  values: (Expr | undefined)[],
): Part {
  const outputs = new Map<string, Output>();
  const sums = values.map((expr) => {
    if (!expr) return undefined;
    const key = fingerprint(expr);
    if (!outputs.has(key)) outputs.set(key, { column: newColumn(draft, 'sum', expr.type), expr });
    return outputs.get(key)!.column;
  });
  const rows = project(input, [...[...columns.values()].map(pass), ...outputs.values()]);
  return { rows, columns, sums };
}

/** The part with further variables. */
export const extended = (part: Part, added: [Variable, Output][]): Part => ({
  ...part,
  rows: extend(
    part.rows,
    added.map(([, output]) => output),
  ),
  columns: new Map([
    ...part.columns,
    ...added.map(([name, { column }]) => [name, column] as const),
  ]),
});

/** UNION ALL of sides with the same columns and types. Its change leaves out those that have none. */
export function allOf(draft: Draft, sides: Relation[]): Relation {
  const rows = unionAll(sides);
  if (sides.length === 1) return rows;
  draft.rules ??= new Map();
  draft.rules.set(rows, (derivation) => {
    const deltas = sides.flatMap((side) => deltaOf(derivation, side) ?? []);
    return sum(draft, columnsOf(rows), deltas);
  });
  return rows;
}

/** The rows of all the parts, which have the same columns for `variables`. */
export function united(draft: Draft, parts: Part[], variables: Variable[]): Part {
  const first = parts[0]!;
  if (parts.length === 1) return first;
  const sums = first.sums.map((_, i) => {
    const known = parts.map((part) => part.sums[i]).find(Boolean);
    return known && copyColumn(draft, known);
  });
  const sides = parts.map((part) =>
    project(part.rows, [
      ...columnsAt(part, variables).map((own, i) => ({
        column: first.columns.get(variables[i]!)!,
        expr: ref(own),
      })),
      ...sums.flatMap((column, i) => {
        const own = part.sums[i];
        return column ? [{ column, expr: widened(own ? ref(own) : literal(1)) }] : [];
      }),
    ]),
  );
  return { rows: allOf(draft, sides), columns: narrowed(first, variables), sums };
}

export interface Storing {
  holds: string;
  /** Whether a test of the view can fail on these rows. The arithmetic cannot. */
  fallible?: boolean;
  /** Without variables, the store has its one row even for no input. */
  evenIfEmpty?: boolean;
}

/** Says what the latest stage holds. */
export function describe(draft: Draft, { holds, fallible = false }: Storing): void {
  Object.assign(draft.stages.at(-1)!, { holds, fallible });
}

/** Stores one row for each value of `variables`, with the part's sums. */
export function summedBy(draft: Draft, part: Part, variables: Variable[], storing: Storing): Part {
  const { notNull } = facts(draft, part.rows);
  const totals = new Map<Column | undefined, { call: AggregateCall; output: Output }>();
  for (const own of new Set(part.sums)) {
    const column = newColumn(draft, own ? 'sum' : 'count', own?.type ?? INT8);
    const certain = own && notNull.has(own.id) && !storing.evenIfEmpty;
    totals.set(own, {
      call: aggregateCall(column, own ? 'sum' : 'count', own ? [ref(own)] : []),
      // Saying that it is never NULL spares the next store a count of its values.
      output: certain
        ? {
            column: copyColumn(draft, column),
            expr: conditional('coalesce', ref(column), literal(0)),
          }
        : pass(column),
    });
  }
  const keys = columnsAt(part, variables);
  const all =
    keys.length || storing.evenIfEmpty
      ? []
      : [{ column: newColumn(draft, 'all', BOOLEAN), expr: TRUE }];
  const stored = storeGroups(draft, {
    kind: 'aggregate',
    input: extend(part.rows, all),
    keys: [...keys, ...all.map(({ column }) => column)].map(pass),
    aggregates: [...totals.values()].map(({ call }) => call),
  });
  describe(draft, storing);
  return {
    rows: project(stored, [...keys.map(pass), ...[...totals.values()].map((t) => t.output)]),
    columns: narrowed(part, variables),
    sums: part.sums.map((own) => totals.get(own)!.output.column),
  };
}

/** Stores which values of `variables` the part has. */
export const distinctBy = (
  draft: Draft,
  part: Part,
  variables: Variable[],
  storing: Storing,
): Part => ({
  ...summedBy(draft, { ...part, sums: [] }, variables, storing),
  sums: part.sums.map(() => undefined),
});
