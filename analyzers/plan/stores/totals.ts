/**
 * A store with one row for each group, to which each change is added. It serves GROUP BY, DISTINCT,
 * and rows without a key, which are stored once with a count.
 */
import {
  and,
  filter,
  literal,
  operator,
  or,
  pass,
  project,
  ref,
  TRUE,
} from '../../algebra/build.js';
import type { Aggregate, AggregateCall, Column, Expr, Relation } from '../../algebra/model.js';
import { BOOLEAN, equalMeansIdentical, hasEquality, UNKNOWN } from '../../algebra/types.js';
import { fingerprint } from '../../algebra/fingerprint.js';
import { constantOf, ONE } from '../delta/change.js';
import { deltaOf } from '../delta/derive.js';
import { labelOf } from '../delta/probe.js';
import { copyColumn, facts, newColumn, type Draft } from '../draft.js';
import { BYTEA, digestOf, indexable, summed } from '../identity.js';
import { columnIn } from '../inspect.js';
import { lookupsInto } from '../lookups.js';
import type { TotalsWrite } from '../model.js';
import { aggregateCall, extend, groupBy, INT8, repeated, scalar, select, when } from '../terms.js';
import { keyMatches } from './keys.js';
import {
  countPart,
  isMeasurable,
  measureOf,
  type Fold,
  type Keep,
  type Measure,
  type Part,
} from './measures.js';
import { addStage, newStore, storedAs } from './stage.js';

/** Any member's key must be able to stand for the group, since members come and go. */
export const fitsTotals = ({ keys, aggregates }: Aggregate): boolean =>
  aggregates.every(isMeasurable) &&
  keys.every(
    ({ column: { type }, dependent }) =>
      equalMeansIdentical(type) || (dependent && hasEquality(type)),
  );

/** The node's keys must be columns of its input. */
export function storeGroups(draft: Draft, node: Aggregate): Relation {
  const keys = node.keys.map(({ column }) => column);
  const { rows, values } = storeTotals(draft, node, node.input, keys, node.aggregates);
  return project(rows, [
    ...keys.map(pass),
    ...node.aggregates.map(({ column }, i) => ({ column, expr: values[i]! })),
  ]);
}

export function storeCounted(draft: Draft, input: Relation, columns: Column[]): Relation {
  const { rows, count } = storeTotals(draft, input, input, columns, undefined);
  return select(repeated(draft, rows, ref(count)), columns);
}

function storeTotals(
  draft: Draft,
  computes: Relation,
  input: Relation,
  keys: Column[],
  aggregates: AggregateCall[] | undefined,
) {
  const parts = new Map<string, { column: Column; part: Part }>();
  const keep: Keep = (key, part) => {
    const shape = key
      .map((part) => (typeof part === 'string' ? part : fingerprint(part)))
      .join('\0');
    if (!parts.has(shape))
      parts.set(shape, { column: newColumn(draft, part.name, part.type), part });
    return parts.get(shape)!.column;
  };
  const count = countPart(keep, 'vs_count', []);
  const measures = (aggregates ?? []).map((call) =>
    measureOf(keep, call, neverNull(draft, input, call)),
  );
  const kept = [...parts.values()];

  const direct = indexable(keys.filter(({ type }) => equalMeansIdentical(type)));
  const hashed = keys.filter((key) => !direct.includes(key)).map(ref);
  const tag = hashed.length
    ? [{ column: newColumn(draft, 'vs_digest', BYTEA), expr: digestOf(draft, hashed) }]
    : keys.length
      ? []
      : [{ column: newColumn(draft, 'vs_all', BOOLEAN), expr: TRUE }];
  const identity = [...direct, ...tag.map(({ column }) => column)];

  /** The store's columns for the rows of `relation`, each counting `weight` times. */
  const totals = (relation: Relation, weight: Expr): Relation => {
    if (!aggregates && keys.length) {
      const total = newColumn(draft, 'copies', INT8);
      const outputs = [...keys.map(pass), ...tag, { column: count, expr: ref(total) }];
      return project(summed(draft, relation, keys, weight, total), outputs);
    }
    const [grouped, values] = folded(draft, relation, keys, (fold) =>
      kept.map(({ part }) => part.over(fold, weight)),
    );
    const outputs = kept.map(({ column }, i) => ({ column, expr: values[i]! }));
    return project(grouped, [...keys.map(pass), ...tag, ...outputs]);
  };

  const { notNull } = facts(draft, input);
  const store = newStore(
    draft,
    [...keys, ...tag.map(({ column }) => column), ...kept.map(({ column }) => column)],
    new Set([...keys.filter(({ id }) => notNull.has(id)), count].map(({ id }) => id)),
    aggregates || keys.every(({ type }) => equalMeansIdentical(type))
      ? keys.map(({ id }) => id)
      : undefined,
  );
  const vanishes = keys.length > 0;
  const doubts = measures.flatMap(({ doubt }) => doubt ?? []);

  addStage(draft, {
    kind: 'totals',
    holds: aggregates
      ? `the running totals of ${keys.length ? 'each group' : 'all rows'} of ${labelOf(input)}`
      : `each distinct row from ${labelOf(input)}, with its count`,
    store,
    identity,
    computes,
    contents: totals(input, ONE),
    react(derivation) {
      const delta = deltaOf(derivation, input);
      if (!delta) return undefined;
      const removes = (constantOf(delta.weight) ?? -1) < 0;
      const incoming = store.columns.map((column) => copyColumn(draft, column));
      const offset = store.columns.length - kept.length;
      let change = totals(delta.relation, delta.weight);
      if (!keys.length) change = withoutEmptyGroup(draft, change);
      const write: TotalsWrite = {
        kind: 'totals',
        change,
        stored: store.columns,
        incoming,
        merges: kept.map(({ column, part }, i) => ({
          column: store.columns[offset + i]!,
          expr: part.merge(ref(column), ref(incoming[offset + i]!)),
        })),
        emptied: removes && vanishes ? operator('=', ref(count), literal(0)) : undefined,
        repair: removes && doubts.length ? repairOf(doubts) : undefined,
      };
      if (!removes || !doubts.some(({ ordinary }) => ordinary))
        return { write, work: 'joined-change' };
      // Without groups, only an index on the value itself finds the next extreme.
      const values = (aggregates ?? []).flatMap(({ args, callee }) =>
        ['min', 'max'].includes(callee.name) ? args.flatMap((arg) => columnIn(arg) ?? []) : [],
      );
      const ways = keys.length ? [keys.map(({ id }) => id)] : values.map((id) => [id]);
      const lookups = ways.flatMap((ids) => lookupsInto(draft, input, ids));
      derivation.lookups.push(...lookups);
      const bounded = keys.length
        ? lookups[0]?.columns.length
        : lookups.length && lookups.every(({ served }) => served);
      return { write, work: bounded ? 'affected-groups' : 'everything' };
    },
  });

  /** Recomputes each doubtful part by a query of its own, so that an index can find an extreme. */
  function repairOf(all: NonNullable<Measure['doubt']>[]): TotalsWrite['repair'] {
    const wanted = keys.map((key) => copyColumn(draft, key));
    const matches = keyMatches(keys, wanted, notNull);
    const values = kept.flatMap(({ column, part }) => {
      const reasons = all.filter(({ parts }) => parts.includes(column)).map(({ when }) => when);
      if (!reasons.length) return [];
      const [usual, withNull] = matches.map(({ tests }) => {
        const [group, [value]] = folded(draft, filter(input, tests), [], (fold) => [
          part.over(fold, ONE),
        ]);
        return scalar(project(group, [{ column: copyColumn(draft, column), expr: value! }]));
      });
      const fresh = withNull ? when(and(matches[0]!.applies), usual!, withNull) : usual!;
      return [
        { column: storedAs(store, [column])[0]!, expr: when(or(reasons), fresh, ref(column)) },
      ];
    });
    const aliases = storedAs(store, keys).map(({ name }, i) => ({ ...wanted[i]!, name }));
    return { when: or(all.map(({ when }) => when)), values, aliases };
  }

  const rows = filter(store, vanishes ? [operator('>', ref(count), literal(0))] : []);
  return { rows, count, values: measures.map(({ value }) => value) };
}

/** Groups a relation, with the aggregates that `use` asks for. */
function folded(
  draft: Draft,
  input: Relation,
  keys: Column[],
  use: (fold: Fold) => Expr[],
): [Relation, Expr[]] {
  const calls: AggregateCall[] = [];
  const values = use((name, args, tests) => {
    const test = and(tests);
    calls.push(
      aggregateCall(newColumn(draft, name, UNKNOWN), name, args, test === TRUE ? undefined : test),
    );
    return ref(calls.at(-1)!.column);
  });
  return [groupBy(input, keys.map(pass), calls), values];
}

/** An aggregate without keys has a row even for no change. Grouping by a constant has none. */
function withoutEmptyGroup(draft: Draft, totals: Relation): Relation {
  if (totals.kind !== 'project' || totals.input.kind !== 'aggregate') return totals;
  const keys = [{ column: newColumn(draft, 'all', BOOLEAN), expr: TRUE }];
  return { ...totals, input: { ...totals.input, keys } };
}

function neverNull(draft: Draft, input: Relation, { args: [expr] }: AggregateCall): boolean {
  if (!expr) return true;
  const column = newColumn(draft, 'value', expr.type);
  return facts(draft, extend(input, [{ column, expr }])).notNull.has(column.id);
}
