/** A store of a relation's own rows: by key where it has one, and else with counts. */
import { filter, literal, operator, ref } from '../../algebra/build.js';
import type { Column, Relation } from '../../algebra/model.js';
import { equalMeansIdentical } from '../../algebra/types.js';
import { scansOf } from '../../algebra/walk.js';
import { reliableUniques } from '../../catalog/constraints.js';
import { constantOf, named } from '../delta/change.js';
import { deltaOf } from '../delta/derive.js';
import { labelOf } from '../delta/probe.js';
import { facts, type Draft } from '../draft.js';
import { allIndexable, netted } from '../identity.js';
import type { RowsWrite } from '../model.js';
import { select } from '../terms.js';
import { addStage, newStore } from './stage.js';
import { storeCounted } from './totals.js';

export function storeRows(draft: Draft, input: Relation, columns: Column[]): Relation {
  const contents = select(input, columns);
  const { keys, notNull } = facts(draft, contents);
  const identity = keys
    .map((key) => columns.filter(({ id }) => key.includes(id)))
    .find(
      (key) =>
        key.length > 0 &&
        allIndexable(key) &&
        key.every(({ id, type }) => notNull.has(id) && equalMeansIdentical(type)),
    );
  if (!identity) return storeCounted(draft, input, columns);

  for (const { table, only, columns: read } of scansOf(input)) {
    if (draft.stores.has(table)) continue;
    for (const key of reliableUniques(draft.catalog, table, only)) {
      const used = key.every((name) => read.some((column) => column.name === name));
      if (used) draft.assumptions.push({ kind: 'unique', table, columns: key });
    }
  }
  const store = newStore(
    draft,
    columns,
    notNull,
    identity.map(({ id }) => id),
  );
  addStage(draft, {
    kind: 'rows',
    holds: `the rows from ${labelOf(input)}, by key`,
    store,
    identity,
    computes: input,
    contents,
    react(derivation) {
      const delta = deltaOf(derivation, input);
      if (!delta) return undefined;
      const write: RowsWrite = { kind: 'rows' };
      const constant = constantOf(delta.weight);
      if (constant !== undefined) {
        write[constant > 0 ? 'added' : 'removed'] = select(delta.relation, columns);
      } else {
        const { relation, total } = netted(draft, delta.relation, columns, delta.weight);
        const note = 'The net change to the stored rows.';
        const net = named(derivation, 'net', note, select(relation, [...columns, total]));
        const signed = (sign: string) =>
          select(filter(net, [operator(sign, ref(total), literal(0))]), columns);
        write.removed = signed('<');
        write.added = signed('>');
      }
      return { write, work: 'joined-change' };
    },
  });
  return store;
}
