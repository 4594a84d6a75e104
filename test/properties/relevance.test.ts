import assert from 'node:assert/strict';
import { test } from 'node:test';
import { propertiesOfQuery, SHOP } from '../support/properties.js';

const MORE = `
  CREATE TABLE box (side int, area int GENERATED ALWAYS AS (side * side) STORED, label text);
  CREATE FUNCTION peek(int) RETURNS int LANGUAGE sql STABLE AS 'SELECT tip FROM orders WHERE id = $1';
  CREATE VIEW everything AS SELECT * FROM orders;`;

async function relevance(query: string) {
  const { references } = await propertiesOfQuery(SHOP + MORE, query);
  const text = `${SHOP}${MORE}\nCREATE VIEW v AS ${query};`;
  return references.map(({ relevance: { irrelevantColumns, conditions, undecided } }) => ({
    columns: irrelevantColumns.join(' '),
    rows: conditions.map(
      ({ predicate: { span }, derived }) =>
        (derived ? '~' : '') + text.slice(span?.start, span?.end),
    ),
    undecided,
  }));
}

test('columns that are only passed on are irrelevant', async () => {
  assert.equal(
    (await relevance('SELECT id FROM everything WHERE total > 1'))[0]!.columns,
    'customer_id tip status placed',
  );
  const [, inner] = await relevance(
    'SELECT id FROM customer c WHERE EXISTS (SELECT * FROM visit v WHERE v.customer_id = c.id)',
  );
  assert.equal(inner!.columns, 'page');
});

test('DISTINCT reads the columns that are dropped above it', async () => {
  const [only] = await relevance('SELECT page FROM (SELECT DISTINCT * FROM visit) s');
  assert.equal(only!.columns, '');
});

test('a generated column or a function may read anything', async () => {
  assert.equal((await relevance('SELECT area FROM box'))[0]!.columns, '');
  const [orders] = await relevance('SELECT peek(id) FROM orders WHERE total > 1');
  assert.deepEqual([orders!.columns, orders!.rows], ['', []]);
  assert.match(orders!.undecided!, /peek/);
});

const ROWS: [title: string, query: string, conditions: string[][]][] = [
  [
    'a condition crosses an equality',
    'SELECT 1 FROM orders o, customer c WHERE o.total > 5 AND c.id < 10 AND o.customer_id = c.id',
    [['o.total > 5', '~c.id < 10'], ['c.id < 10']],
  ],
  [
    'ON does not filter the kept side',
    'SELECT 1 FROM customer c LEFT JOIN orders o ON c.id = o.tip AND c.region_id = 1 AND o.total = 2',
    [[], ['o.total = 2']],
  ],
  [
    'WHERE does not filter the padded side',
    'SELECT 1 FROM customer c LEFT JOIN orders o ON c.id = o.tip WHERE o.placed IS NULL',
    [[], []],
  ],
  [
    'a group key',
    'SELECT count(*) FROM orders GROUP BY total HAVING total > 3 AND count(*) > 1',
    [['total > 3']],
  ],
  ['not through LIMIT', 'SELECT * FROM (SELECT * FROM orders LIMIT 3) s WHERE total > 3', [[]]],
  ['not the clock', 'SELECT id FROM orders WHERE placed < current_date', [[]]],
];
for (const [title, query, expected] of ROWS) {
  test(`rows: ${title}`, async () =>
    assert.deepEqual(
      (await relevance(query)).map(({ rows }) => rows),
      expected,
    ));
}

const contradicts = async (where: string) =>
  (await propertiesOfQuery(SHOP, `SELECT 1 FROM orders, odd WHERE ${where}`)).contradictions;

for (const where of [
  'total > 5 AND total < 3',
  'total = 1 AND tip = total AND tip = 2',
  'total < tip AND tip <= id AND id <= total',
  'total BETWEEN 9 AND 2',
  `status = 'a' AND status = 'b'`,
  `status IN ('a', 'b') AND status NOT IN ('b', 'a')`,
  '(total = 1 OR total = 2) AND NOT total < 7',
  `placed >= '2024-03-01' AND placed < '2024-02-01'`,
  'tip = NULL',
  'tip NOT IN (1, NULL)',
  'tip IS NULL AND tip > 0',
  'total IS NULL',
]) {
  test(`contradictory: ${where}`, async () => assert.equal((await contradicts(where)).length, 1));
}

for (const where of [
  'total >= 3 AND total <= 3',
  'amount = 1.0 AND amount = 1.00',
  `total = '01' AND total = 1`,
  `loose = 'a' AND loose = 'A'`,
  `status > 'B' AND status < 'a'`,
  'approximate = 9007199254740992 AND approximate = 9007199254740993',
  'big = approximate AND big = 9007199254740993 AND approximate = 9007199254740992',
  'random() < 0.2 AND random() > 0.8',
  'tip IS NULL OR tip > 0',
]) {
  test(`satisfiable: ${where}`, async () => assert.deepEqual(await contradicts(where), []));
}

test('a contradiction names only the predicates that it needs', async () => {
  const [found] = await contradicts(`total > 5 AND status = 'a' AND total < 3`);
  assert.deepEqual([found!.predicates.length, found!.columns], [2, ['total']]);
});

test('an anti-join is no contradiction', async () => {
  const query =
    'SELECT c.id FROM customer c LEFT JOIN orders o ON o.customer_id = c.id WHERE o.customer_id IS NULL';
  assert.deepEqual((await propertiesOfQuery(SHOP, query)).contradictions, []);
});

test('the key that keeps a row in a partition is relevant to a view of that partition', async () => {
  const { references } = await propertiesOfQuery(
    `CREATE TABLE log (day int, text text, level int) PARTITION BY RANGE (day);
     CREATE TABLE early PARTITION OF log FOR VALUES FROM (0) TO (10);`,
    'SELECT text FROM early UNION ALL SELECT text FROM log',
  );
  assert.deepEqual(
    references.map(({ relevance }) => relevance.irrelevantColumns),
    [['level'], ['day', 'level']],
  );
});
