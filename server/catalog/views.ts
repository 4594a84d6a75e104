/** The user's views as they were written, also where `--replace` has made one read stored rows. */
import { derivedName, relationKey } from '../../analyzers/index.js';
import { inUserSchema, isUsers } from './scope.js';

export interface ViewRow {
  schema: string;
  name: string;
  /** As `pg_get_viewdef` spells them. */
  quotedSchema: string;
  quotedName: string;
  materialized: boolean;
  options: string | null;
  isUsers: boolean;
  /** Null for a view that is not the user's, and that keeps no original. */
  definition: string | null;
  /** The ids of the relations that it reads. */
  reads: string[];
  id: string;
}

export const VIEWS = `
SELECT c.oid::text AS id, nspname AS schema, relname AS name, quote_ident(nspname) AS "quotedSchema",
  quote_ident(relname) AS "quotedName", relkind = 'm' AS materialized, own AS "isUsers",
  CASE relkind WHEN 'v' THEN array_to_string(reloptions, ', ') END AS options,
  CASE WHEN own OR relname ~ '_vs_original$' THEN pg_get_viewdef(c.oid) END AS definition,
  ARRAY(SELECT DISTINCT refobjid::text FROM pg_rewrite r JOIN pg_depend ON objid = r.oid
    WHERE ev_class = c.oid AND classid = 'pg_rewrite'::regclass
      AND refclassid = 'pg_class'::regclass) AS reads
FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace,
  LATERAL (SELECT ${isUsers('pg_class', 'c.oid', 'relnamespace')}) AS whose (own)
WHERE relkind IN ('v', 'm') AND ${inUserSchema('relnamespace')}
ORDER BY c.oid`;

/** Each after the views that it reads. */
export function viewStatements(rows: ViewRow[]): string[] {
  const byName = new Map(rows.map((row) => [relationKey(row), row]));
  const derived = (row: ViewRow, suffix: string) =>
    byName.get(relationKey(derivedName(row, suffix)));

  const originals = new Map<ViewRow, ViewRow>();
  const owners = new Map<string, ViewRow>();
  for (const row of rows.filter(({ isUsers }) => isUsers)) {
    const [live, original] = [derived(row, 'live'), derived(row, 'vs_original')];
    if (!owners.has(row.id)) owners.set(row.id, row);
    if (!live || live.isUsers || !original || !row.reads.includes(live.id)) continue;
    originals.set(row, original);
    owners.set(original.id, row);
  }

  const statements: string[] = [];
  const seen = new Set<ViewRow>();
  function add(row: ViewRow): void {
    if (seen.has(row)) return;
    seen.add(row);
    const { materialized, options, definition, reads } = originals.get(row) ?? row;
    let query = (definition ?? '').replace(/;$/, '');
    for (const id of reads) {
      const input = owners.get(id);
      if (!input || input === row) continue;
      add(input);
      // A replaced materialized view was renamed, and its readers followed it.
      if (id !== input.id)
        query = query.replaceAll(originals.get(input)!.quotedName, () => input.quotedName);
    }
    const kind = materialized ? 'MATERIALIZED VIEW' : 'VIEW';
    const name = `${row.quotedSchema}.${row.quotedName}`;
    statements.push(`CREATE ${kind} ${name}${options ? ` WITH (${options})` : ''} AS\n${query}`);
  }
  for (const row of owners.values()) add(row);
  return statements;
}
