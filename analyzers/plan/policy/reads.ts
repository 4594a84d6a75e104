/** Which tables a refresh reads as they are now, besides their logged changes. */
import type { Relation } from '../../algebra/model.js';
import { mapChildren, scansOf } from '../../algebra/walk.js';
import type { QualifiedName, Table } from '../../catalog/model.js';
import type { Plan, Routine, Source } from '../model.js';

/** Without the repair of a total, which runs only for a group that needs it. */
function relationsOf({ steps, write }: Routine): Relation[] {
  const own = steps.map(({ relation }) => relation);
  switch (write?.kind) {
    case undefined:
      return [];
    case 'totals':
      return [...own, write.change];
    case 'rows':
      return [...own, write.removed, write.added].filter((relation) => relation !== undefined);
    case 'replace':
      return [...own, write.outdated, write.fresh];
  }
}

/** The tables on whose present rows the result depends, if only these sources have changed. */
export function tablesReadFor({ stages }: Plan, changed: Source[]): Set<Table> {
  const passedOn = stages
    .flatMap(({ sources }) => sources)
    .filter(({ table }) => stages.some(({ store }) => store === table));
  const routines = [...changed, ...passedOn].flatMap(({ routines }) => Object.values(routines));
  return new Set(
    routines
      .flatMap(relationsOf)
      .flatMap((relation) => scansOf(relation))
      .map(({ table }) => table),
  );
}

/** The relation, reading from another name wherever `instead` gives one. */
export function redirected(
  relation: Relation,
  instead: (table: Table) => QualifiedName | undefined,
): Relation {
  if (relation.kind !== 'scan') return mapChildren(relation, (child) => redirected(child, instead));
  const name = instead(relation.table);
  return name ? { ...relation, table: { ...relation.table, ...name } } : relation;
}
