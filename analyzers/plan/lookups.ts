/** Which rows a trigger fetches by which columns, and whether an index serves that. */
import { ref } from '../algebra/build.js';
import type { Column, ColumnId, Expr, Relation, Scan } from '../algebra/model.js';
import { hasEquality, isHashable } from '../algebra/types.js';
import { columnsOf, conjuncts, idsOf, scansOf, subqueriesIn } from '../algebra/walk.js';
import { descendantsOf } from '../catalog/lookup.js';
import type { Table } from '../catalog/model.js';
import type { Draft } from './draft.js';
import { indexable } from './identity.js';
import { columnIn, readsTables } from './inspect.js';
import type { Lookup, StoreIndex } from './model.js';
import { isPadding } from './terms.js';

const hasIndex = (table: Table, names: string[]): boolean =>
  table.indexes.some(
    ({ parts: [first], method, where }) =>
      !where && ['btree', 'hash'].includes(method) && names.some((name) => name === first),
  );

/** The tables under a scan that hold rows and have no index that starts with one of `names`. */
export function unindexed(draft: Draft, table: Table, only: boolean, names: string[]): Table[] {
  const family = only ? [table] : [table, ...descendantsOf(draft.catalog, table)];
  const lacking = family.filter((member) => !hasIndex(member, names));
  if (!table.partitionBy) return lacking;
  // An index on a partitioned table is made on each of its partitions.
  const covered = family
    .filter((member) => !lacking.includes(member))
    .flatMap((member) => descendantsOf(draft.catalog, member));
  const bare = lacking.some((m) => !covered.includes(m) && (!m.partitionBy || family.length === 1));
  return bare ? [table] : [];
}

function lookupOf(draft: Draft, { table, only, columns: all }: Scan, bound: Set<ColumnId>): Lookup {
  const columns = all.filter(({ id }) => bound.has(id));
  const names = columns.map(({ name }) => name);
  const served =
    columns.length > 0 &&
    (draft.stores.has(table) || unindexed(draft, table, only, names).length === 0);
  return { table, only, columns, served };
}

/** The columns of `target` that the tests equate with something that does not come from it. */
export function equated(tests: Expr[], target: Relation): ColumnId[] {
  const ids = idsOf(target);
  return tests.flatMap((test) => {
    if (test.kind !== 'operator' || test.operator !== '=') return [];
    const sides = test.args.map(columnIn);
    const inside = sides.filter((id) => id !== undefined && ids.has(id));
    const constant = test.args.some((arg) => (arg.args[0] ?? arg).kind === 'literal');
    return inside.length === 1 && !constant ? (inside as ColumnId[]) : [];
  });
}

/** What it takes to fetch the rows of `relation` that have given values in the `bound` columns. */
export function lookupsInto(draft: Draft, relation: Relation, bound: ColumnId[]): Lookup[] {
  if (!readsTables(relation)) return [];
  const has = new Set(bound);
  switch (relation.kind) {
    case 'scan':
      return [lookupOf(draft, relation, has)];
    case 'project':
    case 'aggregate': {
      const outputs = relation.kind === 'project' ? relation.outputs : relation.keys;
      const below = outputs.filter(({ column }) => has.has(column.id)).map((o) => columnIn(o.expr));
      return lookupsInto(
        draft,
        relation.input,
        below.filter((id) => id !== undefined),
      );
    }
    case 'filter': {
      const tests = conjuncts(relation.predicate);
      return [
        ...lookupsInto(draft, relation.input, [...bound, ...equated(tests, relation.input)]),
        ...subqueriesIn(relation.predicate).flatMap(({ query }) => lookupsInto(draft, query, [])),
      ];
    }
    case 'join': {
      const { left, right } = relation;
      if (isPadding(relation)) return lookupsInto(draft, left, bound);
      const from = (first: Relation, second: Relation) => [
        ...lookupsInto(draft, first, bound),
        ...lookupsInto(draft, second, [...bound, ...equated(conjuncts(relation.on), second)]),
      ];
      // Start at the side whose bound columns an index serves.
      return entry(draft, right, has) > entry(draft, left, has)
        ? from(right, left)
        : from(left, right);
    }
    case 'set':
      return [relation.left, relation.right].flatMap((side) => {
        const own = columnsOf(side).filter((_, i) => has.has(relation.columns[i]!.id));
        return lookupsInto(
          draft,
          side,
          own.map(({ id }) => id),
        );
      });
    default:
      return 'input' in relation ? lookupsInto(draft, relation.input, bound) : [];
  }
}

/** 2 if an index leads into the relation, 1 if only a bound column does, else 0. */
function entry(draft: Draft, relation: Relation, bound: Set<ColumnId>): number {
  if (!columnsOf(relation).some(({ id }) => bound.has(id))) return 0;
  return scansOf(relation).some((scan) => lookupOf(draft, scan, bound).served) ? 2 : 1;
}

/** Adds an index to a store, unless one that begins the same way is there. */
export function addIndex(draft: Draft, index: StoreIndex): void {
  const names = ({ parts, columns }: StoreIndex) =>
    parts.map(({ expr, descending }) => {
      const name = expr.kind === 'column' && columns.find(({ id }) => id === expr.id)?.name;
      return `${name}${descending ? ' desc' : ''}\0`;
    });
  const wanted = names(index).join('');
  const existing = [
    ...draft.stages.map(({ store, identity }) => [store, identity.map((n) => `${n}\0`)] as const),
    ...draft.indexes.map((other) => [other.table, names(other)] as const),
  ];
  if (
    !existing.some(([table, parts]) => table === index.table && parts.join('').startsWith(wanted))
  ) {
    draft.indexes.push(index);
  }
}

/** Makes a look-up into a store fast: by B-tree where values are short, else by hash. */
export function indexStore(draft: Draft, table: Table, wanted: Column[]): void {
  const short = indexable(wanted.filter(({ type }) => hasEquality(type)));
  const columns = short.length ? short : wanted.filter(({ type }) => isHashable(type)).slice(0, 1);
  const parts = columns.map((column) => ({ expr: ref(column) }));
  if (parts.length)
    addIndex(draft, { table, method: short.length ? 'btree' : 'hash', parts, columns });
}
