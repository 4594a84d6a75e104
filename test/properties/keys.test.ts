import assert from 'node:assert/strict';
import { test } from 'node:test';
import { join, pass, project } from '../../analyzers/algebra/build.js';
import { scansOf } from '../../analyzers/algebra/walk.js';
import { closure, factsOf } from '../../analyzers/properties/facts.js';
import { propertiesOfQuery, SHOP } from '../support/properties.js';
import { resolved } from '../support/resolve.js';

const of = (query: string) => propertiesOfQuery(SHOP, query);

/** Each key is its columns joined by `+`; the empty key is `()`. */
const KEYS: [title: string, query: string, keys: string][] = [
  ['a nullable UNIQUE column is no key', 'SELECT email FROM customer', ''],
  [
    'until NULLs are filtered out',
    `SELECT id, email FROM customer WHERE email LIKE 'a%'`,
    'email id',
  ],
  [
    'also under another name',
    'SELECT e FROM (SELECT email AS e FROM customer) s WHERE e IS NOT NULL',
    'e',
  ],
  ['a constant key leaves one row', 'SELECT name FROM customer WHERE id = 7', '()'],
  ['a constant part of a key', 'SELECT position FROM line WHERE order_id = 7', 'position'],
  [
    'a join to a parent',
    'SELECT o.id, c.name FROM orders o JOIN customer c ON c.id = o.customer_id',
    'id',
  ],
  [
    'the casts of pg_dump',
    'SELECT v.id FROM orders v JOIN customer c ON c.email::text = v.status',
    'id',
  ],
  [
    'a left join to a parent',
    'SELECT c.id, r.title FROM customer c LEFT JOIN region r ON r.id = c.region_id',
    'id',
  ],
  [
    'padded rows repeat the NULL',
    'SELECT o.id FROM customer c LEFT JOIN orders o ON c.id = o.customer_id',
    '',
  ],
  [
    'both sides of a left join',
    'SELECT c.id AS c, o.id AS o FROM customer c LEFT JOIN orders o ON c.id = o.customer_id',
    'c+o',
  ],
  [
    'a filter makes an outer join inner',
    'SELECT o.id FROM customer c LEFT JOIN orders o ON c.id = o.customer_id WHERE o.total > 0',
    'id',
  ],
  [
    'a full join',
    'SELECT c.id AS c, r.id AS r FROM customer c FULL JOIN region r ON r.id = c.region_id',
    'c+r',
  ],
  [
    'two padded sides can look alike',
    'SELECT a.x, b.y FROM (SELECT DISTINCT tip AS x FROM orders) a FULL JOIN (SELECT DISTINCT tip AS y FROM orders) b ON x = y',
    '',
  ],
  [
    'a lateral top row',
    'SELECT c.id, t.total FROM customer c, LATERAL (SELECT total FROM orders WHERE customer_id = c.id ORDER BY 1 LIMIT 1) t',
    'id',
  ],
  [
    'a lateral key holds per outer row only',
    'SELECT t.total FROM customer c, LATERAL (SELECT DISTINCT total FROM orders WHERE customer_id = c.id) t',
    '',
  ],
  ['groups', 'SELECT status, count(*) FROM orders GROUP BY status', 'status'],
  ['a hidden group key', 'SELECT count(*) FROM orders GROUP BY status', ''],
  [
    'a determined group key',
    'SELECT c.id, count(*) FROM customer c JOIN orders o ON c.id = o.customer_id GROUP BY c.id, c.name',
    'id',
  ],
  ['no groups', 'SELECT sum(total) FROM orders', '()'],
  [
    'a rollup of a column without NULLs',
    'SELECT status, count(*) FROM orders GROUP BY ROLLUP (status)',
    'status',
  ],
  ['a rollup of a nullable column', 'SELECT tip, count(*) FROM orders GROUP BY ROLLUP (tip)', ''],
  [
    'which GROUPING tells apart',
    'SELECT tip, grouping(tip) AS g FROM orders GROUP BY ROLLUP (tip)',
    'tip+g',
  ],
  [
    'a repeated grouping set',
    'SELECT status FROM orders GROUP BY GROUPING SETS (status, status)',
    '',
  ],
  ['a set-returning call', 'SELECT id, generate_series(1, total) FROM orders', ''],
  ['a function that is not in the input', 'SELECT id, mystery(total) FROM orders', ''],
  [
    'ordinality',
    'SELECT o.id, s.n FROM orders o, generate_series(1, o.total) WITH ORDINALITY s (x, n)',
    'id+n',
  ],
  [
    'a volatile value is no constant',
    'SELECT name FROM customer WHERE id = (random() * 9)::int',
    '',
  ],
  ['a lossy comparison', 'SELECT b.approximate FROM odd a JOIN odd b ON a.big = b.approximate', ''],
  ['a looser collation', 'SELECT b.loose FROM odd a JOIN odd b ON a.code = b.loose', ''],
  [
    'equal numbers that print differently',
    'SELECT s.amount FROM (SELECT amount FROM odd UNION ALL SELECT amount FROM odd) s',
    '',
  ],
  ['DISTINCT ON', 'SELECT DISTINCT ON (status) status, total FROM orders', 'status'],
  [
    'row_number',
    'SELECT status, row_number() OVER (PARTITION BY status) AS n FROM orders',
    'status+n',
  ],
  [
    'a set-returning call after DISTINCT ON',
    'SELECT DISTINCT ON (tip) id, unnest(ARRAY[1, 2]) FROM orders ORDER BY tip',
    '',
  ],
  [
    'a table that is not in the input',
    'SELECT id FROM orders WHERE tip IN (SELECT x FROM absent)',
    'id',
  ],
  ['WITH TIES', 'SELECT total FROM orders ORDER BY total FETCH FIRST ROW WITH TIES', ''],
  ['UNION', 'SELECT id FROM orders UNION SELECT id FROM customer', 'id'],
  ['UNION ALL', 'SELECT id FROM orders UNION ALL SELECT id FROM customer', ''],
  [
    'a tagged UNION ALL',
    `SELECT 'o' AS kind, id FROM orders UNION ALL SELECT 'c', id FROM customer UNION ALL SELECT 'r', id FROM region`,
    'kind+id',
  ],
  [
    'a repeated tag',
    `SELECT 'o' AS kind, id FROM orders UNION ALL SELECT 'o', id FROM customer`,
    '',
  ],
  ['EXCEPT ALL', 'SELECT id, total FROM orders EXCEPT ALL SELECT id, 1 FROM customer', 'id'],
  [
    'recursion',
    'WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 5) SELECT n FROM r',
    'n',
  ],
];
for (const [title, query, expected] of KEYS) {
  test(`keys: ${title}`, async () => {
    const { keys, duplicates } = await of(query);
    assert.equal(
      keys
        .map((key) => key.join('+') || '()')
        .sort()
        .join(' '),
      expected,
    );
    assert.equal(duplicates.verdict, expected ? 'never' : 'possible');
  });
}

const NOT_NULL: [query: string, columns: string][] = [
  [
    'SELECT id, tip, coalesce(tip, 0) AS t, total + 1 AS u, nullif(total, 0) AS w FROM orders',
    'id t u',
  ],
  ['SELECT c.id, o.total FROM customer c LEFT JOIN orders o ON c.id = o.customer_id', 'id'],
  ['SELECT tip, placed FROM orders WHERE tip > 0 OR tip < -5', 'tip'],
  ['SELECT count(*), sum(total) FROM orders', 'count'],
  [
    'SELECT status, sum(total), max(tip), min(total) FILTER (WHERE tip > 0) FROM orders GROUP BY 1',
    'status sum',
  ],
  ['SELECT status, sum(total) FROM orders GROUP BY ROLLUP (1)', ''],
  [`SELECT document ->> 'k' AS k, document::int AS i FROM odd`, ''],
  ['SELECT tip FROM orders WHERE tip NOT IN (SELECT id FROM region)', ''],
];
for (const [query, expected] of NOT_NULL) {
  test(`not null: ${query}`, async () =>
    assert.equal((await of(query)).notNull.join(' '), expected));
}

test('a function of a value depends on more than its equality', async () => {
  const { dependencies } = await of(
    `SELECT amount, amount::text AS printed, big, big + 1 AS next, 1 AS one FROM odd, visit`,
  );
  assert.deepEqual(dependencies[0], { from: [], to: ['one'] });
  const loose = await of(`SELECT n, n::text AS printed FROM (VALUES (1.0), (1.00)) t (n)`);
  assert.deepEqual(loose.dependencies, []);
});

test('names the columns that would give a key, or the tables that have none', async () => {
  assert.deepEqual(
    (await of('SELECT c.name FROM customer c JOIN orders o ON c.id = o.customer_id')).duplicates,
    {
      verdict: 'possible',
      add: [{ alias: 'o', column: 'id' }],
      keyless: [],
    },
  );
  assert.deepEqual(
    (await of('SELECT c.id FROM customer c JOIN visit v ON c.id = v.customer_id')).duplicates,
    {
      verdict: 'possible',
      keyless: ['v'],
    },
  );
});

test('a subtree that is read twice keeps its hidden columns apart', async () => {
  const { catalog, view } = await resolved(`${SHOP} CREATE VIEW v AS SELECT * FROM orders`);
  const [scan] = scansOf(view.relation);
  const [id, customer] = scan!.columns;
  const twice = join('inner', project(scan!, [pass(id!)]), project(scan!, [pass(customer!)]), []);
  assert.deepEqual(factsOf(catalog, twice).keys, []);
  assert.deepEqual([...closure(factsOf(catalog, twice), [id!.id])], [id!.id]);
});

test('the search stops at its budget on 64 tables, with keys that are still minimal', async () => {
  const numbers = Array.from({ length: 64 }, (_, i) => i);
  const { keys, keysComplete } = await propertiesOfQuery(
    numbers
      .map((i) => `CREATE TABLE t${i} (a${i} int PRIMARY KEY, b${i} int NOT NULL UNIQUE);`)
      .join(''),
    `SELECT * FROM ${numbers.map((i) => `t${i}`)}`,
  );
  assert.equal(keysComplete, false);
  assert.ok(keys.length > 0);
  for (const key of keys)
    assert.deepEqual(
      key.map((name) => Number(name.slice(1))),
      numbers,
    );
});
