/**
 * The join of a node's children. Unlike a tree of binary joins, it gives the change of each child
 * its own order of look-ups, on which the bound rests.
 *
 *     Δ(V1 ⋈ … ⋈ Vk) = Σi  V1 ⋈ … ⋈ ΔVi ⋈ (Vi+1 − ΔVi+1) ⋈ … ⋈ (Vk − ΔVk)
 */
import { join, operator, ref } from '../../algebra/build.js';
import { fingerprint } from '../../algebra/fingerprint.js';
import type { Column, ColumnId, Expr } from '../../algebra/model.js';
import { columnsOf, scansOf } from '../../algebra/walk.js';
import type { Variable } from '../../complexity/query.js';
import { namedDelta, sum, type Delta, type Derivation } from '../delta/change.js';
import { deltaOf } from '../delta/derive.js';
import { lockGroups } from '../delta/locks.js';
import { probeOld } from '../delta/probe.js';
import type { Draft } from '../draft.js';
import { indexable } from '../identity.js';
import { addIndex } from '../lookups.js';
import { canChange } from '../static/tables.js';
import { hashOf } from '../terms.js';
import { columnsAt, partOf, type Part } from './parts.js';
import { multiplied, widened } from './products.js';

export interface Child extends Part {
  /** A column of its store that its rows are already chosen by. */
  selector?: Column;
}

const sharedWith = (child: Part, others: Part[]): Variable[] =>
  [...child.columns.keys()].filter((v) => others.some(({ columns }) => columns.has(v)));

function equalities(child: Part, others: Part[]): [own: Column, other: Column][] {
  return sharedWith(child, others).map((variable) => [
    child.columns.get(variable)!,
    others.find(({ columns }) => columns.has(variable))!.columns.get(variable)!,
  ]);
}

const equal = ([a, b]: [Column, Column]) => operator('=', ref(a), ref(b));

/**
 * The tests that find a child's rows for the rows of `others`, with an index that serves them all.
 * Each index ends with the rest of the store's key. An index on a part of the key could pass for a
 * good way to find one row, and on skewed data it is not.
 */
function indexedTests(draft: Draft, child: Child, others: Part[]): Expr[] {
  const pairs = equalities(child, others);
  const store = scansOf(child.rows)[0]!;
  if (!draft.stores.has(store.table) || !(pairs.length || child.selector)) return pairs.map(equal);
  const stored = (columns: Column[]) =>
    columns.flatMap(({ id }) => store.columns.filter((column) => column.id === id));
  const bound = stored(pairs.map(([own]) => own));
  const chosen = [...bound, ...stored(child.selector ? [child.selector] : [])];
  const short = indexable([...new Set([...chosen, ...stored([...child.columns.values()])])]);
  const index = { table: store.table, method: 'btree' as const, columns: store.columns };
  const parts = short.map((column) => ({ expr: ref(column) }));
  const long = pairs.filter(([own]) => !short.some(({ id }) => id === own.id));
  if (!long.length) {
    addIndex(draft, { ...index, parts });
    return pairs.map(equal);
  }
  // A value that may not fit an index entry is found by its hash.
  const [own, other] = [0, 1].map((side) => hashOf(long.map((pair) => ref(pair[side]!))));
  const known = draft.indexes.some(
    ({ table, parts }) =>
      table === store.table && fingerprint(parts[0]!.expr) === fingerprint(own!),
  );
  if (!known) draft.indexes.push({ ...index, parts: [{ expr: own! }, ...parts] });
  return [...pairs.map(equal), operator('=', own!, other!)];
}

export interface Multiway {
  children: Child[];
  orders: number[][];
  preferred: ColumnId[];
  /** Names the tables below, for notes. */
  label: string;
}

export function joined(draft: Draft, node: Multiway): Part {
  const { children, preferred } = node;
  const sequence = [0, ...node.orders[0]!].map((i) => children[i]!);
  let rows = sequence[0]!.rows;
  for (let i = 1; i < sequence.length; i++) {
    const tests = equalities(sequence[i]!, sequence.slice(0, i)).map(equal);
    rows = join('inner', rows, sequence[i]!.rows, tests);
  }
  const all = columnsOf(rows);
  draft.rules ??= new Map();
  draft.rules.set(rows, (derivation) => multiwayDelta(derivation, node, all));

  const rank = ({ id }: Column) => (preferred.includes(id) ? preferred.indexOf(id) : Infinity);
  const columns: Part['columns'] = new Map();
  for (const [variable, column] of children.flatMap((child) => [...child.columns])) {
    const known = columns.get(variable);
    if (!known || rank(column) < rank(known)) columns.set(variable, column);
  }
  const values = children[0]!.sums.map((_, i) =>
    multiplied(children.flatMap(({ sums }) => (sums[i] ? [widened(ref(sums[i]))] : []))),
  );
  return partOf(draft, rows, columns, values);
}

function multiwayDelta(derivation: Derivation, node: Multiway, all: Column[]): Delta | undefined {
  const { draft, lookups } = derivation;
  const { children, orders, label } = node;
  const deltas = children.map(({ rows }) => deltaOf(derivation, rows));
  const changing = children.filter(({ rows }) => canChange(draft, rows));
  const terms = deltas.flatMap((own, i) => {
    if (!own) return [];
    let delta = own;
    if (changing.length > 1) {
      // Rows that differ in a variable of all changing children never meet, so only equal ones wait.
      const common = [...changing[0]!.columns.keys()].filter((variable) =>
        changing.every(({ columns }) => columns.has(variable)),
      );
      const key = columnsAt(children[i]!, common).map(ref);
      lockGroups(derivation, node, own.relation, key, own.round);
      derivation.locks.at(-1)!.note = `the keys that join ${label}`;
      delta = { ...own, round: own.round + 1 };
    }
    const before = [children[i]!];
    for (const j of orders[i]!) {
      const child = children[j]!;
      const earlier = j > i ? deltas[j] : undefined;
      const columns = before.flatMap(({ rows }) => columnsOf(rows));
      if (earlier && before.length > 1) {
        delta = namedDelta(derivation, 'partial', 'The change, joined so far.', delta, columns);
      }
      const count = lookups.length;
      const tests = indexedTests(draft, child, before);
      const sides = probeOld(derivation, delta, child.rows, earlier, tests);
      lookups.push(...lookups.splice(count).filter(({ table }) => !draft.stores.has(table)));
      delta = sum(draft, [...columns, ...columnsOf(child.rows)], sides)!;
      before.push(child);
    }
    return [delta];
  });
  const delta = sum(draft, all, terms);
  return (
    delta && namedDelta(derivation, 'joined', `The change to the join of ${label}.`, delta, all)
  );
}
