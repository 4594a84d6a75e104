/** PostgreSQL's own views are real SQL that nobody wrote for this resolver. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { simplify } from '../../analyzers/algebra/simplify.js';
import { querySql } from '../../analyzers/emit/postgres/query.js';
import { catalogOf } from '../support/catalog.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { checkColumns } from './server.js';

const STATEMENTS = `
  SELECT string_agg(statement, E';\\n' ORDER BY oid) AS sql FROM (
    SELECT t.oid, format('CREATE DOMAIN %s AS %s %s', t.oid::regtype, format_type(typbasetype, typtypmod),
      'COLLATE ' || nullif(typcollation, 0)::regcollation) AS statement
    FROM pg_type t WHERE typtype = 'd'
    UNION ALL
    SELECT oid, pg_get_functiondef(oid) FROM pg_proc WHERE pronamespace = 'information_schema'::regnamespace
    UNION ALL
    SELECT c.oid, format('CREATE TABLE %s.%I (%s)', relnamespace::regnamespace, relname, (
      SELECT string_agg(format('%I %s %s', attname, format_type(atttypid, atttypmod),
        'COLLATE ' || nullif(attcollation, 0)::regcollation), ', ' ORDER BY attnum)
      FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0))
    FROM pg_class c WHERE relkind = 'r'
    UNION ALL
    SELECT oid, format('CREATE VIEW %s.%I AS %s', relnamespace::regnamespace, relname, pg_get_viewdef(oid))
    FROM pg_class WHERE relkind = 'v') statements`;

it('resolves the views of pg_catalog and information_schema', needsPostgres, async (t) => {
  const server = await startPostgres({ autovacuum: 'off', jit: 'off' });
  t.after(() => server.stop());
  const client = await server.connect();
  const { rows } = await client.query(STATEMENTS);
  const { catalog } = await catalogOf(`SET search_path = pg_catalog; ${rows[0].sql}`);
  const digest = async (sql: string) =>
    (await client.query(`SELECT count(*), sum(hashtext(ROW(q.*)::text)) FROM (${sql}) q`)).rows;
  let compared = 0;
  for (const view of catalog.relations.values()) {
    if (view.kind !== 'view') continue;
    await t.test(`${view.schema}.${view.name}`, async () => {
      const resolved = resolveView(catalog, view);
      assert.deepEqual(resolved.problems, []);
      await checkColumns(client, resolved);
      if (resolved.obstacles.length) return;
      compared++;
      const expected = await digest(`TABLE ${view.schema}.${view.name}`);
      assert.deepEqual(await digest(querySql(simplify(resolved.relation))), expected);
    });
  }
  assert.ok(compared > 60, `only ${compared} views had no obstacle`);
});
