/** Which tables no trigger needs to follow: those marked static, and the stores made of them alone. */
import type { Relation } from '../../algebra/model.js';
import { scansOf } from '../../algebra/walk.js';
import type { Table } from '../../catalog/model.js';
import type { Draft } from '../draft.js';

/** A write could slip past the guard through a partition or child, so such a table is followed. */
export const staticTablesOf = (relation: Relation): Set<Table> =>
  new Set(
    scansOf(relation)
      .map(({ table }) => table)
      .filter(
        ({ annotations, parents, children, partitionBy }) =>
          annotations.static && !parents.length && !children.length && !partitionBy,
      ),
  );

export const isStatic = ({ statics, stages }: Draft, table: Table): boolean =>
  !!statics?.size &&
  (statics.has(table) || stages.some(({ store, sources }) => store === table && !sources.length));

export const canChange = (draft: Draft, relation: Relation): boolean =>
  scansOf(relation).some(({ table }) => !isStatic(draft, table));
