/** For a view with no key: which columns would give it one, and which tables have none to give. */
import type { Column, Relation } from '../algebra/model.js';
import { resolveView } from '../algebra/resolve.js';
import { columnsOf, idsOf, inputsOf } from '../algebra/walk.js';
import type { Catalog } from '../catalog/model.js';
import { factsOf, isUnique } from './facts.js';
import { minimalSubset } from './keys.js';
import type { Duplicates } from './model.js';

type Named = Extract<Relation, { alias: string }>;

/** The items of the FROM clause that the select list can name. */
function itemsOf(relation: Relation): Named[] {
  if ('alias' in relation) return [relation];
  const transparent = ['filter', 'join', 'aggregate', 'window', 'order'].includes(relation.kind);
  return transparent ? inputsOf(relation).flatMap(itemsOf) : [];
}

export function missingKey(catalog: Catalog, root: Relation): Duplicates {
  let select = root;
  while (select.kind === 'order') select = select.input;
  const from = select.kind === 'project' ? select.input : select;
  const items = itemsOf(from);
  const keysOf = (item: Named) => factsOf(catalog, item).keys;
  const keyless = items.filter((item) => !keysOf(item).length).map(({ alias }) => alias);

  const shown = columnsOf(select).map(({ id }) => id);
  const available = idsOf(from);
  const candidates = items
    .flatMap((item) => {
      const rank = ({ id }: Column) => (keysOf(item)[0]?.includes(id) ? 0 : 1);
      const named =
        item.kind === 'view' ? resolveView(catalog, item.view).columns : columnsOf(item);
      return columnsOf(item).map((column, i) => ({
        alias: item.alias,
        column: { ...column, name: named[i]?.name ?? column.name },
        rank: rank(column),
      }));
    })
    .filter(({ column }) => available.has(column.id) && !shown.includes(column.id))
    .sort((a, b) => a.rank - b.rank);
  const facts = factsOf(catalog, select);
  const enough = (some: typeof candidates) =>
    isUnique(facts, [...shown, ...some.map(({ column }) => column.id)]);
  if (!enough(candidates)) return { verdict: 'possible', keyless };
  const add = minimalSubset(candidates, enough).map(({ alias, column }) => ({
    alias,
    column: column.name,
  }));
  return { verdict: 'possible', add, keyless };
}
