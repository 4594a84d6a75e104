/**
 * Reads a block's rows from its trees. A listed row has a match in every listing below it, so a
 * join from the top meets no dead end, and takes time in proportion to its result.
 */
import {
  and,
  isNull,
  join,
  literal,
  operator,
  or,
  pass,
  project,
  ref,
} from '../../algebra/build.js';
import type { Column, Relation } from '../../algebra/model.js';
import { columnsOf, scansOf } from '../../algebra/walk.js';
import type { Variable } from '../../complexity/query.js';
import { copyColumn, facts, newColumn, type Draft } from '../draft.js';
import { indexStore } from '../lookups.js';
import { aggregateCall, groupBy, renamed, unionAll } from '../terms.js';
import type { Block } from './block.js';
import { columnsAt, partOf, united, type Part } from './parts.js';
import { multiplied, widened } from './products.js';

export interface Listing extends Part {
  /** It has a table's own rows, under their own column ids. */
  ownColumns?: boolean;
}

/** The listings of one tree hold the same columns, which a join must tell apart. */
function withNewIds(draft: Draft, part: Part): Part {
  const copies = new Map(columnsOf(part.rows).map((c) => [c.id, copyColumn(draft, c)]));
  return {
    rows: renamed(part.rows, [...copies.values()]),
    columns: new Map([...part.columns].map(([variable, { id }]) => [variable, copies.get(id)!])),
    sums: part.sums.map((column) => column && copies.get(column.id)),
  };
}

function indexBy(draft: Draft, listing: Part, variables: Variable[]): void {
  const store = scansOf(listing.rows)[0]!;
  const wanted = columnsAt(listing, variables);
  const columns = store.columns.filter(({ id }) => wanted.some((column) => column.id === id));
  indexStore(draft, store.table, columns);
}

function expanded(draft: Draft, block: Block, listings: Listing[]): Part {
  const originOf = (variable: Variable) => block.origins.get(variable) ?? variable;
  const joins = (variable: Variable) =>
    block.atoms.filter(({ variables }) => variables.some((v) => originOf(v) === variable)).length >
    1;
  const columns = new Map<Variable, Column>();
  const parts: Part[] = [];
  let rows: Relation | undefined;
  for (const listing of listings) {
    const part = listing.ownColumns || listings.length === 1 ? listing : withNewIds(draft, listing);
    const variables = [...part.columns.keys()];
    const known = variables.filter((variable) => columns.has(originOf(variable)));
    const given = variables.filter((v) => known.includes(v) || block.inputs.includes(v));
    indexBy(draft, listing, given);
    const { notNull } = facts(draft, part.rows);
    const tests = known.map((variable) => {
      const [own, above] = [part.columns.get(variable)!, columns.get(originOf(variable))!];
      const equal = operator('=', ref(own), ref(above));
      if (notNull.has(own.id) || joins(originOf(variable))) return equal;
      return or([equal, and([isNull(ref(own)), isNull(ref(above))])]);
    });
    for (const [variable, column] of part.columns) {
      if (!known.includes(variable)) columns.set(originOf(variable), column);
    }
    rows = rows ? join('inner', rows, part.rows, tests) : part.rows;
    parts.push(part);
  }
  if (block.shown) return { rows: rows!, columns, sums: [] };
  const values = block.products.map((_, i) =>
    multiplied(parts.map(({ sums }) => widened(sums[i] ? ref(sums[i]) : literal(1)))),
  );
  return partOf(draft, rows!, columns, values);
}

/** `trees` has the listings of each, top first. Unless they are `disjoint`, a group can be in several. */
export function resultOf(
  draft: Draft,
  block: Block,
  trees: Listing[][],
  disjoint: boolean,
): Relation {
  const shown = ({ rows, columns, sums }: Part) =>
    project(
      rows,
      block.outputs(
        (variable) => columns.get(variable)!,
        sums.map((column) => ref(column!)),
      ),
    );
  const parts = trees.map((listings) => expanded(draft, block, listings));
  if (disjoint) return unionAll(parts.map(shown));
  const all = united(draft, parts, block.free);
  const calls = all.sums.map((sum) =>
    aggregateCall(newColumn(draft, 'sum', sum!.type), 'sum', [ref(sum!)]),
  );
  const rows = groupBy(all.rows, columnsAt(all, block.free).map(pass), calls);
  return shown({ ...all, rows, sums: calls.map(({ column }) => column) });
}
