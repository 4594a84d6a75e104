/** New rows that the schema accepts: at random, or made to show up in a view. */
import { type ColumnId, type Relation, relationKey } from '../../../analyzers/index.js';
import { insertionsOf } from './insertions.js';
import type { ColumnShape, Row, Statement, TableShape } from './model.js';
import { type Place, Sketch, type Stock } from './sketch.js';
import { witnessOf } from './witness.js';

function newRowsOf(sketch: Sketch): Map<TableShape, Row[]> {
  const rows = new Map<TableShape, Row[]>();
  for (const draft of sketch.drafts.filter(({ existing }) => !existing)) {
    rows.set(draft.table, [...(rows.get(draft.table) ?? []), sketch.rowOf(draft)]);
  }
  return rows;
}

/** `count` rows for `table`, and the parents that they need. Empty if none were found. */
export async function randomRows(
  table: TableShape,
  count: number,
  stock: Stock,
): Promise<Map<TableShape, Row[]>> {
  for (const freshness of [0.05, 0.5, 1]) {
    const sketch = new Sketch(stock);
    for (let made = 0; made < count; made++) sketch.add(table);
    if ((await sketch.solve(freshness)) !== 'none') return newRowsOf(sketch);
  }
  return new Map();
}

/** `row` with other values in `columns`, if the schema allows any. */
export async function updatedRow(
  table: TableShape,
  row: Row,
  columns: ColumnShape[],
  stock: Stock,
): Promise<Row | undefined> {
  const sketch = new Sketch(stock);
  const draft = sketch.addUpdate(table, row, columns);
  return (await sketch.solve(0)) === 'none' ? undefined : sketch.rowOf(draft);
}

/** Inserts that together satisfy the view's joins and filters, or come as near as was found. */
export async function rowsForView(view: Relation, stock: Stock): Promise<Statement[]> {
  const { contents, frozen, random } = stock;
  const tables = new Map([...contents.keys()].map((table) => [relationKey(table.name), table]));
  let nearest: Statement[] = [];
  // The first attempt builds on rows that are there; the last makes all of them anew.
  for (const [reuse, freshness] of [
    [0.4, 0.1],
    [0, 0.3],
    [0, 1],
  ] as const) {
    const { rows, conditions } = witnessOf(view, random);
    const sketch = new Sketch(stock);
    const places = new Map<ColumnId, Place>();
    for (const { scan, ids } of rows) {
      const table = tables.get(relationKey(scan.table));
      if (!table) continue;
      const reused = contents.get(table)!.length > 0 && random.chance(reuse);
      const draft = sketch.add(table, reused || frozen.has(table));
      scan.columns.forEach(({ name }, index) => {
        const column = table.columns.find((each) => each.name === name);
        if (column) places.set(ids[index]!, { draft, column });
      });
    }
    for (const condition of conditions) sketch.wish(condition, places);
    const solution = await sketch.solve(freshness);
    const statements = solution === 'none' ? [] : insertionsOf(newRowsOf(sketch));
    if (statements.length > 0) nearest = statements;
    if (statements.length > 0 && solution === 'all') break;
  }
  return nearest;
}
