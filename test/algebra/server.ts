/** Compares what the resolver says of a view's columns with what a real server says. */
import assert from 'node:assert/strict';
import type pg from 'pg';
import type { ResolvedView } from '../../analyzers/algebra/model.js';
import { isUnknown } from '../../analyzers/algebra/types.js';

const COLUMNS = `
  WITH RECURSIVE unwrapped AS (
    SELECT attnum, attname, attcollation, atttypid AS type, false AS is_array
    FROM pg_attribute WHERE attrelid = format('%I.%I', $1::text, $2::text)::regclass AND attnum > 0
    UNION ALL
    SELECT attnum, attname, attcollation, coalesce(nullif(t.typbasetype, 0), t.typelem), is_array OR t.typbasetype = 0
    FROM unwrapped JOIN pg_type t ON t.oid = type WHERE t.typbasetype <> 0 OR t.typcategory = 'A')
  SELECT attname AS name, typname || CASE WHEN is_array THEN '[]' ELSE '' END AS type,
    nullif(collname, 'default') AS collation
  FROM unwrapped JOIN pg_type t ON t.oid = type LEFT JOIN pg_collation c ON c.oid = attcollation
  WHERE t.typbasetype = 0 AND t.typcategory <> 'A' ORDER BY attnum`;

/** Returns how many of the columns have a type that was not inferred. */
export async function checkColumns(client: pg.Client, { view, columns }: ResolvedView) {
  const { rows } = await client.query(COLUMNS, [view.schema, view.name]);
  const inferred = columns.map(({ name, type }, i) =>
    isUnknown(type)
      ? { ...rows[i], name }
      : {
          name,
          type: type.name + (type.dimensions ? '[]' : ''),
          collation: type.collation ?? (type.name === 'name' ? 'C' : null),
        },
  );
  assert.deepEqual(inferred, rows);
  return columns.filter(({ type }) => isUnknown(type)).length;
}
