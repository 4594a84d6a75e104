import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { reportMarkdown } from '../../analyzers/report/markdown.js';
import { viewReport } from '../../analyzers/report/view.js';
import { analysesOf } from '../support/analysis.js';
import { plansOf, suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { customers, orders, snapshot, SPEND, TABLES } from './schema.js';

const JOIN = 'FROM customer c JOIN orders o ON o.customer_id = c.id';
const LEFT = JOIN.replace('JOIN', 'LEFT JOIN');

/** The query; the hashed columns; the sampled references; where the push-down stops. */
const CASES = [
  [SPEND, 'id', 'c o', ''],
  [`SELECT o.id, region, amount ${JOIN}`, 'id', 'o', ''],
  [
    'SELECT c.id, sum(amount) FROM customer c, orders o, customer d WHERE d.id = o.customer_id AND c.id = d.id GROUP BY 1',
    'id',
    'c o d',
    '',
  ],
  [`SELECT c.id, sum(amount) ${LEFT} GROUP BY 1`, 'id', 'c o', ''],
  [`SELECT o.code, count(*) ${LEFT} GROUP BY 1`, 'code', '', 'outer-join'],
  [
    `SELECT o.customer_id, count(*) ${LEFT} AND amount > 70 GROUP BY 1`,
    'customer_id',
    '',
    'outer-join',
  ],
  [`SELECT region, code, sum(amount) ${JOIN} GROUP BY 1, 2`, 'region code', '', 'join'],
  ["SELECT date_trunc('day', placed) AS day, sum(amount) FROM orders o GROUP BY 1", 'day', 'o', ''],
  [
    "SELECT code::int, sum(amount) FROM orders o WHERE code ~ '^[0-9]+(.[0-9]+)?$' AND lower(upper(code)) <> 'x' GROUP BY 1",
    'code',
    '',
    'expression',
  ],
  [
    'SELECT n, count(*) FROM (SELECT count(*) AS n FROM orders GROUP BY customer_id) q GROUP BY n',
    'n',
    '',
    'aggregate',
  ],
  ['SELECT id, sum(amount) OVER (PARTITION BY customer_id) FROM orders o', 'id', '', 'window'],
  [
    'SELECT DISTINCT ON (customer_id) customer_id, amount FROM orders o ORDER BY customer_id, id',
    'customer_id',
    'o',
    '',
  ],
  ['SELECT id, amount FROM orders o ORDER BY id DESC LIMIT 300', 'id', '', 'limit'],
  [
    'SELECT id FROM customer c EXCEPT SELECT customer_id FROM orders o WHERE amount > 90',
    'id',
    'c o',
    '',
  ],
  ['SELECT id FROM customer c UNION SELECT amount FROM orders o', 'id', 'c o', ''],
  [
    'SELECT id FROM customer c WHERE NOT EXISTS (SELECT FROM orders WHERE customer_id = c.id AND amount > 90)',
    'id',
    'c',
    '',
  ],
  ['SELECT code, amount FROM orders o', 'code amount', 'o', ''],
];
const SCHEMA = TABLES + CASES.map(([select], i) => snapshot(`v${i}`, select)).join('');

test('the sample goes as far down as its key does', async () => {
  for (const [select, ...expected] of CASES) {
    const [{ sampling, columnNames }] = await plansOf(TABLES + snapshot('v', select));
    const found = [
      sampling.key.map((position) => columnNames[position]),
      sampling.sampled.map(({ scan }) => scan.alias),
      sampling.stops.map(({ reason }) => reason),
    ];
    assert.deepEqual(
      found.map((words) => words.join(' ')),
      expected,
      select,
    );
  }
});

test('the report says how a snapshot is sampled, or why it is not', async () => {
  const reportOf = async (view) => reportMarkdown(viewReport((await analysesOf(TABLES + view))[0]));
  assert.match(
    await reportOf(snapshot('v', SPEND)),
    /hashes the key `id`.*orders.*the sample.*`amount`/s,
  );
  assert.match(await reportOf(snapshot('v', CASES[6][0])), /push-down stops at a join/);
  assert.match(
    await reportOf(snapshot('v', 'SELECT sum(amount) FROM orders')),
    /nothing to sample/,
  );
  assert.doesNotMatch(await reportOf(`CREATE VIEW v AS ${SPEND}`), /Estimates between/);
});

describe('a pushed-down sample', needsPostgres, () => {
  const { maintain } = suiteServer();

  test('has the same rows as a sample of the whole result', async (t) => {
    const { client } = await maintain(t, SCHEMA, { data: customers(200) + orders(1, 900, 150) });
    for (const [i, [select]] of CASES.entries()) {
      let sampled = 0;
      for (const seed of [1, 2]) {
        // Nothing is pending, so the stale side is the whole result, sampled afterwards.
        const { rows } = await client.query(
          `SELECT sign, "row"::text FROM v${i}_sample(0.4, ${seed}, NULL, 0) ORDER BY 2`,
        );
        const side = (wanted) => rows.filter(({ sign }) => sign === wanted).map(({ row }) => row);
        assert.deepEqual(side(1), side(-1), select);
        sampled += side(1).length;
      }
      const { rowCount } = await client.query(`TABLE v${i}`);
      assert.ok(
        sampled > 0 && sampled < 1.5 * rowCount,
        `${select}: ${sampled} of 2 × ${rowCount}`,
      );
    }
  });
});
