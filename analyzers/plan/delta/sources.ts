/** The tables that a stage reads, and where each routine finds their changes. */
import { filter, operator, ref } from '../../algebra/build.js';
import type { Column, Relation, Scan } from '../../algebra/model.js';
import { scansOf } from '../../algebra/walk.js';
import { descendantsOf } from '../../catalog/lookup.js';
import { relationKey, type QualifiedName } from '../../catalog/model.js';
import { distinctNames } from '../../support/names.js';
import { copyColumn, newColumn, type Draft } from '../draft.js';
import { netted } from '../identity.js';
import { BATCH, NEW_ROWS, OLD_ROWS, type Operation, type Source } from '../model.js';
import { internalName } from '../names.js';
import { isStatic } from '../static/tables.js';
import { INT8, scan, select, tableOf } from '../terms.js';
import { MINUS_ONE, named, ONE, sum, type Delta, type Derivation } from './change.js';

export type Input = Omit<Source, 'routines'> & { scans: Scan[]; read: Column[] };

export function inputsOfStage(draft: Draft, stage: number, relations: Relation[]): Input[] {
  const groups = new Map<string, Scan[]>();
  for (const found of relations.flatMap(scansOf)) {
    if (isStatic(draft, found.table)) continue;
    const key = `${relationKey(found.table)}\0${found.only && found.table.children.length > 0}`;
    groups.set(key, [...(groups.get(key) ?? []), found]);
  }
  return [...groups.values()].map((scans, i) => {
    const { table } = scans[0]!;
    const only = scans[0]!.only && table.children.length > 0;
    const byName = new Map(scans.flatMap(({ columns }) => columns).map((c) => [c.name, c]));
    const distinct = distinctNames(byName.keys());
    const whole =
      !only &&
      !table.partitionBy &&
      !table.parents.length &&
      (!table.children.length ||
        descendantsOf(draft.catalog, table).every(({ parents }) => parents.length === 1));
    return {
      table,
      only,
      scans,
      columns: [...byName.keys()],
      read: [...byName.values()].map((column) => copyColumn(draft, column)),
      pending: {
        name: internalName(draft.view, `pending${stage}_${i + 1}`),
        weight: distinct('vs_weight'),
        batch: distinct('vs_batch'),
      },
      capture: whole ? 'statement' : 'row',
    };
  });
}

const rowsOf = (draft: Draft, name: QualifiedName, alias: string, columns: Column[]): Scan =>
  scan(tableOf(draft, name, columns), alias, columns);

/** Returns the change of each scan of one input: from a statement, or else from its pending rows. */
export function changesTo(
  derivation: Derivation,
  input: Input,
  operation: Operation | undefined,
): (scan: Scan) => Delta | undefined {
  const { draft } = derivation;
  const transition = (name: string, alias: string, columns: Column[]) =>
    rowsOf(draft, { schema: '', name }, alias, columns);
  if (operation === 'insert' || operation === 'delete') {
    const [name, weight] = operation === 'insert' ? [NEW_ROWS, ONE] : [OLD_ROWS, MINUS_ONE];
    return (of) => ({ relation: transition(name, of.alias, of.columns), weight, round: 0, of });
  }
  const { read, pending } = input;
  if (operation === 'update' && !read.length) return () => undefined;
  const weight = newColumn(draft, pending.weight, INT8);
  const batch = newColumn(draft, pending.batch, INT8);
  const raw = operation
    ? sum(draft, read, [
        { relation: transition(OLD_ROWS, 'old_row', read), weight: MINUS_ONE, round: 0 },
        { relation: transition(NEW_ROWS, 'new_row', read), weight: ONE, round: 0 },
      ])!
    : {
        relation: filter(rowsOf(draft, pending.name, 'pending', [...read, weight, batch]), [
          operator('=', ref(batch), ref(BATCH)),
        ]),
        weight: ref(weight),
      };
  const { relation, total } = netted(draft, raw.relation, read, raw.weight);
  const net = named(
    derivation,
    `changed_${input.table.name}`,
    `The net change to ${input.table.name}. Updates of other columns cancel out.`,
    select(relation, [...read, total]),
  );
  return ({ alias, columns }) => {
    const own = copyColumn(draft, net.columns.at(-1)!);
    return { relation: { ...net, alias, columns: [...columns, own] }, weight: ref(own), round: 0 };
  };
}
