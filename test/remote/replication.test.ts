import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { rowsOf } from '../support/maintained.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { SHOP_DATA, SHOP_QUERIES, shopTables, shopViews } from '../support/shop.js';
import { storm } from '../support/storm.js';
import { scriptOf } from './schemas.js';

const at = (source, tables) =>
  tables.replaceAll('CREATE TABLE', `\n-- viewsmith: source ${source}\nCREATE TABLE`);

async function eventually(read, expected, note) {
  const end = Date.now() + 120_000;
  while (!isDeepStrictEqual(await read(), expected) && Date.now() < end) await sleep(50);
  assert.deepEqual(await read(), expected, note);
}

describe('a view on a subscriber', needsPostgres, () => {
  let [publisher, subscriber] = [];
  before(async () => {
    const quick = { deadlock_timeout: '20ms', wal_retrieve_retry_interval: '100ms' };
    [publisher, subscriber] = await Promise.all([
      startPostgres({ ...quick, wal_level: 'logical' }),
      startPostgres({ ...quick, max_worker_processes: 20, max_logical_replication_workers: 12 }),
    ]);
  });
  after(() => Promise.all([publisher.stop(), subscriber.stop()]));

  async function prepared(schema, data = '') {
    const [from, to] = await Promise.all([publisher.createDatabase(), subscriber.createDatabase()]);
    const source = await publisher.connect(from);
    await source.query(`${schema};${data}`);
    const pair = {
      from,
      source,
      target: await subscriber.connect(to),
      reconnect: async () => (pair.target = await subscriber.connect(to)),
      publish: async (drop = false) =>
        source.query(await scriptOf(schema, { publisher: 'shop', drop })),
      async subscribe(connection = from) {
        await pair.target.query("SELECT set_config('viewsmith.source_shop', $1, false)", [
          connection,
        ]);
        try {
          await pair.target.query(await scriptOf(schema, { subscriber: true }));
        } catch (error) {
          await pair.target.query('ROLLBACK');
          throw error;
        }
      },
      /** Waits until all that is committed has been applied, and then compares once. */
      async converged(views) {
        const one = async (client, sql, values = []) =>
          Object.values((await client.query(sql, values)).rows[0])[0];
        const copying = "SELECT count(*)::int FROM pg_subscription_rel WHERE srsubstate <> 'r'";
        await eventually(() => one(pair.target, copying), 0, 'the first copy ends');
        const end = await one(source, 'SELECT pg_current_wal_flush_lsn()');
        const applied = `SELECT bool_and(confirmed_flush_lsn >= $1) FROM pg_replication_slots
          WHERE database = current_database()`;
        await eventually(() => one(source, applied, [end]), true, 'the changes are applied');
        for (const view of views) {
          assert.deepEqual(
            await rowsOf(pair.target, `${view}_live`),
            await rowsOf(source, view),
            view,
          );
          assert.equal(await one(pair.target, `SELECT ${view}_vs_healthy()`), true, view);
        }
      },
    };
    return pair;
  }

  test('converges after the subscriber is stopped in mid-stream', async () => {
    const views = Object.keys(SHOP_QUERIES);
    const pair = await prepared(at('shop', shopTables()) + shopViews(), SHOP_DATA);
    const write = (seed, onCommit) =>
      storm(publisher, pair.from, { seed, levels: ['READ COMMITTED'], transactions: 12, onCommit });
    await pair.publish();
    await Promise.all([pair.subscribe(), write(1)]);
    await pair.converged(views);

    for (const [seed, stop] of [
      [2, subscriber.crash],
      [3, subscriber.restart],
    ]) {
      let stopped;
      await write(seed, (count) => count === 20 && (stopped = stop()));
      assert.ok(stopped);
      await stopped;
      if (stop === subscriber.crash) await subscriber.restart();
      await pair.reconnect();
      await pair.converged(views);
    }
    assert.notDeepEqual(await rowsOf(pair.target, 'padded_live'), []);

    // A rebuild switches triggers off and on again, and both scripts can be run twice.
    await pair.source.query('TRUNCATE customer CASCADE');
    await pair.source.query(SHOP_DATA);
    await pair.converged(views);
    await pair.publish();
    await pair.subscribe();
    await pair.source.query('DELETE FROM customer WHERE id = 2');
    await pair.converged(views);
  });

  const LEDGER = `CREATE SCHEMA "Books"; CREATE TYPE kind AS ENUM ('cash', 'card');
    CREATE DOMAIN cents AS int CHECK (VALUE >= 0);
    ${at(
      'shop',
      `CREATE TABLE "Books".entry (id int PRIMARY KEY, code int UNIQUE, paid boolean NOT NULL,
         amount cents, kind kind, secret text);
       CREATE TABLE memo (id int PRIMARY KEY, shown boolean NOT NULL, body text);
       CREATE TABLE tap (n int, tag text);`,
    )}
    CREATE VIEW paid AS SELECT kind, sum(amount) FROM "Books".entry WHERE paid GROUP BY kind;
    CREATE VIEW memos AS SELECT id, body FROM memo WHERE shown;
    CREATE VIEW taps AS SELECT tag, count(*) FROM tap WHERE n > 0 GROUP BY tag;`;

  test('is sent only what it needs, and leaves nothing behind', async () => {
    const pair = await prepared(
      LEDGER,
      `INSERT INTO "Books".entry VALUES (1, 1, true, 5, 'cash', 's'), (2, 2, false, 7, 'card', 's');
       INSERT INTO memo SELECT 1, false, string_agg(md5(n::text), '') FROM generate_series(1, 999) n;
       INSERT INTO tap VALUES (1, 'a'), (1, 'a'), (0, 'b')`,
    );
    const views = ['paid', 'memos', 'taps'];
    await pair.publish();
    await pair.subscribe();
    await pair.converged(views);
    assert.deepEqual(await rowsOf(pair.target, '"Books".entry'), ['(1,t,5,cash)']);

    // Rows enter and leave the filters. The memo's long text is not part of its update.
    await pair.source.query(`UPDATE "Books".entry SET paid = NOT paid, id = id + 10;
      UPDATE memo SET shown = true; UPDATE tap SET n = 2 WHERE tag = 'b';
      DELETE FROM tap WHERE ctid = '(0,1)'`);
    await pair.converged(views);
    assert.deepEqual(await rowsOf(pair.target, '"Books".entry'), ['(12,t,7,card)']);
    await assert.rejects(pair.target.query('DELETE FROM tap'), /copy of a table on another server/);

    await pair.target.query(await scriptOf(LEDGER, { subscriber: true, drop: true }));
    const slots = (test) =>
      rowsOf(
        pair.source,
        `(SELECT 1 FROM pg_replication_slots WHERE database = current_database() AND ${test})`,
      );
    await eventually(() => slots('active'), []);
    await pair.publish(true);
    assert.deepEqual(await slots('true'), []);
    assert.deepEqual(await rowsOf(pair.source, 'pg_publication'), []);
    await pair.source.query('DELETE FROM "Books".entry');
    const made =
      '(SELECT relname FROM pg_class WHERE oid > 16383 UNION SELECT proname FROM pg_proc WHERE oid > 16383)';
    assert.deepEqual(await rowsOf(pair.target, made), []);
  });

  test('joins a table of its own with the copies', async () => {
    const local = 'CREATE TABLE target (shop int PRIMARY KEY, goal int);';
    const pair = await prepared(
      `${at('shop', 'CREATE TABLE sale (id int PRIMARY KEY, shop int, qty int);')} ${local}
       CREATE VIEW progress AS SELECT shop, goal, sum(qty) FROM target LEFT JOIN sale USING (shop) GROUP BY 1`,
      'INSERT INTO sale VALUES (1, 1, 2), (2, 2, 3)',
    );
    await pair.target.query(local);
    await pair.publish();
    await pair.subscribe();
    for (const [both, remote] of [
      ['INSERT INTO target VALUES (1, 10), (3, 30)', 'INSERT INTO sale VALUES (3, 3, 4)'],
      ['UPDATE target SET shop = 2 WHERE shop = 1', 'UPDATE sale SET shop = 2'],
    ]) {
      await Promise.all([pair.target.query(both), pair.source.query(`${both}; ${remote}`)]);
      await pair.converged(['progress']);
    }
  });

  test('refuses a password, a missing publication and a table of the user', async () => {
    const pair = await prepared(LEDGER);
    for (const connection of [
      pair.from.replace('postgres@', 'postgres:hunter2@'),
      `host=127.0.0.1 port=${publisher.port} password = hunter2`,
    ]) {
      await assert.rejects(pair.subscribe(connection), (error) => {
        assert.match(error.message, /holds a password/);
        return !JSON.stringify([error.message, { ...error }]).includes('hunter2');
      });
    }
    await assert.rejects(pair.subscribe(''), /does not say how to reach/);
    await assert.rejects(pair.subscribe(), /does not have the publication/);
    await pair.target.query('CREATE TABLE memo (id int)');
    await assert.rejects(pair.subscribe(), /public.memo exists/);
  });

  test("does not break the source's writes for another publication", async () => {
    const pair = await prepared(
      LEDGER,
      'CREATE PUBLICATION other FOR TABLE "Books".entry (id, code)',
    );
    await assert.rejects(pair.publish(), /cannot delete from table "entry"/);
    await pair.source.query('ROLLBACK; DELETE FROM "Books".entry');
    assert.deepEqual(await rowsOf(pair.source, '(SELECT pubname FROM pg_publication)'), [
      '(other)',
    ]);
  });
});
