/** What the planner decides: strategies, costs, indexes and refusals. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { installScript } from '../../analyzers/emit/postgres/script.js';
import { planningsOf, plansOf } from '../support/maintained.js';
import { shopTables } from '../support/shop.js';

const TABLES = `${shopTables()} CREATE TABLE event (at timestamp NOT NULL, who int, size float8);`;
const planOf = async (query, options = {}) =>
  (await plansOf(`${TABLES} CREATE VIEW v AS ${query}`, options)).at(-1);
const workOf = ({ summary }) =>
  Object.fromEntries(
    summary.work.map(({ table, ...work }) => [table.name, Object.values(work).join(' ')]),
  );

describe('stages', () => {
  for (const [query, ...kinds] of [
    ['SELECT id, qty FROM item', 'rows'],
    ['SELECT qty FROM item', 'totals'],
    ['SELECT o.id, sum(qty) FROM orders o LEFT JOIN item ON order_id = o.id GROUP BY 1', 'totals'],
    ['SELECT id FROM orders WHERE id IN (SELECT order_id FROM item)', 'rows'],
    ['SELECT who, sum(size) FROM event GROUP BY who', 'rescan'],
    ['SELECT count(DISTINCT who), count(*) AS n FROM event', 'totals', 'totals'],
    ['SELECT at::date, array_agg(who) FROM event GROUP BY 1', 'totals', 'rescan'],
    ['SELECT who, rank() OVER (ORDER BY count(*)) FROM event GROUP BY who', 'totals'],
    ['SELECT id FROM item WHERE qty > (SELECT avg(qty) FROM item)', 'rows', 'totals'],
    [
      'WITH RECURSIVE r AS (SELECT 1 AS n UNION SELECT order_id FROM item JOIN r ON id = n) TABLE r',
      'recursive',
    ],
  ]) {
    it(query, async () =>
      assert.deepEqual(
        (await planOf(query)).stages.map(({ kind }) => kind),
        kinds,
      ),
    );
  }

  it('shares the stores of a view that is generated along', async () => {
    const [lower, upper] = await plansOf(`${TABLES}
      CREATE VIEW lower AS SELECT order_id, sum(qty) FROM item GROUP BY 1;
      CREATE VIEW upper AS SELECT sum, count(*) FROM lower GROUP BY 1`);
    assert.deepEqual(
      upper.stages.flatMap(({ sources }) => sources.map(({ table }) => table)),
      [lower.stages[0].store],
    );
    assert.deepEqual(workOf(upper), { item: 'joined-change joined-change joined-change' });
  });
});

describe('the summary', () => {
  it('leaves out the work that foreign keys make needless', async () => {
    const plan =
      await planOf(`SELECT c.id, max(qty) FROM customer c JOIN orders o ON customer_id = c.id
      JOIN item ON order_id = o.id GROUP BY 1`);
    assert.deepEqual(workOf(plan), {
      customer: 'nothing nothing nothing',
      orders: 'nothing nothing affected-groups',
      item: 'joined-change affected-groups affected-groups',
    });
  });

  it('says where a change recomputes everything', async () => {
    const plan = await planOf('SELECT sum(size) FROM event');
    assert.deepEqual(workOf(plan), { event: 'everything everything everything' });
    assert.match(installScript([plan]), /^--.*public.event is not handled incrementally/m);
    assert.deepEqual(workOf(await planOf('SELECT max(at) FROM event')), {
      event: 'joined-change everything everything',
    });
  });

  it('names the indexes that look-ups lack, and only those', async () => {
    const { summary } = await planOf(
      `SELECT name, at, qty FROM event JOIN customer c ON c.id = who
      JOIN orders o ON customer_id = c.id JOIN item ON order_id = o.id`,
      { strategy: 'delta' },
    );
    assert.deepEqual(
      summary.missingIndexes.map(({ table, columns }) => [table.name, ...columns]),
      [['event', 'who']],
    );
  });

  it('follows a strategy that is asked for', async () => {
    for (const strategy of ['delta', 'group-rescan', 'full-refresh']) {
      assert.equal(
        (await planOf('SELECT qty, count(*) FROM item GROUP BY 1', { strategy })).summary.strategy,
        strategy,
      );
    }
  });
});

describe('refusals', () => {
  for (const [query, code, place, options] of [
    ['SELECT id, random() FROM item', 'volatile-function', 'random()'],
    ['SELECT * FROM missing', 'unknown-table', 'missing'],
    ['SELECT id FROM item FOR UPDATE', 'unsupported-construct', 'FOR UPDATE'],
    ['SELECT 1', 'nothing-to-store', 'v'],
    ['SELECT sum(size) FROM event', 'strategy-not-applicable', 'v', { strategy: 'delta' }],
  ]) {
    it(query, async () => {
      const sql = `${TABLES} CREATE VIEW v AS ${query}`;
      const [{ refusals }] = await planningsOf(sql, options);
      assert.deepEqual(
        refusals.map(({ code, span }) => [code, sql.slice(span.start, span.end)]),
        [[code, place]],
      );
    });
  }
});
