/**
 * Writes analyzers/algebra/builtins/table.ts from the system catalogs of a real PostgreSQL.
 * Run with `node --import tsx scripts/builtins.ts`. The line formats are described in signatures.ts.
 */
import { writeFileSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';

const EXTENSIONS = `citext cube earthdistance fuzzystrmatch hstore intarray isn ltree pg_trgm
  pgcrypto seg tablefunc unaccent uuid-ossp`.split(/\s+/);

const bundles = await Promise.all(
  EXTENSIONS.map(async (extension) => {
    const name = extension.replace('-', '_');
    return [name, (await import(`@electric-sql/pglite/contrib/${name}`))[name]];
  }),
);
const db = await PGlite.create({ extensions: Object.fromEntries(bundles) });
for (const extension of EXTENSIONS) await db.exec(`CREATE EXTENSION "${extension}"`);

await db.exec(`
  CREATE FUNCTION pg_temp.label(type oid) RETURNS text LANGUAGE sql AS $$
    SELECT coalesce(element.typname || '[]', base.typname, t.typname)
    FROM pg_type t
    LEFT JOIN pg_type element ON element.typarray = t.oid
    LEFT JOIN pg_type base ON base.oid = t.typbasetype
    WHERE t.oid = type $$;

  CREATE FUNCTION pg_temp.owner(object oid) RETURNS text LANGUAGE sql AS $$
    SELECT coalesce((
      SELECT extname FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
      WHERE objid = object AND deptype = 'e'), CASE WHEN object < 12000 THEN 'pg_catalog' END) $$;

  CREATE TEMP VIEW signature AS
  SELECT p.oid, p.proname, p.proargtypes, p.prorettype,
    concat(
      (SELECT string_agg(pg_temp.label(type), ',' ORDER BY n)
       FROM unnest(p.proargtypes::oid[]) WITH ORDINALITY a(type, n)),
      '>', pg_temp.label(p.prorettype),
      (SELECT '{' || string_agg(name || ':' || pg_temp.label(type), ',' ORDER BY n) || '}'
       FROM unnest(p.proallargtypes, p.proargmodes, p.proargnames)
         WITH ORDINALITY a(type, mode, name, n)
       -- The server's reports on itself have other columns in each version.
       WHERE mode IN ('o', 'b', 't') AND name <> '' AND p.proname !~ '^pg_')) AS types,
    concat(
      nullif(p.prokind, 'f'),
      -- An aggregate's own entry says nothing of its support functions.
      (SELECT nullif(max(provolatile::text), 'i') FROM pg_proc
       WHERE oid IN (p.oid, a.aggtransfn, a.aggfinalfn)),
      CASE WHEN NOT p.proisstrict THEN 'n' END,
      CASE WHEN p.proretset THEN 'r' END,
      CASE WHEN p.provariadic <> 0 THEN '*' END,
      nullif(p.pronargdefaults, 0)) AS flags
  FROM pg_proc p LEFT JOIN pg_aggregate a ON a.aggfnoid = p.oid`);

const QUERIES = {
  types: `
    SELECT pg_temp.owner(oid) AS owner,
      typname || ' ' || typcategory::text || CASE WHEN typispreferred THEN '!' ELSE '' END AS line
    FROM pg_type t
    WHERE typtype IN ('b', 'p', 'r', 'm') AND NOT EXISTS (SELECT FROM pg_type WHERE typarray = t.oid)`,
  casts: `
    SELECT pg_temp.owner(c.oid) AS owner, source || ' ' || target || ' ' || flags AS line
    FROM (
      SELECT c.oid, pg_temp.label(castsource) AS source, pg_temp.label(casttarget) AS target,
        concat(castcontext, castmethod, coalesce(provolatile, 'i')) AS flags
      FROM pg_cast c LEFT JOIN pg_proc p ON p.oid = castfunc
      WHERE castsource <> casttarget) c`,
  operators: `
    SELECT pg_temp.owner(o.oid) AS owner, oprname || ' ' || string_agg(
      concat(pg_temp.label(nullif(oprleft, 0)) || ',', pg_temp.label(oprright), '>',
        pg_temp.label(oprresult), '/' || nullif(flags, '')), ' ' ORDER BY o.oid) AS line
    FROM pg_operator o JOIN signature s ON s.oid = oprcode
    GROUP BY 1, oprname`,
  // Left out: what SQL cannot call, and the functions behind the operators of simple types.
  functions: `
    SELECT pg_temp.owner(s.oid) AS owner, proname || ' ' ||
      string_agg(concat(types, '/' || nullif(flags, '')), ' ' ORDER BY s.oid) AS line
    FROM signature s
    WHERE NOT (proargtypes::oid[] || prorettype) && '{internal,cstring,cstring[],trigger,event_trigger}'::regtype[]::oid[]
      AND proname !~ '^(_|binary_upgrade|pg_stat_)|_?send$|_handler$|^hash.*(int|float|oid|char)'
      AND (proname ~ '^(json|array_|text)'
        OR coalesce(obj_description(s.oid, 'pg_proc'), '') !~ '^(implementation of|aggregate .* function|less-equal-greater|hash$)')
    GROUP BY 1, proname`,
};

const sections = [];
for (const [name, query] of Object.entries(QUERIES)) {
  const { rows } = await db.query<{ owner: string; lines: string }>(`
    SELECT owner, string_agg(line, E'\\n' ORDER BY line COLLATE "C") AS lines
    FROM (${query}) q WHERE owner IS NOT NULL GROUP BY owner ORDER BY owner COLLATE "C"`);
  const entries = rows.map(
    ({ owner, lines }) => `  ${owner.includes('-') ? `'${owner}'` : owner}: \`\n${lines}\`,\n`,
  );
  sections.push(
    `export const ${name.toUpperCase()}: Record<string, string> = {\n${entries.join('')}};\n`,
  );
}
const version = await db.query<{ server_version: string }>('SHOW server_version');
await db.close();

writeFileSync(
  new URL('../analyzers/algebra/builtins/table.ts', import.meta.url),
  [
    `/** Written by scripts/builtins.ts from PostgreSQL ${version.rows[0]!.server_version}, by extension. Do not edit. */\n`,
    ...sections,
  ].join('\n'),
);
