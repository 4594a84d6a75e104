/** Gives a column that a statement names in another case the spelling of its declaration. */
import type { Expression } from '../syntax/query.js';
import type { Alteration } from '../syntax/statement.js';
import { renamed } from './expressions.js';
import type { Fold } from './fold.js';
import { caseless } from './lookup.js';
import type { Annotations, Table, View } from './model.js';
import { outputsOfView } from './outputs.js';

function spelledAmong({ catalog }: Fold, columns: { name: string }[], name: string): string {
  const wanted = caseless(catalog, name);
  return columns.find((column) => caseless(catalog, column.name) === wanted)?.name ?? name;
}

export const spelled = (fold: Fold, table: Table, name: string): string =>
  fold.engine ? spelledAmong(fold, table.columns, name) : name;

export function spelledPart(fold: Fold, table: Table, part: string | Expression) {
  if (typeof part === 'string') return spelled(fold, table, part);
  return fold.engine ? renamed(part, (name) => spelled(fold, table, name)) : part;
}

export const spelledChange = (fold: Fold, table: Table, change: Alteration): Alteration =>
  'column' in change && change.kind !== 'add-column'
    ? { ...change, column: spelled(fold, table, change.column) }
    : change;

export function spelledAnnotations(
  fold: Fold,
  relation: Table | View,
  given: Annotations,
): Annotations {
  const { input, distributedBy, degrees } = given;
  if (!fold.engine || !(input ?? distributedBy ?? degrees)) return given;
  const columns = relation.kind === 'table' ? relation.columns : outputsOfView(fold, relation);
  const spell = (name: string) => spelledAmong(fold, columns ?? [], name);
  const counts = Object.entries(degrees ?? {}).map(([name, all]) => [spell(name), all]);
  return {
    ...given,
    ...(input && { input: input.map(spell) }),
    ...(distributedBy && { distributedBy: distributedBy.map(spell) }),
    ...(degrees && { degrees: Object.fromEntries(counts) }),
  };
}
