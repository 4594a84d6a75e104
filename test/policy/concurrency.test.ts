/** Refreshes among writers: chosen interleavings, and then random ones. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { installScript } from '../../analyzers/emit/postgres/script.js';
import { loggedRows, refreshAll, until, valueOf } from '../support/logged.js';
import { plansOf, rowsOf, suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { SHOP_DATA, SHOP_QUERIES, shopTables, shopViews } from '../support/shop.js';
import { storm } from '../support/storm.js';

const LEVELS = ['READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE'];

const PAIRS = `CREATE TABLE a (id int PRIMARY KEY, k int); CREATE TABLE b (id int PRIMARY KEY, k int);
  CREATE VIEW pairs AS SELECT k, count(*) FROM a JOIN b USING (k) GROUP BY k`;

/** Stops each attempt between taking its changes and applying them, at a lock numbered like it. */
const GATE = `CREATE SEQUENCE attempts;
  CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql
  AS $$ BEGIN PERFORM pg_advisory_xact_lock(nextval('public.attempts')); RETURN NULL; END $$;
  CREATE TRIGGER gate AFTER UPDATE ON a_vs_log_readers EXECUTE FUNCTION gate()`;

/** Runs `step` again and again until `work` has ended. A collision is no fault. */
async function during(work, client, step) {
  let [running, done] = [true, 0];
  void work.finally(() => (running = false)).catch(() => {});
  while (running || !done) {
    try {
      await step(done);
      done++;
    } catch (error) {
      if (!/^(40001|40P01)$/.test(error.code)) throw error;
      await client.query('ROLLBACK');
    }
  }
}

describe('refreshes among writers', needsPostgres, () => {
  const suite = suiteServer({ deadlock_timeout: '20ms' });

  for (const policy of ['deferred', 'snapshot']) {
    it(`lose no ${policy} change that commits out of order, and wait for no open writer`, async (t) => {
      const { client, connect, plans, expectFresh } = await suite.maintain(t, PAIRS, { policy });
      const [early, late] = [await connect(), await connect()];
      await client.query("SET lock_timeout = '1ms'");
      await early.query('BEGIN; INSERT INTO a VALUES (1, 1)');
      await late.query('INSERT INTO a VALUES (2, 1); INSERT INTO b VALUES (1, 1)');
      await refreshAll(client, plans, 'incremental');
      assert.deepEqual(await rowsOf(client, 'pairs_live'), ['(1,1)']);
      await client.query('SELECT pairs_rebuild()');
      await early.query('INSERT INTO b VALUES (2, 1); COMMIT');
      await refreshAll(client, plans, 'incremental');
      await expectFresh();
      assert.equal(await loggedRows(client), 0);
    });
  }

  const OVERTAKINGS = {
    'once, is tried again': { tables: ['b'], attempts: 2 },
    'twice, holds the writers': { tables: ['b', 'b'], attempts: 3 },
    'twice beside an open writer, recomputes': { tables: ['b', 'b'], open: true, attempts: 3 },
    'in a table that it has not read, goes on': { tables: ['a'], attempts: 1 },
    'at REPEATABLE READ, goes on': { tables: ['b'], level: LEVELS[1], attempts: 1 },
  };
  for (const [name, { tables, level, open, attempts }] of Object.entries(OVERTAKINGS)) {
    it(`one that a commit overtakes ${name}`, async (t) => {
      const { client, connect, plans, expectFresh } = await suite.maintain(t, PAIRS, {
        policy: 'snapshot',
        // A view tree would read the other table's store, which no writer changes.
        strategy: 'delta',
      });
      const [refresher, idler] = [await connect(), await connect()];
      await client.query(`${GATE}; INSERT INTO a VALUES (0, 1)`);
      await client.query(`SELECT pg_advisory_lock(generate_series(1, ${tables.length}))`);
      if (open) await idler.query('BEGIN; INSERT INTO b VALUES (9, 1)');
      const refresh = refresher.query(
        `BEGIN ISOLATION LEVEL ${level ?? LEVELS[0]}; SELECT pairs_refresh(); COMMIT`,
      );
      for (const [i, table] of tables.entries()) {
        const waiting = `SELECT count(*) > 0 FROM pg_locks WHERE objid = ${i + 1} AND NOT granted`;
        await until(() => valueOf(client, waiting), `attempt ${i + 1}`);
        await client.query(`INSERT INTO ${table} VALUES (${i + 1}, 1)`);
        await client.query(`SELECT pg_advisory_unlock(${i + 1})`);
      }
      await refresh;
      assert.equal(await valueOf(client, 'SELECT last_value::int FROM attempts'), attempts);
      const method = await valueOf(client, 'SELECT method FROM pairs_lag');
      assert.equal(method, open ? 'recomputed' : 'incremental');
      if (open) await idler.query('COMMIT');
      await refreshAll(client, plans, 'incremental');
      await expectFresh();
    });
  }

  const names = Object.keys(SHOP_QUERIES);
  for (const [seed, policy] of ['deferred', 'snapshot', 'snapshot', 'deferred'].entries()) {
    const chosen = names.filter((_, i) => i % 2 === seed >> 1);
    it(`leave no drift in ${policy} views: ${chosen.join(', ')}`, async (t) => {
      const schema = shopTables(seed % 2 ? null : undefined) + shopViews(chosen);
      const options = { data: SHOP_DATA, policy };
      const { client, connect, url, plans, expectFresh } = await suite.maintain(t, schema, options);
      const writers = storm(suite.server, url, { seed, levels: LEVELS, transactions: 40 });
      const refreshers = LEVELS.map(async (level, i) => {
        const own = await connect();
        await during(writers, own, async (n) => {
          const view = chosen[(n + i) % chosen.length];
          await own.query(`BEGIN ISOLATION LEVEL ${level}; SELECT ${view}_refresh()`);
          // A recomputation would hide an earlier fault, so each refresh is checked when it can be.
          const check = `SELECT count(*)::int FROM ${view}_check()`;
          if (policy === 'deferred' || i > 0) assert.equal(await valueOf(own, check), 0, view);
          await own.query('COMMIT');
        });
      });
      const reader = during(writers, client, async (n) => {
        const check = `SELECT count(*)::int FROM ${chosen[n % chosen.length]}_check()`;
        const wrong = await valueOf(client, `BEGIN READ ONLY; ${check}`);
        await client.query('COMMIT');
        if (policy === 'deferred') assert.equal(wrong, 0, check);
      });
      const [{ committed }] = await Promise.all([writers, reader, ...refreshers]);
      assert.ok(committed > 30, `only ${committed} transactions committed`);
      await refreshAll(client, plans, 'incremental');
      await expectFresh();
      assert.equal(await loggedRows(client), 0);
    });
  }

  it('keep the views of a group at one state', async (t) => {
    const member = '\n-- viewsmith: policy snapshot, group g\nCREATE VIEW';
    const schema = `${shopTables()} ${member} copy AS TABLE item; ${member} total AS SELECT count(*), sum(qty) FROM item`;
    const { client, connect, url } = await suite.maintain(t, schema, { data: SHOP_DATA });
    const writers = storm(suite.server, url, { seed: 9, levels: LEVELS, transactions: 40 });
    const agree =
      'SELECT (SELECT t::text FROM total_live t) = (SELECT (count(*), sum(qty))::text FROM copy_live)';
    await Promise.all([
      writers,
      ...['copy', 'total'].map(async (view, i) => {
        const own = await connect();
        await during(writers, own, async () => {
          await own.query(`BEGIN ISOLATION LEVEL ${LEVELS[i]}; SELECT ${view}_refresh(); COMMIT`);
          assert.equal(await valueOf(client, agree), true);
        });
      }),
    ]);
  });

  it('lose no change when a script switches the policy', async (t) => {
    const schema = shopTables() + shopViews(['totals', 'nested']);
    const options = { data: SHOP_DATA, policy: 'deferred' };
    const { client, connect, url, plans, expectFresh } = await suite.maintain(t, schema, options);
    await client.query('CREATE VIEW dependent AS TABLE totals_live');
    const refresher = await connect();
    const policies = ['immediate', 'snapshot', 'deferred', 'snapshot', 'immediate', 'deferred'];
    for (const [seed, policy] of policies.entries()) {
      // The other view stays deferred, and must not notice.
      const script = installScript((await plansOf(schema, { policy })).slice(0, 1));
      let switching;
      const onCommit = (count) =>
        count === 5 && (switching = during(Promise.resolve(), client, () => client.query(script)));
      const writers = storm(suite.server, url, { seed, levels: LEVELS, transactions: 8, onCommit });
      await Promise.all([
        writers,
        during(writers, refresher, () => refresher.query('SELECT nested_refresh()')),
      ]);
      assert.ok(switching);
      await switching;
      await client.query('SELECT totals_refresh()');
      await refreshAll(client, plans.slice(1));
      await expectFresh(`after switching to ${policy}`);
      assert.equal(await loggedRows(client), 0);
    }
  });
});
