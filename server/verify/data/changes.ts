/** Random changes to one table, chosen so that the schema accepts most of them. */
import { insertionsOf } from './insertions.js';
import {
  type Assignment,
  type ColumnShape,
  type Row,
  sameValues,
  type Selection,
  type Statement,
  type TableShape,
  valuesOf,
} from './model.js';
import { randomRows, updatedRow } from './rows.js';
import { holds, type Stock } from './sketch.js';

const COMPARABLE = /^(integer|decimal|text|boolean|date|timestamp|time|uuid|enum)$/;
const isComparable = ({ kind }: ColumnShape) => COMPARABLE.test(kind.family);
const rowsOf = (table: TableShape, { contents }: Stock) => contents.get(table) ?? [];

/** Picks out `rows` by a key, or else by all that can be compared. */
function selectionOf(table: TableShape, rows: Row[]): Selection {
  const key = table.keys.find(
    ({ columns, partial }) => !partial && columns.every((c) => c.notNull && isComparable(c)),
  );
  const columns = key?.columns ?? table.columns.filter(isComparable);
  return { columns, like: rows, single: !key && rows.length === 1 };
}

/** The rows that refer to any of `rows`, by table. */
function dependentsOf(table: TableShape, rows: Row[], { contents }: Stock) {
  return [...contents].flatMap(([child, candidates]) =>
    child.references
      .filter(({ parent }) => holds(parent, table) && !contents.has(partitionedParent(child)!))
      .map(({ columns, parentColumns, yields, follows }) => {
        const keys = rows.map((row) => valuesOf(row, parentColumns));
        const refers = (row: Row) => keys.some((key) => sameValues(key, valuesOf(row, columns)));
        return { table: child, rows: candidates.filter(refers), yields, follows };
      })
      .filter((dependent) => dependent.rows.length > 0),
  );
}

const partitionedParent = ({ parent }: TableShape) => (parent?.partitioned ? parent : undefined);

const isHeld = (table: TableShape, row: Row, stock: Stock) =>
  dependentsOf(table, [row], stock).some(({ follows }) => !follows);

/** One row or several; or all that share a value; or, seldom, all. */
function someRows(table: TableShape, stock: Stock): { rows: Row[]; where: Selection } {
  const { random } = stock;
  const all = rowsOf(table, stock);
  const comparable = table.columns.filter(isComparable);
  if (all.length === 0 || random.chance(0.03))
    return { rows: all, where: { columns: [], like: [] } };
  if (comparable.length > 0 && random.chance(0.2)) {
    const [columns, sample] = [[random.pick(comparable)], random.pick(all)];
    const agrees = (row: Row) => sameValues(valuesOf(row, columns), valuesOf(sample, columns));
    return { rows: all.filter(agrees), where: { columns, like: [sample] } };
  }
  const rows = random.sample(all, random.chance(0.7) ? 1 : random.between(2, 4));
  return { rows, where: selectionOf(table, rows) };
}

export async function insert(table: TableShape, stock: Stock): Promise<Statement[]> {
  const { random } = stock;
  const present = rowsOf(table, stock);
  const count = random.chance(0.6) ? 1 : random.between(2, 4);
  const made = await randomRows(table, count, stock);
  const rows = made.get(table) ?? [];
  if (table.keys.length === 0 && rows.length > 0 && random.chance(0.4)) {
    rows.push(random.pick([...rows, ...present]));
  }
  return insertionsOf(made);
}

/** Deletes some rows, after those that refer to them and would not follow by themselves. */
export function remove(table: TableShape, stock: Stock, growing: Set<TableShape>): Statement[] {
  const { rows, where } = someRows(table, stock);
  const statements: Statement[] = [];
  const seen = new Set(rows);
  const clearBelow = (parent: TableShape, doomed: Row[]): void => {
    for (const dependent of dependentsOf(parent, doomed, stock)) {
      const fresh = dependent.rows.filter((row) => !seen.has(row) && seen.add(row));
      if (fresh.length === 0 || growing.has(dependent.table)) continue;
      clearBelow(dependent.table, fresh);
      if (dependent.yields) continue;
      const selection = { ...selectionOf(dependent.table, fresh), single: false };
      statements.push([{ kind: 'delete', table: dependent.table, where: selection }]);
    }
  };
  clearBelow(table, rows);
  return [...statements, [{ kind: 'delete', table, where }]];
}

const isKeyed = (table: TableShape, column: ColumnShape, { distinct }: Stock) =>
  distinct.has(column) || table.keys.some(({ columns }) => columns.includes(column));

/** `favourites` are the columns that the views use. */
export async function update(
  table: TableShape,
  stock: Stock,
  favourites: ReadonlySet<ColumnShape>,
): Promise<Statement[]> {
  const { random } = stock;
  const writable = table.columns.filter((column) => column.writable === 'always');
  const used = writable.filter((column) => favourites.has(column));
  const { rows, where } = someRows(table, stock);
  if (writable.length === 0) return [];
  const column = random.pick(used.length > 0 && random.chance(0.8) ? used : writable);
  const statement = (selection: Selection, ...set: Assignment[]): Statement[] => [
    [{ kind: 'update', table, where: selection, set }],
  ];
  const [first, second] = rows;
  if (!first || random.chance(0.05)) return statement(where, { kind: 'keep', column });
  if (!stock.distinct.has(column)) {
    if (second && isComparable(column) && random.chance(0.2)) {
      const values = [first, second].map((row) => row.get(column.name) ?? null);
      const pair = selectionOf(table, [first, second]);
      return statement(pair, { kind: 'swap', column, values: [values[0]!, values[1]!] });
    }
    const refers = table.references.some(({ columns }) => columns.includes(column));
    if (/^(integer|decimal|float)$/.test(column.kind.family) && !refers && random.chance(0.2)) {
      return statement(where, { kind: 'add', column, amount: random.pick([1, 1, -1, 10]) });
    }
  }
  const chosen = [column, ...random.sample(writable, random.chance(0.6) ? 0 : 2)];
  // A foreign key changes as a whole.
  const linked = table.references
    .filter(({ columns }) => columns.some((each) => chosen.includes(each)))
    .flatMap(({ columns }) => columns.filter((each) => writable.includes(each)));
  let columns = [...new Set([...chosen, ...linked])];
  let row = first;
  const rekeys = columns.some((each) => isKeyed(table, each, stock));
  if (rekeys && isHeld(table, row, stock)) {
    const free = rowsOf(table, stock).filter((each) => !isHeld(table, each, stock));
    const others = writable.filter((each) => !isKeyed(table, each, stock));
    if (free.length > 0) row = random.pick(free);
    else if (others.length > 0) columns = random.sample(others, 2);
  }
  const updated = await updatedRow(table, row, columns, stock);
  if (!updated) return [];
  return statement(
    rekeys ? selectionOf(table, [row]) : where,
    ...columns
      .filter(({ name }) => updated.has(name))
      .map((each): Assignment => ({ kind: 'value', column: each, value: updated.get(each.name)! })),
  ).filter(([change]) => change?.kind === 'update' && change.set.length > 0);
}

/** One statement that both inserts and updates; MERGE deletes too. */
export async function blend(
  kind: 'upsert' | 'merge',
  table: TableShape,
  stock: Stock,
): Promise<Statement[]> {
  const { random } = stock;
  const keys = table.keys.filter(({ arbiter }) => arbiter).map(({ columns }) => columns);
  if (kind === 'merge') keys.push(table.columns.filter(isComparable).slice(0, 1));
  const usable = keys.filter((key) => key.length > 0 && key.every((c) => c.writable !== 'never'));
  if (usable.length === 0 || table.hasRules) return insert(table, stock);
  const key = random.pick(usable);
  const free = table.columns.filter((c) => c.writable === 'always' && !isKeyed(table, c, stock));
  const set = random.sample(free, 2);

  const made = await randomRows(table, random.between(1, 2), stock);
  const rows: Row[] = [];
  for (const row of random.sample(rowsOf(table, stock), random.between(1, 3))) {
    rows.push((await updatedRow(table, row, set, stock)) ?? row);
  }
  rows.push(...(made.get(table) ?? []));
  made.delete(table);
  // Neither statement may reach one row twice.
  const distinct = rows.filter((row, index) =>
    rows.slice(0, index).every((other) => !sameValues(valuesOf(row, key), valuesOf(other, key))),
  );
  if (distinct.length === 0) return [];
  return [...insertionsOf(made), [{ kind, table, rows: distinct, key, set }]];
}

/** Deletes a row that others refer to, and puts it back before the foreign key is checked. */
export function replaceParent(table: TableShape, stock: Stock): Statement[] {
  const rows = stock.random.sample(rowsOf(table, stock), 1);
  if (rows.length === 0) return [];
  return [
    [{ kind: 'delete', table, where: selectionOf(table, rows) }],
    [{ kind: 'insert', table, rows }],
  ];
}
