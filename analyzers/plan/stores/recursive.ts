/**
 * A store of a recursive query's rows, kept by deleting and re-deriving. A change makes some rows
 * suspect, and with them all that were derived from them. Those are deleted; then the ones that the
 * remaining rows still give are derived again, with all that follows from them.
 */
import { filter, literal, not, ref } from '../../algebra/build.js';
import type { Expr, Recursive, Relation, Scan } from '../../algebra/model.js';
import { BOOLEAN, isHashable } from '../../algebra/types.js';
import { columnsOf, mapChildren } from '../../algebra/walk.js';
import { named, ONE } from '../delta/change.js';
import { deltaOf, isDerivable } from '../delta/derive.js';
import { labelOf } from '../delta/probe.js';
import { copyColumn, type Draft } from '../draft.js';
import { lookupsInto } from '../lookups.js';
import { exists, renamed, select, unionAll } from '../terms.js';
import { forEachKey, keyMatches } from './keys.js';
import { addressed, hashedMatch, lockAll, storeEverything } from './rescan.js';
import { addStage, newStore } from './stage.js';

/** The step, reading `rows` where it read the rows so far. */
function stepOver({ id, step }: Recursive, rows: Relation): Relation {
  const replace = (node: Relation): Relation =>
    node.kind === 'worktable' && node.id === id
      ? renamed(rows, node.columns)
      : mapChildren(node, replace);
  return replace(step);
}

export function storeRecursive(draft: Draft, node: Recursive): Relation {
  const { columns, base } = node;
  const copies = () => columns.map((column) => copyColumn(draft, column));
  const anyValue = new Set<number>();
  const store = newStore(draft, columns, anyValue);
  const step = stepOver(node, store);
  if (!isDerivable(step) || !columns.every(({ type }) => isHashable(type))) {
    draft.stores.delete(store.table);
    return storeEverything(draft, node);
  }
  const wanted = copies();
  const inStore = hashedMatch(draft, store.table, store.columns, wanted);
  const [stored, address] = addressed(draft, store);
  const withAddress = [...columns, address];
  /** The stored rows that equal a row of `rows`. */
  const storedLike = (rows: Relation) =>
    forEachKey(renamed(rows, wanted), [inStore], withAddress, (tests) => filter(stored, tests));
  /** The rows, converted to the store's types as the recursion converts them. */
  const typed = (sides: Relation[]) => unionAll([filter(store, [literal(false)]), ...sides]);

  addStage(draft, {
    kind: 'recursive',
    holds: `the rows of the recursive query ${node.name} over ${labelOf(node)}`,
    store,
    computes: node,
    contents: node,
    react(derivation) {
      const changes = [base, step].flatMap((side) => {
        const delta = deltaOf(derivation, side);
        return delta ? [select(delta.relation, columnsOf(side))] : [];
      });
      // One lock covers the whole recursion, since a change can reach any part of it.
      derivation.locks.length = 0;
      if (!lockAll(derivation, node, node) || !changes.length) return undefined;
      // Going from a row to its successors is the same look-up as for a change to the store.
      const own = (scan: Scan) =>
        scan === store ? { relation: store, weight: ONE, round: 0 } : undefined;
      deltaOf({ ...derivation, changeOf: own, deltas: new Map(), steps: [], locks: [] }, step);
      const seeds = named(
        derivation,
        'seeds',
        'The rows that the change adds or removes in one step.',
        typed(changes),
      );

      const suspectRows = [...copies(), copyColumn(draft, address)];
      const soFar: Relation = { kind: 'worktable', id: draft.nextId++, columns: suspectRows };
      const suspects = named(derivation, 'suspects', 'The stored rows that derive from those.', {
        ...node,
        id: soFar.id,
        name: 'suspect',
        all: false,
        base: storedLike(seeds),
        step: storedLike(typed([stepOver(node, select(soFar, suspectRows.slice(0, -1)))])),
        columns: suspectRows,
      });
      const addresses = select(suspects, suspectRows.slice(-1));
      const remaining = filter(stored, [not(isAmong(ref(address), addresses))]);
      const isNew = (rows: Relation) => {
        if (node.all) return rows;
        const own = filter(remaining, inStore.tests);
        return filter(renamed(rows, wanted), [not(exists(own))]);
      };

      const candidates = copies();
      const open = named(derivation, 'candidates', 'The rows to derive again.', {
        kind: 'distinct',
        input: unionAll([seeds, select(suspects, suspectRows.slice(0, -1))], candidates),
      });
      const derived = copies();
      const oneStep = unionAll([base, stepOver(node, select(remaining, columns))], derived);
      derivation.lookups.push(
        ...lookupsInto(
          draft,
          oneStep,
          derived.map(({ id }) => id),
        ),
      );
      const again = forEachKey(open, keyMatches(derived, candidates, anyValue), derived, (tests) =>
        filter(oneStep, tests),
      );
      const fresh: Relation = { ...node, base: isNew(again), step: isNew(node.step) };
      return { write: { kind: 'replace', outdated: addresses, fresh }, work: 'affected-groups' };
    },
  });
  return store;
}

const isAmong = (value: Expr, query: Relation): Expr => ({
  kind: 'subquery',
  mode: 'any',
  operator: '=',
  query,
  args: [value],
  type: BOOLEAN,
});
