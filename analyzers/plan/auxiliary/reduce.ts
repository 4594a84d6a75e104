/**
 * Puts auxiliary views in place of tables. Each is a store of the columns and rows that the view
 * can need, kept from its table's changes alone.
 *
 *     sale s JOIN shop p ON p.id = s.shop_id WHERE p.open      (shop is insert-only)
 *     →  A = π id (σ open (shop)),  B = π id, shop_id (sale ⋉ A),  B JOIN A
 */
import { and, filter, operator, or, ref } from '../../algebra/build.js';
import type { Column, Expr, Relation, Scan } from '../../algebra/model.js';
import { simplify } from '../../algebra/simplify.js';
import { equalMeansIdentical } from '../../algebra/types.js';
import { columnsUsed, conjuncts, mapChildren, operatorsOf, scansOf } from '../../algebra/walk.js';
import { reliableKeys } from '../../catalog/constraints.js';
import { displayName, type Table } from '../../catalog/model.js';
import { columnPairs } from '../../properties/classes.js';
import { copyColumn, newColumn, type Draft } from '../draft.js';
import { allIndexable } from '../identity.js';
import { indexStore } from '../lookups.js';
import type { Stage } from '../model.js';
import { storeRows } from '../stores/rows.js';
import { exists, INT8, repeated, scan as scanOf, select } from '../terms.js';
import { conditionsOver, isScanOf, mapScans, namesRead, needsOf, type Need } from './needs.js';
import { settledIn, type Link } from './settled.js';

export interface Auxiliary {
  table: Table;
  stage: Stage;
  columns: string[];
  /** Whether rows that fail the view's conditions are left out. */
  filtered: boolean;
  /** It keeps only the rows that refer to a row of these tables' auxiliary views. */
  within: Table[];
}

export interface Reduction {
  relation: Relation;
  auxiliaries: Auxiliary[];
  /** The tables that some rule takes as fixed, which must keep to their annotation. */
  trusted: Table[];
}

/** Which tables get an auxiliary view: these, or the settled ones, read as if they never changed. */
export type Choice = ReadonlySet<Table> | 'settled';

function without(relation: Relation, tests: Set<Expr>): Relation {
  const node = mapChildren(relation, (child) => without(child, tests));
  const rest = (predicate: Expr) => conjuncts(predicate).filter((test) => !tests.has(test));
  // Mapping copies expressions, so the tests are looked for in the operator as it was.
  const kept = (before: Expr, after: Expr) => {
    const [stay, all] = [rest(before), conjuncts(before)];
    return conjuncts(after).filter((_, i) => stay.includes(all[i]!));
  };
  if (relation.kind === 'filter' && node.kind === 'filter') {
    return filter(node.input, kept(relation.predicate, node.predicate));
  }
  if (relation.kind === 'join' && node.kind === 'join') {
    return { ...node, on: and(kept(relation.on, node.on)) };
  }
  return node;
}

/** The auxiliary's rows under `columns`. Read as `fixed`, the planner derives no change for it. */
function read(
  draft: Draft,
  { stage, columns: names }: Auxiliary,
  alias: string,
  columns: Column[],
  fixed: boolean,
): Relation {
  const { store } = stage;
  const stored = columns.map((column) => ({
    ...column,
    name: store.columns[names.indexOf(column.name)]!.name,
  }));
  const source = (all: Column[]): Relation =>
    fixed ? { kind: 'opaque', name: store, alias, columns: all } : scanOf(store, alias, all);
  if (stage.kind === 'rows') return source(stored);
  const count = newColumn(draft, store.columns.at(-1)!.name, INT8);
  return select(repeated(draft, source([...stored, count]), ref(count)), stored);
}

export function reduce(draft: Draft, normal: Relation, choice: Choice): Reduction {
  const relation = simplify(normal);
  const needs = needsOf([relation]);
  const { links, fixed } = settledIn(draft.catalog, relation, needs);
  const isFixed = (table: Table) => choice === 'settled' && fixed.some((s) => s.table === table);
  const chosen = needs.filter(({ table }) =>
    choice === 'settled' ? isFixed(table) : choice.has(table),
  );
  // What an auxiliary view has tested need not be tested again, nor its columns be kept for that.
  // A constant test may belong to another table.
  const tested = chosen
    .flatMap(({ uses }) => (uses.length === 1 ? uses[0]!.conditions : []))
    .filter((test) => columnsUsed(test).size > 0);
  const rest = simplify(without(relation, new Set(tested)));
  const made = new Map<Need, Auxiliary>();
  const trusted = new Set(chosen.map(({ table }) => table).filter(isFixed));
  const rely = ({ child, parent, key }: Link) => {
    trusted.add(parent.table);
    draft.assumptions.push({ kind: 'foreign-key', table: child.table, key });
  };
  links.filter(({ parent }) => isFixed(parent.table)).forEach(rely);

  function auxiliaryOf(need: Need): Auxiliary {
    const known = made.get(need);
    if (known) return known;
    const { table, uses } = need;
    const all = draft.declared.get(table)!.map((column) => copyColumn(draft, column));
    const named = (names: string[]) => names.map((name) => all.find((c) => c.name === name)!);
    const semijoins = links.flatMap((link) => {
      const target = chosen.find((other) => isScanOf(other, link.parent));
      const parent = target && isScanOf(need, link.child) && auxiliaryOf(target);
      if (!parent || !(parent.filtered || parent.within.length)) return [];
      rely(link);
      const { columns, referencedColumns } = link.key;
      const keys = referencedColumns.map((name) =>
        copyColumn(
          draft,
          link.parent.columns.find((column) => column.name === name)!,
        ),
      );
      indexBy(parent, referencedColumns);
      const tests = named(columns).map((own, i) => operator('=', ref(keys[i]!), ref(own)));
      const partners = read(draft, parent, link.parent.alias, keys, true);
      return { table: parent.table, test: exists(filter(partners, tests)) };
    });
    const alternatives = uses.map((use) => conditionsOver(use, all));
    const filtered = alternatives.every((tests) => tests.length > 0);
    const key = reliableKeys(draft.catalog, table, need.only)
      .map(named)
      .find((each) => allIndexable(each) && each.every(({ type }) => equalMeansIdentical(type)));
    const wanted = namesRead(scansOf(rest).filter((scan) => isScanOf(need, scan)));
    const columns = all.filter((column) => wanted.has(column.name) || key?.includes(column));
    const rows = filter({ ...uses[0]!.scan, columns: all }, [
      ...(filtered ? [or(alternatives.map(and))] : []),
      ...semijoins.map(({ test }) => test),
    ]);
    storeRows(draft, simplify(select(rows, columns)), columns);
    const stage = draft.stages.at(-1)!;
    const names = columns.map(({ name }) => name);
    stage.holds = `the auxiliary view of ${displayName(table)} (${names.join(', ')})`;
    const within = semijoins.map((semijoin) => semijoin.table);
    made.set(need, { table, stage, columns: names, filtered, within });
    return made.get(need)!;
  }

  function indexBy({ stage: { store }, columns: names }: Auxiliary, wanted: string[]): void {
    const columns = store.columns.filter((_, i) => wanted.includes(names[i]!));
    indexStore(
      draft,
      store,
      columns.map(({ name, type }) => newColumn(draft, name, type)),
    );
  }

  chosen.forEach(auxiliaryOf);
  const joined = operatorsOf(rest)
    .flatMap((node) => (node.kind === 'join' ? conjuncts(node.on) : []))
    .flatMap(columnPairs)
    .flat();
  const replace = (scan: Scan): Relation => {
    const need = chosen.find((each) => isScanOf(each, scan));
    if (!need) return scan;
    const auxiliary = auxiliaryOf(need);
    if (isFixed(scan.table)) {
      const sought =
        links.find(({ parent }) => parent.table === scan.table)?.key.referencedColumns ??
        scan.columns.filter(({ id }) => joined.includes(id)).map(({ name }) => name);
      indexBy(auxiliary, sought);
    }
    return read(draft, auxiliary, scan.alias, scan.columns, isFixed(scan.table));
  };
  return {
    relation: mapScans(rest, replace),
    auxiliaries: [...made.values()],
    trusted: [...trusted],
  };
}
