/** Deferred and snapshot views on a real server, with one writer. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { dropScript, installScript } from '../../analyzers/emit/postgres/script.js';
import { loggedRows, refreshAll, valueOf } from '../support/logged.js';
import { plansOf, rowsOf, suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { SHOP_DATA, shopTables, shopViews } from '../support/shop.js';

const OBJECTS = `SELECT array_agg(name ORDER BY name)::text FROM (
  SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace
  UNION ALL SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace
  UNION ALL SELECT tgname FROM pg_trigger) o (name)`;

const SUMS = `CREATE TABLE t (id int PRIMARY KEY, k int, x int, note text);
  CREATE VIEW sums AS SELECT k, sum(x), min(x) FROM t GROUP BY k;`;
const NOTES = 'CREATE VIEW notes AS SELECT id, note FROM t;';

describe('logged views', needsPostgres, () => {
  const suite = suiteServer();
  const deferred = (t, schema, data = '') =>
    suite.maintain(t, schema, { data, policy: 'deferred' });
  const script = async (schema, name, policy) =>
    installScript((await plansOf(schema, { policy })).filter(({ view }) => view.name === name));

  it('are never read stale, and apply many statements in one refresh', async (t) => {
    const { client, plans, apply, expectFresh } = await deferred(
      t,
      shopTables() + shopViews(),
      SHOP_DATA,
    );
    await apply(
      'INSERT INTO item VALUES (6, 4, 1), (7, NULL, 3); DELETE FROM item WHERE id = 1',
      `INSERT INTO customer VALUES (4, 'Di'); INSERT INTO orders VALUES (5, 4), (6, NULL);
        INSERT INTO item VALUES (8, 5, 2), (9, 5, 7); UPDATE orders SET id = 9, customer_id = 3 WHERE id = 1;
        DELETE FROM customer WHERE id = 2`,
    );
    await client.query('BEGIN READ ONLY');
    await expectFresh('in a read-only transaction');
    await client.query('COMMIT');
    await refreshAll(client, plans, 'incremental');
    await expectFresh('after the refresh');
    assert.equal(await loggedRows(client), 0);
  });

  it('merge few pending changes into the stored rows without reading the table', async (t) => {
    const schema = `CREATE TABLE t (id int PRIMARY KEY, k int, x int);
      CREATE VIEW sums AS SELECT k, sum(x) FROM t GROUP BY k`;
    const data = 'INSERT INTO t SELECT n, nullif(n % 9, 0), n FROM generate_series(1, 900) n';
    const { client, apply } = await deferred(t, schema, data);
    await apply(
      'UPDATE t SET k = 20 WHERE id = 9; DELETE FROM t WHERE k = 3; INSERT INTO t VALUES (0, 1, 5)',
    );
    const plan = await client.query('EXPLAIN (ANALYZE, COSTS OFF) TABLE sums_live');
    const scans = plan.rows.map((row) => row['QUERY PLAN']).filter((line) => / on t\b/.test(line));
    assert.ok(scans.length > 0);
    for (const line of scans) assert.match(line, /never executed/);
  });

  it('show the last refresh under the snapshot policy, and tell their lag', async (t) => {
    const { client, connect, expectFresh } = await suite.maintain(t, SUMS, { policy: 'snapshot' });
    await client.query(
      'INSERT INTO t VALUES (1, 1, 5), (2, 1, 6); UPDATE t SET x = 7 WHERE id = 2',
    );
    assert.deepEqual(await rowsOf(client, 'sums_live'), []);
    const { rows } = await client.query(
      'SELECT policy, pending::int, pending_since > refreshed_at AS later, age > interval $$0$$ AS aged FROM sums_lag',
    );
    assert.deepEqual(rows, [{ policy: 'snapshot', pending: 4, later: true, aged: true }]);

    const other = await connect();
    await other.query("SET lock_timeout = '1ms'");
    for (const call of ['sums_refresh()', 'sums_rebuild()']) {
      await client.query(`BEGIN; SELECT ${call}`);
      assert.deepEqual(await rowsOf(other, 'sums_live'), []);
      await other.query('UPDATE t SET x = x + 1');
      await client.query('ROLLBACK');
    }
    await client.query('SELECT sums_refresh()');
    await expectFresh();
  });

  it('recompute after TRUNCATE, and when much is pending', async (t) => {
    const { client, plans, apply, expectFresh } = await deferred(t, SUMS);
    const fill = (from, to) =>
      `INSERT INTO t SELECT n, n % 7, n FROM generate_series(${from}, ${to}) n`;
    for (const [change, method] of [
      [`${fill(1, 30_000)}; ANALYZE t`, 'recomputed'],
      ['UPDATE t SET x = -x WHERE id <= 1200', 'incremental'],
      [`TRUNCATE t; ${fill(1, 3)}`, 'recomputed'],
      [fill(4, 6), 'incremental'],
    ]) {
      await apply(change);
      await refreshAll(client, plans, method);
      await expectFresh(change);
    }
    assert.equal(await loggedRows(client), 0);
  });

  it("count the refresher's own writes exactly once", async (t) => {
    const { client, plans, apply, expectFresh } = await deferred(t, SUMS + NOTES);
    for (const [i, level] of ['READ COMMITTED', 'REPEATABLE READ'].entries()) {
      await apply(`BEGIN ISOLATION LEVEL ${level}`, `INSERT INTO t VALUES (${i}1, 1, 1)`);
      await apply('SELECT sums_refresh()', `INSERT INTO t VALUES (${i}2, 1, 2)`);
      await refreshAll(client, plans, 'incremental');
      await apply(`INSERT INTO t VALUES (${i}3, 1, 4)`, 'SAVEPOINT s', 'SELECT sums_refresh()');
      await apply('ROLLBACK TO s', 'SELECT notes_refresh()', 'UPDATE t SET x = x + 8', 'COMMIT');
      await refreshAll(client, plans, 'incremental');
      await expectFresh(level);
    }
    assert.equal(await loggedRows(client), 0);
  });

  it('stay right when a statement refreshes before it has logged its rows', async (t) => {
    const { client, plans, apply, expectFresh } = await deferred(t, SUMS);
    await apply(
      `WITH added AS (INSERT INTO t VALUES (1, 1, 1) RETURNING id) SELECT sums_rebuild() FROM added`,
    );
    await refreshAll(client, plans);
    await expectFresh();
    await client.query(`
      CREATE FUNCTION again() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM sums_refresh(); RETURN NULL; END';
      CREATE TRIGGER again AFTER INSERT ON t EXECUTE FUNCTION again()`);
    await assert.rejects(client.query('INSERT INTO t VALUES (2)'), /a trigger may run before/);
  });

  it('fail no read or refresh on a pair of rows that never existed together', async (t) => {
    const schema = `CREATE TABLE a (id int PRIMARY KEY, x int); CREATE TABLE b (id int PRIMARY KEY, y int);
      CREATE VIEW v AS SELECT sum(10 / (x - y)) FROM a JOIN b USING (id)`;
    const data = 'INSERT INTO a VALUES (1, 1); INSERT INTO b VALUES (1, 2)';
    const { client, plans, apply, expectFresh } = await deferred(t, schema, data);
    await apply('UPDATE a SET x = 2; UPDATE b SET y = 1');
    await refreshAll(client, plans);
    await expectFresh();
  });

  it('share a log between separate scripts, and remove it with its last reader', async (t) => {
    const schema = SUMS + NOTES;
    const { client, plans, apply, expectFresh } = await suite.maintain(t, schema, {
      install: false,
      policy: 'deferred',
    });
    const before = await valueOf(client, OBJECTS);
    await client.query(await script(schema, 'sums', 'deferred'));
    await client.query("INSERT INTO t VALUES (1, 1, 1, 'early')");
    await client.query(await script(schema, 'notes', 'deferred'));
    await apply("INSERT INTO t VALUES (2, 1, 2, 'late')", 'SELECT notes_refresh()');
    assert.equal(await loggedRows(client), 2);
    assert.equal(await valueOf(client, `SELECT count(*)::int FROM pg_trigger`), 4);
    await refreshAll(client, plans, 'incremental');
    await expectFresh();

    const width = "SELECT relnatts FROM pg_class WHERE relname = 't_vs_log'";
    const columns = await valueOf(client, width);
    await client.query(await script(schema, 'notes', 'snapshot'));
    assert.equal(await valueOf(client, width), columns);

    await client.query("INSERT INTO t VALUES (3, 2, 2, 'last'); SELECT sums_refresh()");
    await client.query(dropScript([plans[1].view]));
    assert.equal(await loggedRows(client), 0);
    await client.query('ALTER TABLE t RENAME note TO remark; UPDATE t SET x = 9');
    await refreshAll(client, [plans[0]], 'incremental');
    assert.deepEqual(await rowsOf(client, 'sums_live'), await rowsOf(client, 'sums'));
    await client.query(dropScript([plans[0].view]));
    assert.equal(await valueOf(client, OBJECTS), before);
  });

  it('follow partitions and children, however a write names them', async (t) => {
    const schema = `CREATE TABLE p (k int, x int) PARTITION BY LIST (k);
      CREATE TABLE p1 PARTITION OF p FOR VALUES IN (1); CREATE TABLE p2 PARTITION OF p FOR VALUES IN (2);
      CREATE TABLE base (x int); CREATE TABLE kid (y int) INHERITS (base);
      CREATE VIEW whole AS SELECT k, sum(x) FROM p GROUP BY k; CREATE VIEW total AS SELECT sum(x) FROM p;
      CREATE VIEW part AS TABLE p1; CREATE VIEW apart AS SELECT x FROM base EXCEPT ALL SELECT x FROM ONLY base`;
    const { client, plans, apply, expectFresh } = await deferred(t, schema);
    await apply(`INSERT INTO p VALUES (1, 1), (2, 2); INSERT INTO p1 VALUES (1, 4); UPDATE p SET k = 3 - k WHERE x < 3;
      INSERT INTO kid VALUES (1, 1), (2, 2); INSERT INTO base VALUES (1); UPDATE base SET x = x + 1`);
    await refreshAll(client, plans, 'incremental');
    await expectFresh();
    for (const change of [
      'CREATE TABLE p3 (x int, k int); INSERT INTO p3 VALUES (8, 3); ALTER TABLE p ATTACH PARTITION p3 FOR VALUES IN (3)',
      'TRUNCATE p2',
      `ALTER TABLE p DETACH PARTITION p3; SELECT whole_refresh(); INSERT INTO p3 VALUES (16, 3);
        ALTER TABLE p ATTACH PARTITION p3 FOR VALUES IN (3)`,
    ]) {
      await client.query(change);
      await expectFresh(change, { stored: undefined });
      await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT whole_refresh(); COMMIT');
      await refreshAll(client, plans);
      await apply('INSERT INTO p3 VALUES (32, 3)');
      await refreshAll(client, plans, 'incremental');
      await expectFresh(change);
    }
  });

  it('take awkward names and types, and give writers and readers no further rights', async (t) => {
    const table = `"a $$ %s 'b' ${'é'.repeat(24)}"`;
    const schema = `CREATE DOMAIN amount AS numeric(6, 2) NOT NULL;
      CREATE TABLE ${table} (vs_xid int, "new" amount, "%I" text COLLATE "C", vs_weight json, xid int);
      CREATE VIEW v AS SELECT vs_xid, "%I", sum("new") AS "old" FROM ${table} GROUP BY 1, 2;
      CREATE VIEW w AS SELECT vs_weight, xid AS vs_way FROM ${table}`;
    const data = `CREATE ROLE writer; CREATE ROLE reader; GRANT ALL ON ${table} TO writer;
      ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO writer; ALTER DEFAULT PRIVILEGES GRANT ALL ON FUNCTIONS TO writer`;
    const { client, plans, apply, expectFresh } = await deferred(t, schema, data);
    const write = `INSERT INTO ${table} VALUES (1, 1.5, 'x', '{}', 1), (NULL, 2, NULL, NULL, 2)`;
    await apply(`SET ROLE writer; ${write}; UPDATE ${table} SET "new" = 3; RESET ROLE`);
    await client.query('GRANT SELECT ON v_live TO reader; SET ROLE reader');
    assert.equal((await rowsOf(client, 'v_live')).length, 2);
    await client.query('RESET ROLE');
    const { rows } = await client.query(`
      SELECT relname FROM pg_class WHERE relname LIKE '%\\_vs\\_%' AND relkind IN ('r', 'v')
        AND relname !~ '(status|definition)$' AND has_table_privilege('writer', oid, 'SELECT, INSERT')
      UNION ALL SELECT proname FROM pg_proc WHERE prosecdef AND has_function_privilege('writer', oid, 'EXECUTE')`);
    assert.deepEqual(rows, []);
    await refreshAll(client, plans, 'incremental');
    await expectFresh();
    await apply(`TRUNCATE ${table}`);
  });

  it('can be installed again after a column has changed its type', async (t) => {
    const { client, plans, apply, expectFresh } = await deferred(t, SUMS + NOTES);
    await client.query(installScript(await plansOf(SUMS, { policy: 'immediate' })));
    await client.query(`DROP VIEW sums, sums_vs_definition CASCADE; ALTER TABLE t ALTER x TYPE numeric;
      ${SUMS.slice(SUMS.indexOf('CREATE VIEW'))}`);
    await client.query(await script(SUMS.replace('x int', 'x numeric'), 'sums', 'deferred'));
    await apply('INSERT INTO t VALUES (1, 1, 0.5)');
    await refreshAll(client, plans, 'incremental');
    await expectFresh();
  });

  it('never take over a table that has the name of a log', async (t) => {
    const options = { install: false, policy: 'deferred', data: 'CREATE TABLE t_vs_log (x int)' };
    const { client, script } = await suite.maintain(t, SUMS, options);
    await assert.rejects(client.query(script), /t_vs_log exists, and is no log/);
  });

  it('notice a restore, whatever the transaction ids in the dump', async (t) => {
    const { client, url, plans, expectFresh } = await deferred(t, SUMS + NOTES);
    await client.query('INSERT INTO t VALUES (1, 1, 1); INSERT INTO t VALUES (2, 1, 2)');
    // As from a server that has come a little further than the one that takes the dump.
    await client.query(`UPDATE t_vs_log SET vs_xid = (vs_xid::text::bigint + 300)::text::xid8`);
    const copy = await suite.server.createDatabase();
    const run = (program, args, input) =>
      execFileSync(join(suite.server.binDir, program), args, { input, encoding: 'utf8' });
    run('psql', ['-q', '-1', '-v', 'ON_ERROR_STOP=1', copy], run('pg_dump', [url]));
    const on = await suite.server.connect(copy);
    await on.query('INSERT INTO t VALUES (3, 1, 4)');
    await expectFresh('after the restore', { on, stored: true });
    await refreshAll(on, plans, 'recomputed');
    await on.query(
      'DO $$ BEGIN FOR i IN 1..400 LOOP PERFORM txid_current(); COMMIT; END LOOP; END $$',
    );
    await on.query('INSERT INTO t VALUES (4, 1, 8)');
    await refreshAll(on, plans, 'incremental');
    await expectFresh('after a refresh', { on, stored: true });
    assert.equal(await loggedRows(on), 0);
  });

  it('keep their own stores where views of other policies read each other', async (t) => {
    const schema = `${SUMS}
      -- viewsmith: policy deferred
      CREATE VIEW late AS SELECT sum, count(*) FROM sums GROUP BY 1;
      CREATE VIEW early AS SELECT count, max(sum) FROM late GROUP BY 1`;
    const { client, apply, script, drop } = await suite.maintain(t, schema, { replace: true });
    await apply('INSERT INTO t VALUES (1, 1, 2), (2, 2, 2)', script, 'UPDATE t SET x = id');
    await apply('SELECT late_refresh()');
    assert.deepEqual(await rowsOf(client, 'early'), ['(1,2)']);
    await client.query(drop);
    assert.deepEqual(await rowsOf(client, 'early'), ['(1,2)']);
  });

  it('refresh a group as one, also where its views came from separate scripts', async (t) => {
    const annotated = (sql) =>
      sql.replace(
        'CREATE VIEW',
        "\n-- viewsmith: policy snapshot, group g, every '1000 years'\n$&",
      );
    const schema = `${annotated(SUMS)} ${annotated('CREATE VIEW top AS SELECT max(sum) FROM sums;')} ${NOTES}`;
    const { client } = await suite.maintain(t, schema, { install: false });
    for (const name of ['top', 'sums', 'notes'])
      await client.query(await script(schema, name, 'snapshot'));
    await client.query('INSERT INTO t VALUES (1, 1, 2)');
    assert.equal(await valueOf(client, 'SELECT sums_vs_tick()'), false);
    await client.query('SELECT sums_refresh()');
    assert.deepEqual(await rowsOf(client, 'top_live'), ['(2)']);
    assert.deepEqual(await rowsOf(client, 'notes_live'), []);

    await client.query('UPDATE t SET x = 3');
    await client.query("UPDATE top_vs_progress SET refreshed_at = now() - interval '1001 years'");
    assert.equal(await valueOf(client, 'SELECT sums_vs_tick()'), true);
    assert.deepEqual(await rowsOf(client, 'sums_live'), ['(1,3,3)']);
    assert.deepEqual(await rowsOf(client, 'top_live'), ['(3)']);
  });

  it('have a pg_cron job for as long as they are installed', async (t) => {
    // Stands in for release 1.4 of the extension, which knows no schedule in seconds.
    const data = `CREATE SCHEMA cron;
      CREATE TABLE cron.job (jobid serial, jobname text, schedule text, command text, database text);
      CREATE FUNCTION cron.schedule(text, text, text) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
        IF $2 LIKE '%seconds' THEN RAISE invalid_parameter_value; END IF;
        INSERT INTO cron.job VALUES (DEFAULT, $1, $2, $3, current_database()); END $$;
      CREATE FUNCTION cron.unschedule(int) RETURNS void LANGUAGE sql AS 'DELETE FROM cron.job WHERE jobid = $1';
      INSERT INTO pg_extension VALUES (999999, 'pg_cron', 10, 11, false, '1.4')`;
    const { client, script, drop } = await deferred(t, SUMS, data);
    await client.query(script);
    await client.query('INSERT INTO t VALUES (1, 1, 1)');
    const { rows } = await client.query('SELECT schedule, command FROM cron.job');
    assert.deepEqual(
      rows.map(({ schedule }) => schedule),
      ['* * * * *'],
    );
    assert.equal(await valueOf(client, rows[0].command), true);
    assert.equal(await loggedRows(client), 0);
    await client.query(drop);
    assert.deepEqual(await rowsOf(client, 'cron.job'), []);
  });
});
