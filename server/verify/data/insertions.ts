/** Orders new rows into statements that no foreign key refuses. */
import { type Row, rootOf, type Statement, type TableShape } from './model.js';

/** The tables that `table` refers to, directly or not. */
function parentsOf(table: TableShape, found = new Set<TableShape>()): Set<TableShape> {
  for (const parent of table.references.map((reference) => rootOf(reference.parent))) {
    if (!found.has(parent)) parentsOf(parent, found.add(parent));
  }
  return found;
}

/** Parents come first. Tables that refer to each other share a statement. */
export function insertionsOf(rows: Map<TableShape, Row[]>): Statement[] {
  const parents = new Map([...rows.keys()].map((table) => [table, parentsOf(table)]));
  const needs = (a: TableShape, b: TableShape) => parents.get(a)!.has(rootOf(b));
  const statements: Statement[] = [];
  let waiting = [...rows.keys()].filter((table) => rows.get(table)!.length > 0);
  while (waiting.length > 0) {
    const isReady = (table: TableShape) =>
      waiting.every((other) => !needs(table, other) || needs(other, table));
    const next = waiting.find(isReady) ?? waiting[0]!;
    const cycle = waiting.filter((other) => other === next || needs(next, other));
    statements.push(cycle.map((table) => ({ kind: 'insert', table, rows: rows.get(table)! })));
    waiting = waiting.filter((table) => !cycle.includes(table));
  }
  return statements;
}
