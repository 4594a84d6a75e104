/**
 * A store whose rows fall into groups that are recomputed whole: those of an aggregate, the
 * partitions of a window, or an outer row with what its subqueries give. It needs no knowledge of
 * what is computed, only of which groups a change can reach.
 */
import { filter, literal, operator, ref } from '../../algebra/build.js';
import type { Column, Relation, Scan } from '../../algebra/model.js';
import { builtinType, isHashable } from '../../algebra/types.js';
import { columnsOf, idsOf, scansOf } from '../../algebra/walk.js';
import type { Table } from '../../catalog/model.js';
import { named, type Delta, type Derivation } from '../delta/change.js';
import { deltaOf } from '../delta/derive.js';
import { coversKey, lockGroups, lockSide, type JoinGuard } from '../delta/locks.js';
import { labelOf, lookUp, probe } from '../delta/probe.js';
import { copyColumn, facts, newColumn, type Draft } from '../draft.js';
import { allIndexable } from '../identity.js';
import { sortConditions, usesAny } from '../inspect.js';
import { addIndex, indexStore, lookupsInto } from '../lookups.js';
import { exists, hashOf, renamed, sameValue, select, unionAll } from '../terms.js';
import type { Dependency } from './dependencies.js';
import { forEachKey, keyMatches, type KeyMatch } from './keys.js';
import { addStage, newStore, storedAs } from './stage.js';

export interface Rescan {
  holds: string;
  /** A relation whose change can be derived. */
  input: Relation;
  /** The columns of `input`, and of the result, that name a group. */
  scope: Column[];
  /** The result for some whole groups of the input. */
  compute(input: Relation): Relation;
  /** What the result depends on besides `input`. */
  dependencies: Dependency[];
  columns: Column[];
}

/** The store with the physical address of each row. */
export function addressed(draft: Draft, store: Scan): [Scan, Column] {
  const address = newColumn(draft, 'ctid', builtinType('tid'));
  return [{ ...store, columns: [...store.columns, address] }, address];
}

export function storeRescanned(draft: Draft, rescan: Rescan): Relation {
  const { input, scope, compute, dependencies } = rescan;
  const columns = [
    ...scope.filter((c) => !rescan.columns.some(({ id }) => id === c.id)),
    ...rescan.columns,
  ];
  const computes = compute(input);
  const contents = select(computes, columns);
  const known = facts(draft, contents);
  const store = newStore(draft, columns, known.notNull, known.keys[0]);
  const { notNull } = facts(draft, input);
  const wanted = scope.map((column) => copyColumn(draft, column));
  const inStore = storeMatches(draft, store, scope, wanted, notNull);
  const matches = keyMatches(scope, wanted, notNull);

  addStage(draft, {
    kind: scope.length ? 'rescan' : 'everything',
    holds: rescan.holds,
    store,
    computes,
    contents,
    react(derivation) {
      const own = deltaOf(derivation, input);
      const reached = dependencies.map((dependency) => reach(derivation, input, own, dependency));
      const touched = [own, ...reached].filter((delta) => delta !== undefined);
      if (!touched.length) return undefined;
      const rows = unionAll(touched.map(({ relation }) => select(relation, scope)));
      const groups = named(derivation, 'affected', 'The groups that the change can reach.', {
        kind: 'distinct',
        input: renamed(rows, wanted),
      });
      const round = Math.max(...derivation.locks.map((lock) => lock.round + 1), 0);
      lockGroups(derivation, rescan, groups, wanted.map(ref), round);
      if (scope.length)
        derivation.lookups.push(
          ...lookupsInto(
            draft,
            input,
            scope.map(({ id }) => id),
          ),
        );
      for (const { body, links } of dependencies) if (links.length) lookUp(derivation, body, links);

      const [stored, address] = addressed(draft, store);
      const unbounded = dependencies.some(
        (d, i) => reached[i] && !d.links.some((link) => usesAny(link, idsOf(input))),
      );
      return {
        write: {
          kind: 'replace',
          outdated: forEachKey(groups, inStore, [address], (tests) => filter(stored, tests)),
          fresh: forEachKey(groups, matches, columns, (tests) => compute(filter(input, tests))),
        },
        work: !scope.length || unbounded ? 'everything' : 'affected-groups',
      };
    },
  });
  return store;
}

const conditionsOf = (input: Relation, { body, links }: Dependency) =>
  sortConditions(links, idsOf(input), idsOf(body));

/** Locks both sides of a dependency, and returns the input rows that its change can reach. */
function reach(
  derivation: Derivation,
  input: Relation,
  own: Delta | undefined,
  dependency: Dependency,
): Delta | undefined {
  const { draft } = derivation;
  const { body, links } = dependency;
  const conditions = conditionsOf(input, dependency);
  const { pairs } = conditions;
  const many = pairs.length
    ? coversKey(
        draft,
        body,
        pairs.map(([, inner]) => inner),
      )
    : !conditions.left.length;
  const guard: JoinGuard = {
    owner: dependency,
    conditions,
    shared: many ? 'left' : pairs.length ? undefined : 'right',
    note: `the keys by which ${labelOf(input)} reads ${labelOf(body)}`,
  };
  if (own) lockSide(derivation, guard, 'left', own);
  const delta = deltaOf(derivation, body);
  if (!delta) return undefined;
  lockSide(derivation, guard, 'right', delta);
  if (pairs.length) return probe(derivation, 'inner', delta, input, links);
  const relevant = filter(delta.relation, [...conditions.right, ...conditions.rest]);
  return { ...delta, relation: filter(input, [...conditions.left, exists(relevant)]) };
}

/** Indexes the store by group, and returns the tests that find a group in it. */
function storeMatches(
  draft: Draft,
  store: Scan,
  scope: Column[],
  wanted: Column[],
  notNull: ReadonlySet<number>,
): KeyMatch[] {
  const columns = storedAs(store, scope);
  indexStore(draft, store.table, columns);
  const plain = allIndexable(columns) && columns.filter(({ id }) => !notNull.has(id)).length <= 1;
  return plain || !columns.some(({ type }) => isHashable(type))
    ? keyMatches(columns, wanted, notNull)
    : [hashedMatch(draft, store.table, columns, wanted)];
}

/** Indexes a store by a hash, which stands in for keys that may be NULL or too long for an index. */
export function hashedMatch(
  draft: Draft,
  table: Table,
  columns: Column[],
  wanted: Column[],
): KeyMatch {
  const hash = (all: Column[]) => hashOf(all.filter(({ type }) => isHashable(type)).map(ref));
  addIndex(draft, { table, method: 'btree', parts: [{ expr: hash(columns) }], columns });
  const same = columns.map((column, i) => sameValue(ref(column), ref(wanted[i]!)));
  return { applies: [], tests: [operator('=', hash(columns), hash(wanted)), ...same] };
}

/** The last resort for one operator, or for a whole view: any change recomputes all of it. */
export function storeEverything(
  draft: Draft,
  computes: Relation,
  columns = columnsOf(computes),
): Relation {
  const contents = select(computes, columns);
  const known = facts(draft, contents);
  const store = newStore(draft, columns, known.notNull, known.keys[0]);
  addStage(draft, {
    kind: 'everything',
    holds: `a result over all of ${labelOf(computes)}`,
    store,
    computes,
    contents,
    react(derivation) {
      const changed = lockAll(derivation, store, computes);
      if (!changed) return undefined;
      const [stored, address] = addressed(draft, store);
      const ifChanged = (relation: Relation) => filter(relation, [exists(changed)]);
      const outdated = select(ifChanged(stored), [address]);
      return {
        write: { kind: 'replace', outdated, fresh: ifChanged(contents) },
        work: 'everything',
      };
    },
  });
  return store;
}

/** Takes one lock for any change to the relation's tables. The result has a row if there is one. */
export function lockAll(
  derivation: Derivation,
  owner: object,
  relation: Relation,
): Relation | undefined {
  const changes = scansOf(relation).flatMap((scan) => derivation.changeOf(scan) ?? []);
  if (!changes.length) return undefined;
  const input = unionAll(changes.map((delta) => select(delta.relation, [])));
  const any: Relation = { kind: 'order', input, keys: [], limit: literal(1) };
  lockGroups(derivation, owner, any, [], 0);
  return any;
}
