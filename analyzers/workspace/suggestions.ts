/** The tables that a database's write counts show to be static, and the views that would gain. */
import { type Catalog, type View, displayName, relationKey } from '../catalog/model.js';
import type { ViewComplexity } from '../complexity/model.js';
import {
  type StatisticsByTable,
  type TableStatistics,
  writesOf,
} from '../complexity/row-estimates.js';

export interface Suggestion {
  kind: 'static';
  table: string;
  /** The views whose joins then take constant time, if every suggestion is taken. */
  views: string[];
  message: string;
}

/** Why the table looks static, if it does. */
function evidenceOf(table: TableStatistics, isReferenced: boolean): string | undefined {
  if (!table.rows || table.updates > 0 || table.deletes > 0) return undefined;
  if (table.inserts === 0) return 'no write to it is counted';
  // A log that was just analysed has the same counts as a loaded table, but nothing refers to it.
  if (table.writesSinceAnalyze > 0 || !isReferenced) return undefined;
  return 'no update or delete is counted, and no insert since it was last analysed';
}

export function suggestionsFor(
  catalog: Catalog,
  views: { view: View; complexity: ViewComplexity }[],
  statistics: StatisticsByTable,
): Suggestion[] {
  // On a standby, or after a reset or a restore, every table would look static.
  const isActive = (table: TableStatistics) =>
    Math.min(writesOf(table), table.updates + table.deletes + table.writesSinceAnalyze) > 0;
  if (![...statistics.values()].some(isActive)) return [];

  const tables = [...catalog.relations.values()].filter((each) => each.kind === 'table');
  const referenced = new Set(
    tables.flatMap(({ foreignKeys }) => foreignKeys.map((key) => relationKey(key.references))),
  );
  const read = new Set(
    views.flatMap(({ complexity }) => complexity.costs.map(({ table }) => relationKey(table))),
  );
  const quiet = tables.flatMap((table) => {
    const key = relationKey(table);
    const found = read.has(key) && !table.annotations.static ? statistics.get(key) : undefined;
    const evidence = found && evidenceOf(found, referenced.has(key));
    return evidence ? [{ table, key, evidence }] : [];
  });

  const quietKeys = new Set(quiet.map(({ key }) => key));
  const gains = new Map<string, Set<string>>();
  for (const { view, complexity } of views) {
    for (const { changes } of complexity.advice) {
      const keys = changes.map((each) =>
        each.kind === 'mark-static' ? relationKey(each.table) : '',
      );
      if (!keys.every((key) => quietKeys.has(key))) continue;
      for (const key of keys) gains.set(key, (gains.get(key) ?? new Set()).add(displayName(view)));
    }
  }
  return quiet.map(({ table, key, evidence }) => ({
    kind: 'static',
    table: displayName(table),
    views: [...(gains.get(key) ?? [])],
    message: `\`${displayName(table)}\` looks static: ${evidence}. If it never changes, mark it static.`,
  }));
}
