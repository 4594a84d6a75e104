/** Reads that fix a view's `input` columns, and the indexes that they need. */
import type { Column, Relation } from '../algebra/model.js';
import { columnsOf } from '../algebra/walk.js';
import type { View } from '../catalog/model.js';
import type { Draft } from './draft.js';
import { indexStore, lookupsInto } from './lookups.js';

/** In the order of the annotation, which is that of the look-up function's parameters. */
export const inputNamesOf = (view: View, columnNames: string[]): string[] =>
  [...new Set(view.annotations.input)].filter((name) => columnNames.includes(name));

/** `relation` has the view's columns. */
export const inputsIn = (view: View, columnNames: string[], relation: Relation): Column[] =>
  inputNamesOf(view, columnNames).map((name) => columnsOf(relation)[columnNames.indexOf(name)]!);

export function indexInputs(draft: Draft, live: Relation, inputs: Column[]): void {
  if (!inputs.length) return;
  const ids = inputs.map(({ id }) => id);
  for (const { table, columns } of lookupsInto(draft, live, ids)) {
    if (draft.stores.has(table)) indexStore(draft, table, columns);
  }
}
