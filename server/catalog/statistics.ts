/** Row counts, degrees and write counts, from what PostgreSQL has gathered. No table is read. */
import type { TableStatistics } from '../../analyzers/index.js';
import { TABLES } from './scope.js';

type Counts = Omit<TableStatistics, 'columns'>;

export interface StatisticsRow extends Counts {
  /** Shares are of all rows. A negative `distinct` is a share too. */
  columns: { name: string; nulls: number; distinct: number; commonest: number | null }[];
}

/**
 * A table that was never analysed has `reltuples` -1; if it takes no space, it is empty. The
 * commonest values themselves are not fetched, only how often they occur.
 */
export const STATISTICS = `WITH RECURSIVE ${TABLES},
family (root, member) AS (
  SELECT oid, oid FROM tables
  UNION SELECT root, inhrelid FROM family JOIN pg_inherits ON inhparent = member),
members AS (
  SELECT root, member, CASE WHEN relkind = 'p' THEN 0 WHEN reltuples >= 0 THEN reltuples
    WHEN relkind = 'r' AND pg_relation_size(member) = 0 THEN 0 END AS rows, relkind
  FROM family JOIN pg_class c ON c.oid = member),
counts AS (
  SELECT root, count(*) > 1 AS inherited,
    CASE WHEN count(rows) = count(*) THEN round(sum(rows::float8)) END AS rows,
    sum(pg_stat_get_tuples_inserted(member))::float8 AS inserts,
    sum(pg_stat_get_tuples_updated(member))::float8 AS updates,
    sum(pg_stat_get_tuples_deleted(member))::float8 AS deletes,
    sum(pg_stat_get_mod_since_analyze(member))::float8 AS "writesSinceAnalyze"
  FROM members GROUP BY root)
SELECT nspname AS schema, relname AS name, rows, inserts, updates, deletes, "writesSinceAnalyze",
  coalesce((SELECT json_agg(json_build_object('name', attname, 'nulls', null_frac,
      'distinct', n_distinct, 'commonest', most_common_freqs[1]))
    FROM pg_stats s WHERE schemaname = nspname AND tablename = relname
      AND s.inherited = counts.inherited AND n_distinct <> 0), '[]') AS columns
FROM counts JOIN pg_class c ON c.oid = root JOIN pg_namespace n ON n.oid = relnamespace
ORDER BY c.oid`;

export function statisticsOf({ columns, ...counts }: StatisticsRow): TableStatistics {
  const rows = counts.rows ?? 0;
  const degrees = columns.map(({ name, nulls, distinct, commonest }) => {
    const values = Math.max(1, distinct < 0 ? -distinct * rows : distinct);
    const averageDegree = (rows * (1 - nulls)) / values;
    return { name, averageDegree, largestDegree: Math.max(averageDegree, (commonest ?? 0) * rows) };
  });
  return { ...counts, columns: degrees };
}
