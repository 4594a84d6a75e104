/** Runs one query as a transaction of its own. */
import type pg from 'pg';
import { translated } from '../database/session.js';

/** All goes in one message, so a process that is stopped or killed never leaves a transaction open. */
export async function ask<Row extends object>(
  client: pg.Client,
  query: string,
  access: 'READ ONLY' | 'READ WRITE' = 'READ ONLY',
): Promise<Row[]> {
  const script = `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, ${access};
    SET LOCAL search_path = pg_catalog, pg_temp; SET LOCAL IntervalStyle = postgres; ${query}`;
  const results = await client.query<Row>(script).catch((error: unknown) => {
    throw translated(error);
  });
  return [results].flat().at(-1)!.rows;
}
