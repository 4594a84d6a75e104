import assert from 'node:assert/strict';
import { test } from 'node:test';
import { shapesOf } from '../../analyzers/complexity/shapes/view.js';
import { resolved } from '../support/resolve.js';

const TABLES = `
  CREATE TABLE r (a int, b int, x int);
  CREATE TABLE s (b int, c int, y int);
  CREATE TABLE t (c int, a int, z int);
  CREATE TABLE k (b int PRIMARY KEY, w int);
  CREATE TABLE bounds (lo int, hi int);
`;
const PAIR = 'r JOIN s USING (b)';
const PATH = 'r JOIN s USING (b) JOIN t USING (c)';
const TRIANGLE = 'r JOIN s USING (b) JOIN t USING (c, a)';

async function shapes(select: string, { annotation = '', tables = TABLES } = {}) {
  const comment = annotation && `-- viewsmith: ${annotation}\n`;
  const { catalog, view } = await resolved(`${tables}\n${comment}CREATE VIEW v AS ${select};`);
  assert.deepEqual([...view.problems, ...view.obstacles], []);
  return shapesOf(catalog, view);
}

async function only(kind: string, select: string, options?) {
  const found = (await shapes(select, options))[kind];
  assert.equal(found.length, 1, select);
  return found[0];
}

test('a plain join has none of the shapes', async () => {
  const none = { triangles: [], ranked: [], quantiles: [], ranges: [], rows: null };
  assert.deepEqual(await shapes(`SELECT x, y FROM ${PAIR} WHERE x BETWEEN 1 AND 9`), none);
  assert.deepEqual(await shapes('SELECT x FROM r ORDER BY x LIMIT 3'), none);
});

test('triangles, by the corners that the result keeps', async () => {
  for (const [select, corners, optimality] of [
    [`SELECT count(*) FROM ${TRIANGLE}`, 0, 'strong'],
    [`SELECT a, sum(y) FROM ${TRIANGLE} GROUP BY a`, 1, 'weak'],
    [`SELECT DISTINCT b, c FROM ${TRIANGLE}`, 2, 'weak'],
    [`SELECT * FROM ${TRIANGLE}`, 3, 'strong'],
    ['SELECT count(*) FROM r p, r q, r u WHERE p.b = q.a AND q.b = u.a AND u.b = p.a', 0, null],
    [`SELECT count(*) FROM ${TRIANGLE} WHERE a > 0`, 0, null],
  ]) {
    const { verdict } = await only('triangles', select);
    assert.deepEqual([verdict.freeCorners, verdict.optimality], [corners, optimality], select);
  }
  const { beyond, verdict } = await only('triangles', `SELECT max(x) FROM ${TRIANGLE}`);
  assert.deepEqual([beyond, verdict.optimality], [['max()'], null]);
});

test('ORDER BY over a join', async () => {
  for (const [order, fits, preprocessing] of [
    ['5 * x + 2 * y - z DESC', true, '1'],
    ['z, x', true, '1'],
    ['x * b + abs(y)', true, '1'],
    ['(x + z) / 2.0', true, '1'],
    ['(x + z) / 2', false, '2'],
    ['(x + z)::numeric', true, '1'],
    ['(x * 0.5 + z)::int', false, '2'],
    ['x * z', false, '2'],
  ]) {
    const { verdict } = await only('ranked', `SELECT x, z FROM ${PATH} ORDER BY ${order} LIMIT 9`);
    assert.deepEqual([verdict.fits, verdict.preprocessing], [fits, preprocessing], order);
  }
  const byName = await only('ranked', `SELECT x * z AS score FROM ${PATH} ORDER BY score LIMIT 9`);
  assert.equal(byName.verdict.fits, false);
});

test('an ORDER BY outside the theorem is unknown, with the reason', async () => {
  for (const [select, reason] of [
    [`SELECT x, sum(y) FROM ${PAIR} GROUP BY x ORDER BY 2 LIMIT 3`, /groups/],
    [`SELECT DISTINCT x, y FROM ${PAIR} ORDER BY x LIMIT 3`, /distinct/],
    ['SELECT x FROM r LEFT JOIN s USING (b) ORDER BY y LIMIT 3', /LEFT JOIN/],
    [`SELECT x FROM ${PAIR} WHERE x < y ORDER BY y LIMIT 3`, /does not cover/],
    [`SELECT x FROM ${PAIR} ORDER BY random() LIMIT 3`, /fixed value/],
    [`SELECT generate_series(1, x) FROM ${PAIR} ORDER BY y LIMIT 3`, /set-returning/],
    [
      `SELECT * FROM (SELECT x, y FROM ${PAIR} ORDER BY x * y LIMIT 3) top ORDER BY x`,
      /another LIMIT/,
    ],
  ]) {
    assert.match((await only('ranked', select)).verdict.reason ?? '', reason, select);
  }
});

const median = (order: string, rest: string) =>
  `SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY ${order}) FROM ${rest}`;

test('percentiles over a join', async () => {
  for (const [select, kind, detail] of [
    [median('x', PATH), 'tractable', 'lexicographic'],
    [median('(z, x)', PATH), 'tractable', 'lexicographic'],
    [median('greatest(x, y, z)', PATH), 'tractable', 'max'],
    [median('least(x, z)', PATH), 'tractable', 'min'],
    [median('x + y', PATH), 'tractable', 'sum'],
    [median('x + z', PATH), 'approximable', true],
    [median('sign(x) + z', PATH), 'approximable', false],
    [median('x + z', `${PATH} WHERE x = x * x`), 'approximable', false],
    [median('x + z', `${PATH} GROUP BY b`), 'tractable', 'sum'],
    [median('x * w', 'r JOIN k USING (b)'), 'tractable', 'lexicographic'],
    [median('x * y', PAIR), 'unknown', undefined],
    [median('x', TRIANGLE), 'hard', undefined],
    [median('x', `${TRIANGLE} GROUP BY a`), 'tractable', 'lexicographic'],
    [median('x', 'r JOIN (TABLE s UNION TABLE s) u USING (b)'), 'unknown', undefined],
    [median('x', 'r FULL JOIN s USING (b)'), 'unknown', undefined],
  ]) {
    const { verdict } = await only('quantiles', select);
    assert.deepEqual(
      [verdict.kind, verdict.ranking ?? verdict.exactIsHard],
      [kind, detail],
      select,
    );
  }
});

test('ranges given by input columns, a table of bounds, the outer query or the session', async () => {
  const within = 'x BETWEEN lo AND hi AND';
  for (const [select, annotation, shape] of [
    [`SELECT x, y, count(*) FROM ${PAIR} GROUP BY x, y`, 'input (x, y)', 'star'],
    [`SELECT x, y, b FROM ${PAIR}`, 'input (x, y, b)', 'generalized-star'],
    [
      `SELECT lo, hi, count(*) FROM ${PATH}, bounds WHERE ${within} z >= lo GROUP BY lo, hi`,
      'input (lo, hi)',
      'path',
    ],
    [`SELECT (SELECT count(*) FROM ${PAIR} WHERE ${within} y < hi) FROM bounds`, '', 'star'],
    [`SELECT count(*) FROM ${PAIR} WHERE x > current_setting('app.low')::int`, '', 'single'],
  ]) {
    assert.equal((await only('ranges', select, { annotation })).verdict.shape, shape, select);
  }
  const mixed = await only('ranges', `SELECT x, y FROM ${PAIR} WHERE x < y`, {
    annotation: 'input (x)',
  });
  assert.equal(mixed.verdict.kind, 'unknown');
});

const SIZED = `
  -- viewsmith: rows 1000
  CREATE TABLE sale (shop int, item int);
  -- viewsmith: rows 20
  CREATE TABLE shop (shop int PRIMARY KEY, town text);
  CREATE TABLE item (item int PRIMARY KEY);
`;

test('a bound on the rows from row counts, keys, grouping and LIMIT', async () => {
  for (const [select, expected] of [
    ['SELECT town FROM sale JOIN shop USING (shop)', '1000'],
    ['SELECT 1 FROM sale a JOIN sale b USING (shop)', '1000000'],
    ['SELECT town, count(*) FROM sale JOIN shop USING (shop) GROUP BY town', '20'],
    ['SELECT count(*) FROM sale', '1'],
    ['SELECT count(*) FROM sale GROUP BY random()', '1000'],
    ['SELECT town FROM shop WHERE shop = 7', '1'],
    ['SELECT item FROM sale LIMIT 5', '5'],
    ['SELECT item FROM sale ORDER BY 1 FETCH FIRST 5 ROWS WITH TIES', '1000'],
    ['SELECT item FROM sale JOIN item USING (item)', /No row count is given for `public.item`/],
    ['SELECT town FROM shop LEFT JOIN sale USING (shop)', '1020'],
    ['SELECT town FROM sale LEFT JOIN shop USING (shop)', '1000'],
    ['SELECT generate_series(1, item) FROM sale', /may return a set/],
    ['SELECT count(*) FROM shop GROUP BY ROLLUP (town)', '40'],
    ['SELECT shop FROM shop UNION ALL SELECT shop FROM sale', '1020'],
    [
      'WITH RECURSIVE n(i) AS (SELECT shop FROM shop UNION SELECT i + 1 FROM n) TABLE n',
      /recursive/,
    ],
  ]) {
    const { rows } = await shapes(select, { tables: SIZED });
    if (typeof expected === 'string') assert.equal(rows.rows, expected, select);
    else assert.match(rows.reason ?? '', expected, select);
  }
});

test('degree sequences reach the bound through their columns', async () => {
  const { catalog, view } = await resolved(`${TABLES} CREATE VIEW v AS SELECT x FROM ${PATH};`);
  const degrees = { r: { b: [3, 2, 2] }, s: { b: [5, 1], c: [3, 2, 1] }, t: { c: [2, 1, 1, 1] } };
  for (const table of catalog.relations.values()) table.annotations.degrees = degrees[table.name];
  assert.equal(shapesOf(catalog, view).rows.rows, '26');
});
