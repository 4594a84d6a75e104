/** How many rows a statement and its triggers read and write, by the server's own counters. */

/** A table's `returned` are the rows of sequential scans, and an index's are its entries. */
const COUNTERS = `SELECT
    sum(pg_stat_get_xact_tuples_returned(oid))::int AS read,
    sum(pg_stat_get_xact_tuples_inserted(oid) + pg_stat_get_xact_tuples_updated(oid)
      + pg_stat_get_xact_tuples_deleted(oid))::int AS written
  FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'i')`;

export async function rowsTouched(client, statement) {
  const counters = async () => (await client.query(COUNTERS)).rows[0];
  await client.query('BEGIN');
  const before = await counters();
  const start = performance.now();
  const result = await client.query(statement);
  const milliseconds = performance.now() - start;
  const after = await counters();
  await client.query('COMMIT');
  const [read, written] = [after.read - before.read, after.written - before.written];
  return { read, written, rows: read + written, milliseconds, result: result.rows };
}
