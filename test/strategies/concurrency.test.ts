import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { SHOP_DATA, SHOP_QUERIES, shopTables } from '../support/shop.js';
import { storm } from '../support/storm.js';

const LEVELS = ['READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE'];
const PATH = 'orders o JOIN item i ON i.order_id = o.customer_id JOIN item j ON j.qty = i.qty';

const VIEWS = [
  ['view-tree', 'rows along foreign keys', SHOP_QUERIES.counted],
  [
    'view-tree',
    'totals along foreign keys',
    `SELECT c.id, c.name, count(*), sum(i.qty) FROM customer c
      JOIN orders o ON o.customer_id = c.id JOIN item i ON i.order_id = o.id GROUP BY c.id`,
  ],
  [
    'view-tree',
    'a many-to-many join',
    `SELECT i.qty, sum(i.id * o.id) FROM item i JOIN orders o ON o.customer_id = i.qty GROUP BY 1`,
  ],
  ['heavy-light', 'a path', `SELECT count(*), sum(o.id * j.id) FROM ${PATH}`],
];

describe('eight writers', needsPostgres, () => {
  const suite = suiteServer({ deadlock_timeout: '20ms' });
  for (const [seed, [strategy, name, query]] of VIEWS.entries()) {
    test(`leave no drift under ${strategy} in ${name}`, async (t) => {
      const schema = `${shopTables()} CREATE VIEW v AS ${query};`;
      const { url, expectFresh } = await suite.maintain(t, schema, { data: SHOP_DATA, strategy });
      let total = 0;
      for (const levels of [[LEVELS[0]], LEVELS]) {
        total += (await storm(suite.server, url, { seed, levels, transactions: 10 })).committed;
        await expectFresh(`at ${levels}`);
      }
      assert.ok(total > 8, `only ${total} transactions committed`);
    });
  }

  test('a row that joins with one committed after the snapshot is not lost', async (t) => {
    const schema = `CREATE TABLE r (a int); CREATE TABLE s (a int);
      CREATE VIEW v AS SELECT a, count(*) FROM r JOIN s USING (a) GROUP BY a;`;
    const { client, connect, expectFresh } = await suite.maintain(t, schema);
    const other = await connect();
    await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM r');
    await other.query('INSERT INTO s VALUES (1)');
    await assert.rejects(client.query('INSERT INTO r VALUES (1)'), { code: '40001' });
    await client.query('ROLLBACK');
    await expectFresh();
  });
});
