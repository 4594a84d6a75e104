import assert from 'node:assert/strict';
import { test } from 'node:test';
import { catalogOf } from '../support/catalog.js';

const list = (n, item, separator) => Array.from({ length: n }, (_, i) => item(i)).join(separator);
const nest = (open, close) => (n) => `SELECT ${open.repeat(n)}1${close.repeat(n)}`;
const chain = (link) => (n) => `SELECT a${link.repeat(n)} FROM t`;
const codesOf = async (select) => {
  const { catalog, problems } = await catalogOf(
    `CREATE VIEW v AS ${select};\nCREATE TABLE t (a int);`,
  );
  assert.equal(catalog.relations.size, 2 - problems.length);
  return problems.map(({ code }) => code);
};

test('long flat lists are read', async () => {
  for (const select of [
    `SELECT a FROM t WHERE a IN (${list(10_000, (i) => i, ', ')})`,
    `SELECT a FROM t WHERE ${list(5000, (i) => `a = ${i} AND a IS NOT NULL`, ' OR ')}`,
    `SELECT CASE ${list(2000, (i) => `WHEN a = ${i} THEN -1`, ' ')} END FROM t`,
    `VALUES ${list(5000, (i) => `(${i}, 'é')`, ', ')}`,
  ]) {
    assert.deepEqual(await codesOf(select), []);
  }
});

/** Each way to nest, with a depth that must be read. */
const SHAPES = {
  concatenation: [chain(" || 'x'"), 900],
  union: [(n) => list(n, (i) => `SELECT ${i}, 'a' FROM t WHERE a = 1`, ' UNION ALL '), 900],
  'union of joins': [
    (n) => list(n, () => 'SELECT 1 FROM t JOIN t u ON true JOIN t w ON true', ' UNION '),
    900,
  ],
  join: [(n) => `SELECT 1 FROM t ${list(n, (i) => `JOIN t t${i} ON true`, ' ')}`, 900],
  cast: [chain('::int'), 900],
  test: [chain(' IS NULL'), 900],
  'time zone': [chain(" AT TIME ZONE 'UTC'"), 300],
  field: [(n) => `SELECT (a)${'.f[1]'.repeat(n)} FROM t`, 100],
  parentheses: [nest('(', ')'), 900],
  'dumped chain': [nest('(', ' + 1)'), 900],
  not: [nest('NOT ', ''), 900],
  logic: [nest('(a OR b AND ', ')'), 200],
  call: [nest('f(', ')'), 200],
  case: [nest('CASE WHEN a THEN 1 ELSE ', ' END'), 200],
  array: [nest('ARRAY[', ']'), 200],
  between: [nest('(', ' BETWEEN 1 AND 2)'), 200],
  xml: [nest('xmlconcat(', ')'), 100],
  window: [nest('f() OVER (ORDER BY ', ')'), 100],
  subquery: [nest('(SELECT ', ')'), 100],
  from: [nest('* FROM (SELECT ', ') x'), 100],
  with: [(n) => `${'WITH a AS ('.repeat(n)}SELECT 1${') TABLE a'.repeat(n)}`, 100],
};

for (const [name, [make, depth]] of Object.entries(SHAPES)) {
  test(`${name}: read to a depth of ${depth}, and refused before anything overflows`, async () => {
    assert.deepEqual(await codesOf(make(depth)), []);
    for (const deeper of [122, 245, 330, 985]) {
      assert.ok((await codesOf(make(deeper))).every((code) => code === 'too-large'));
    }
    assert.deepEqual(await codesOf(make(10_000)), ['too-large']);
  });
}

test('a statement over the size limit is refused', async () => {
  assert.deepEqual(await codesOf(`SELECT '${'x'.repeat(2_000_000)}'`), ['too-large']);
});
