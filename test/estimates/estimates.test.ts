import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { customers, draw, orders, snapshot, SPEND, TABLES } from './schema.js';

const SCHEMA = TABLES + snapshot('spend', SPEND);
const DATA = customers(2000) + orders(1, 3000, 1500);
const CHANGES = `${orders(3001, 4200, 2000)}
  DELETE FROM orders WHERE id % 11 = 0;
  UPDATE orders SET amount = amount * 2 WHERE id % 13 = 0; ANALYZE;`;
const TRIALS = 200;

const first = async (client, sql) => (await client.query(sql)).rows[0];

/** One trial for each seed of the hash. */
const trials = (client, call, truth) =>
  first(
    client,
    `SELECT avg((truth BETWEEN low AND high IS TRUE)::int)::float8 AS coverage,
       sqrt(avg((estimate - truth) ^ 2)) / avg(truth) AS error, avg(abs(stale - truth)) / avg(truth) AS staleness
     FROM (SELECT (${truth})::float8 AS truth) t, generate_series(1, ${TRIALS}) s, spend_estimate(${call}, seed => s)`,
  );
const summary = ({ coverage, error, staleness }) =>
  [coverage, error, staleness].map((part) => `${(100 * part).toFixed(1)}%`).join(', ');

describe('estimates from a stale snapshot', needsPostgres, () => {
  const { maintain } = suiteServer();

  test(`over ${TRIALS} trials, 90% to 99% of the 95% intervals hold the true value`, async (t) => {
    const { client } = await maintain(t, SCHEMA, { data: DATA });
    await client.query(CHANGES);
    for (const [call, truth] of [
      ["'sum', 'total'", 'SELECT sum(total) FROM spend'],
      ["'count'", 'SELECT count(*) FROM spend'],
      [
        "'avg', 'total', $$region = 'north'$$",
        "SELECT avg(total) FROM spend WHERE region = 'north'",
      ],
    ]) {
      const found = await trials(client, `${call}, ratio => 0.2, outliers => 20`, truth);
      t.diagnostic(`${call}: coverage, error, error of the stale value: ${summary(found)}`);
      assert.ok(found.coverage >= 0.9 && found.coverage <= 0.99, `${call}: ${summary(found)}`);
      assert.ok(found.error < found.staleness, `${call}: ${summary(found)}`);
    }
  });

  test('outliers keep the intervals right when a few huge rows come and go', async (t) => {
    const huge = `20000 + 50000 * ${draw(3)}`;
    const { client } = await maintain(t, SCHEMA, { data: DATA + orders(5001, 5004, 1500, huge) });
    await client.query(
      `DELETE FROM orders WHERE id > 5000; ${orders(6001, 6005, 2000, huge)} ${CHANGES}`,
    );
    const run = (outliers) =>
      trials(client, `'sum', 'total', outliers => ${outliers}`, 'SELECT sum(total) FROM spend');
    const [plain, indexed] = [await run(0), await run(20)];
    t.diagnostic(`without outliers: ${summary(plain)}; with: ${summary(indexed)}`);
    assert.ok(indexed.coverage >= 0.9 && indexed.coverage <= 0.99, summary(indexed));
    assert.ok(indexed.error < plain.error / 10, `${summary(indexed)} against ${summary(plain)}`);
  });

  test('a whole sample is exact, and too few changes give no interval', async (t) => {
    const { client } = await maintain(t, SCHEMA, { data: customers(60) + orders(1, 200, 60) });
    await client.query('DELETE FROM orders WHERE id < 4; BEGIN READ ONLY');
    for (const [aggregate, column] of [
      ['SUM', 'total'],
      ['avg', 'n'],
      ['count', 'region'],
    ]) {
      const { truth, before } = await first(
        client,
        `SELECT (SELECT ${aggregate}(${column})::float8 FROM spend WHERE id > 5) AS truth,
           (SELECT ${aggregate}(${column})::float8 FROM spend_live WHERE id > 5) AS before`,
      );
      const found = await first(
        client,
        `SELECT * FROM spend_estimate('${aggregate}', '${column}', 'id > 5 -- most', 1)`,
      );
      for (const [name, value] of Object.entries({
        estimate: truth,
        low: truth,
        high: truth,
        stale: before,
      })) {
        assert.ok(Math.abs(found[name] - value) < 1e-9, `${aggregate} ${name}`);
      }
    }
    const few = await first(client, "SELECT * FROM spend_estimate('sum', 'total', outliers => 0)");
    assert.deepEqual([few.low, few.high], [null, null]);
    const none = await first(client, "SELECT * FROM spend_estimate('avg', 'total', 'false')");
    assert.equal(none.estimate, null);
  });

  test('a wrong argument is named', async (t) => {
    const { client } = await maintain(t, SCHEMA);
    for (const [call, message] of [
      ["'max', 'total'", /aggregate must be/],
      ["'sum'", /number column of public.spend: id, n, total/],
      ["'sum', 'region'", /number column/],
      ["'count', 'total + 1'", /name a column/],
      ["'count', ratio => 0", /ratio must be/],
      ["'count', ratio => 'NaN'", /ratio must be/],
      ["'count', confidence => 95", /confidence must be/],
      ["'count', outliers => -1", /outliers must be/],
      ["'count', seed => NULL", /seed must/],
    ]) {
      await assert.rejects(client.query(`SELECT * FROM spend_estimate(${call})`), message, call);
    }
  });

  test("the view's readers may estimate, and their condition has their own rights", async (t) => {
    const data = `${customers(20)} ${orders(1, 50, 20)}
      CREATE ROLE analyst; CREATE ROLE visitor; GRANT SELECT ON spend TO analyst;
      ALTER DEFAULT PRIVILEGES GRANT EXECUTE ON FUNCTIONS TO visitor;`;
    const { client } = await maintain(t, SCHEMA, { data });
    const count = (condition) =>
      first(client, `SELECT estimate FROM spend_estimate('count', NULL, $$${condition}$$, 1)`);
    await client.query('DELETE FROM orders WHERE customer_id > 5; SET ROLE analyst');
    const { rowCount } = await client.query('TABLE spend');
    assert.deepEqual(await count("current_user = 'analyst'"), { estimate: rowCount });
    await assert.rejects(count('EXISTS (TABLE orders)'), /permission denied for table orders/);
    await client.query('SET ROLE visitor');
    await assert.rejects(count('true'), /permission denied/);
    await assert.rejects(client.query('SELECT spend_sample(1, 0, NULL, 0)'), /permission denied/);
  });

  test('any names work, and the functions go with the rest', async (t) => {
    const select = `SELECT id AS "row", amount AS "100% 'x'", code AS sign, 1 AS ratio, 2 AS y, 3 AS r FROM orders`;
    const { client, script, drop } = await maintain(t, TABLES + snapshot('"a %s $query$"', select));
    await client.query(`${script} ${customers(1)} ${orders(1, 3, 1, '5')}`);
    const call = `SELECT estimate FROM "a %s $query$_estimate"('sum', $$100% 'x'$$, $$sign LIKE '%' AND ratio = 1 AND y = 2$$)`;
    assert.deepEqual(await first(client, call), { estimate: 15 });
    await client.query(drop);
    const left = await first(
      client,
      "SELECT count(*)::int FROM pg_proc WHERE pronamespace = 'public'::regnamespace",
    );
    assert.deepEqual(left, { count: 0 });
  });
});
