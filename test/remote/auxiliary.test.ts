import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { runDifferential } from '../differential/run.js';
import { suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { SHOP_DATA, shopTables, shopViews } from '../support/shop.js';
import { storm } from '../support/storm.js';
import { scriptOf, supplyTables } from './schemas.js';

describe('a view with auxiliary views', needsPostgres, () => {
  const suite = suiteServer({ deadlock_timeout: '20ms' });
  let roles = 0;

  /** The role that owns the triggers loses every right on the tables once they are installed. */
  async function installed(t, schema, data) {
    const db = await suite.maintain(t, schema, { data, install: false });
    const role = `keeper_${++roles}`;
    const tables = [...new Set(db.plans.flatMap((plan) => plan.tables.map(({ name }) => name)))];
    const { rows } = await db.client.query(
      "SELECT tablename FROM pg_tables WHERE schemaname = 'public'",
    );
    const giveTo = (owner) =>
      rows.map((row) => `ALTER TABLE ${row.tablename} OWNER TO ${owner};`).join('');
    await db.client.query(`CREATE ROLE ${role}; GRANT ALL ON SCHEMA public TO ${role};
      GRANT ALL ON ALL TABLES IN SCHEMA public TO ${role}; ${giveTo(role)} SET ROLE ${role}`);
    await db.client.query(await scriptOf(schema, { auxiliary: true }));
    await db.client.query(`RESET ROLE; ${giveTo('postgres')} SET ROLE ${role}`);
    for (const table of tables) {
      await assert.rejects(db.client.query(`TABLE ${table}`), { code: '42501' });
    }
    await db.client.query('RESET ROLE');
    await db.expectFresh();
    return { ...db, grant: () => db.client.query(giveTo(role)) };
  }

  test('is kept with no right to read its tables, whatever its form', async (t) => {
    const db = await installed(t, shopTables() + shopViews(), SHOP_DATA);
    await db.apply(
      `WITH c AS (INSERT INTO customer VALUES (9, 'Di')), o AS (INSERT INTO orders VALUES (9, 9))
        INSERT INTO item VALUES (9, 9, 4), (10, 9, 4)`,
      'UPDATE customer SET id = id + 10 WHERE id < 3',
      'INSERT INTO item VALUES (1, 3, 7), (11, NULL, 1) ON CONFLICT (id) DO UPDATE SET qty = 7, order_id = 3',
      'DELETE FROM customer WHERE id = 12',
    );
    await db.client.query('TRUNCATE item');
    await db.expectFresh('after TRUNCATE', { stored: undefined });
  });

  test('stays right among concurrent writers', async (t) => {
    const views = shopViews(['keyed', 'totals', 'padded', 'unmatched']);
    const db = await installed(t, shopTables() + views, SHOP_DATA);
    const levels = ['READ COMMITTED', 'READ COMMITTED', 'REPEATABLE READ'];
    const { committed } = await storm(suite.server, db.url, { seed: 3, levels, transactions: 15 });
    assert.ok(committed > 10);
    await db.expectFresh('after the storm');
  });

  test('keeps duplicates, partitions and filters of a table without a key', async (t) => {
    const db = await installed(
      t,
      `CREATE TABLE a (k int, x numeric, y int) PARTITION BY LIST (y);
       CREATE TABLE a1 PARTITION OF a FOR VALUES IN (1);
       CREATE TABLE a2 PARTITION OF a DEFAULT;
       CREATE TABLE b (k int, z json);
       CREATE VIEW pairs AS SELECT a.x, b.z::text FROM a JOIN b USING (k) WHERE a.k > 0 AND y < 3;
       CREATE VIEW nothing AS SELECT a.k FROM (SELECT k FROM a WHERE false) a LEFT JOIN b USING (k);
       CREATE VIEW product AS SELECT count(*) FROM a, b;
       CREATE VIEW absent AS SELECT k FROM a WHERE k NOT IN (SELECT k FROM b)`,
      `INSERT INTO a VALUES (1, 1.0, 1), (1, 1.0, 1), (1, 1.00, 2), (0, 2, 2), (5, 5, 1);
       INSERT INTO b VALUES (1, '{}'), (1, '{}'), (0, '1')`,
    );
    await db.apply(
      'DELETE FROM a1 WHERE ctid = (SELECT min(ctid) FROM a1)',
      'UPDATE a SET y = y + 1',
      "INSERT INTO b VALUES (NULL, '2'), (5, '3')",
      'UPDATE b SET k = 1',
    );
  });

  test('equals recomputation on random schemas', async () => {
    const run = { url: suite.server.url(), views: 16, seed: 1, generate: { auxiliary: true } };
    const { counts, findings } = await runDifferential(run);
    assert.deepEqual(findings, []);
    assert.ok(counts.passed >= 8);
  });

  const FROM = `FROM supply s JOIN part p ON p.id = s.part_id JOIN supplier u ON u.id = s.supplier_id
    JOIN region r ON r.id = u.region_id WHERE p.price > 10 AND r.open`;
  const star = (mark) => `${supplyTables(mark)}
    CREATE VIEW sums AS SELECT p.name, u.city, sum(s.qty) ${FROM} GROUP BY 1, 2;
    CREATE VIEW highest AS SELECT p.name, u.city, max(s.qty) ${FROM} GROUP BY 1, 2;
    CREATE VIEW lines AS SELECT s.id, p.name, u.city ${FROM}`;
  const DATA = `INSERT INTO region VALUES (1, true), (2, false);
    INSERT INTO part VALUES (1, 'bolt', 20), (2, 'nut', 5);
    INSERT INTO supplier VALUES (1, 'Oslo', 1), (2, 'Rome', 2);
    INSERT INTO supply VALUES (1, 1, 1, NULL, 3), (2, 2, 1, NULL, 4), (3, 1, 2, NULL, 5)`;

  test('finds a partner that the same statement inserts, in any order', async (t) => {
    const db = await installed(t, star('-- viewsmith: insert-only'), DATA);
    const inserts = (n) => [
      `INSERT INTO region VALUES (${n}, true)`,
      `INSERT INTO supplier VALUES (${n}, 'c${n}', ${n})`,
      `INSERT INTO part VALUES (${n}, 'p${n}', 99)`,
      `INSERT INTO supply VALUES (${n}, ${n}, ${n}, NULL, ${n})`,
    ];
    const together = (n, order) => {
      const [last, ...rest] = order.map((i) => inserts(n)[i]);
      return `WITH ${rest.map((sql, i) => `w${i} AS (${sql})`)} ${last}`;
    };
    await db.apply(
      together(10, [0, 1, 2, 3]),
      together(11, [3, 2, 1, 0]),
      together(12, [3, 0, 1, 2]),
      together(13, [1, 3, 0, 2]),
      'UPDATE supply SET part_id = 3 - part_id WHERE id < 3',
      'DELETE FROM supply WHERE id IN (3, 11)',
    );
  });

  test('stops trusting its rows when an annotation is broken, until a rebuild', async (t) => {
    for (const [mark, breach] of [
      ['insert-only', 'UPDATE part SET price = 30 - price'],
      ['static', "INSERT INTO part VALUES (7, 'pin', 70)"],
    ]) {
      const db = await installed(t, star(`-- viewsmith: ${mark}`), DATA);
      await db.client.query(
        `${breach}; UPDATE supply SET qty = qty + 1; DELETE FROM supply WHERE id = 1`,
      );
      await db.expectFresh(`after ${breach}`, { stored: false });
      await db.grant();
      await db.apply('SELECT sums_rebuild(), highest_rebuild(), lines_rebuild()');
    }
  });
});
