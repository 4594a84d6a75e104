/** Finds the maintained views of a database, by the stamps on their objects. */
import type pg from 'pg';
import { type QualifiedName, viewTag } from '../../analyzers/index.js';
import { ask } from './ask.js';

export interface Installed {
  view: QualifiedName;
  format: number;
  /** The hash of the definition that the script was generated from. */
  definition: string;
  /** The function that refreshes it if that is due. A view under the immediate policy has none. */
  tick?: QualifiedName;
}

interface Found {
  schema: string;
  stem: string;
  stamp: string;
  tick: string | null;
  /** If the name may have been cut: the schema's views. */
  neighbours: string[] | null;
}

/** Anyone can write a stamp. A function that runs with its owner's rights gains none of the caller's. */
const FIND = `
SELECT n.nspname AS schema, left(c.relname, -length('_vs_status')) AS stem, d.description AS stamp,
  tick.name AS tick,
  CASE WHEN octet_length(c.relname) > 58 THEN ARRAY(
    SELECT relname::text FROM pg_class WHERE relnamespace = n.oid AND relkind IN ('v', 'm')
  ) END AS neighbours
FROM pg_description AS d
JOIN pg_class AS c ON (c.tableoid, c.oid) = (d.classoid, d.objoid)
JOIN pg_namespace AS n ON n.oid = c.relnamespace
LEFT JOIN (
  SELECT p.proname AS name, p.pronamespace, obj_description(p.oid, 'pg_proc') AS stamp
  FROM pg_proc AS p WHERE p.proname LIKE '%vs_tick' AND p.prosecdef AND p.pronargs = 0
) AS tick ON tick.stamp = d.description AND tick.pronamespace = n.oid
WHERE d.description ^@ 'viewsmith ' AND c.relkind = 'v' AND right(c.relname, 10) = '_vs_status'
ORDER BY n.nspname, c.relname`;

export async function installedViews(client: pg.Client): Promise<Installed[]> {
  return (await ask<Found>(client, FIND)).flatMap(({ schema, stem, stamp, tick, neighbours }) => {
    const [, tag, format, definition] =
      /^viewsmith (\w+) format (\d+) definition (\w+)/.exec(stamp) ?? [];
    if (!definition) return [];
    const name = neighbours?.find((name) => viewTag({ schema, name }) === tag) ?? stem;
    return {
      view: { schema, name },
      format: Number(format),
      definition,
      tick: tick === null ? undefined : { schema, name: tick },
    };
  });
}
