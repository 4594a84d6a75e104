/** The indexes on stores: for the triggers' look-ups, and for what is computed on reading. */
import { ref } from '../algebra/build.js';
import type { Column, Expr, Relation } from '../algebra/model.js';
import { hasEquality } from '../algebra/types.js';
import {
  columnsUsed,
  conjuncts,
  exprsOf,
  operatorsOf,
  scansOf,
  subqueriesIn,
} from '../algebra/walk.js';
import type { Draft } from './draft.js';
import { allIndexable } from './identity.js';
import { columnIn, standsAlone } from './inspect.js';
import { addIndex, indexStore, lookupsInto } from './lookups.js';
import { routinesOf } from './model.js';

export function indexStores(draft: Draft, live: Relation): void {
  const nodes = operatorsOf(live);
  const correlated = nodes
    .flatMap(exprsOf)
    .flatMap(subqueriesIn)
    .filter(({ query }) => !standsAlone(query));
  const lookups = [
    ...draft.stages.flatMap(routinesOf).flatMap((routine) => routine.lookups),
    ...correlated.flatMap(({ query }) => lookupsInto(draft, query, [])),
  ];
  for (const { table, columns } of lookups)
    if (draft.stores.has(table)) indexStore(draft, table, columns);

  const stores = scansOf(live);
  const index = (keys: { expression: Expr; descending?: boolean; nulls?: 'first' | 'last' }[]) => {
    for (const { table, columns: all } of stores) {
      const columns: Column[] = [];
      for (const { expression } of keys) {
        const column = all.find(({ id }) => id === columnIn(expression));
        if (!column || !hasEquality(column.type) || !allIndexable([...columns, column])) break;
        columns.push(column);
      }
      const parts = columns.map((column, i) => ({ ...keys[i]!, expr: ref(column) }));
      if (parts.length) addIndex(draft, { table, method: 'btree', parts, columns });
    }
  };
  for (const node of nodes) {
    if (node.kind === 'order' && node.limit) index(node.keys.filter(({ using }) => !using));
    if (node.kind !== 'filter') continue;
    // A bound that is known only on reading, such as "the last 30 days".
    for (const test of conjuncts(node.predicate)) {
      if (test.kind !== 'operator' || !['<', '<=', '>', '>=', '='].includes(test.operator))
        continue;
      const [a, b] = test.args as [Expr, Expr];
      const bounded = [
        [a, b],
        [b, a],
      ].find(([, bound]) => bound!.kind !== 'literal' && !columnsUsed(bound!).size);
      if (bounded) index([{ expression: bounded[0]! }]);
    }
  }
}
