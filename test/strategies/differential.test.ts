import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { rowsOf, suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { PATH, SQUARE, tablesSql, TRIANGLE, writesFrom } from './joins.js';

const PAIR = 'r JOIN s ON r.a = s.a';
const SUMS = `count(*) AS n, count(r.x) AS xs, sum(r.x * s.x - 2 * s.x) AS p, sum(r.m * (s.m + r.x)) AS q,
  avg(s.x) AS mean, sum(s.m) FILTER (WHERE r.x > 0 AND s.note <> 'n1') AS some`;

const CASES = [
  { name: 'sums of products', strategy: 'view-tree', query: `SELECT ${SUMS} FROM ${PAIR}` },
  {
    name: 'groups by the join variable, under HAVING',
    strategy: 'view-tree',
    query: `SELECT s.a, ${SUMS} FROM ${PAIR} WHERE r.b < 4 GROUP BY s.a HAVING count(*) > 2`,
  },
  {
    name: 'factorised groups',
    strategy: 'view-tree',
    query: `SELECT r.a, s.a AS again, r.note, s.x > 0 AS up, ${SUMS} FROM ${PAIR} GROUP BY 1, 2, 3, 4`,
  },
  {
    name: 'factorised rows with duplicates',
    strategy: 'view-tree',
    query: `SELECT r.note, s.m + t.x AS total, t.b FROM ${PAIR} JOIN t ON t.a = s.a AND t.b = s.b ORDER BY 1`,
  },
  {
    name: 'factorised DISTINCT',
    strategy: 'view-tree',
    query: `SELECT DISTINCT r.a, r.b, s.note FROM ${PAIR}`,
  },
  {
    name: 'a cross product, and a constant',
    strategy: 'view-tree',
    query: `SELECT t.note, sum(r.x) FROM ${PAIR}, t WHERE r.a = 0 GROUP BY 1`,
  },
  {
    name: 'a static table',
    strategy: 'view-tree',
    marks: { t: 'static' },
    query: `SELECT r.a, s.b, t.x, count(*) FROM ${PATH} GROUP BY 1, 2, 3`,
  },
  {
    name: 'inputs',
    strategy: 'view-tree',
    mark: 'input (b, note)',
    query: `SELECT s.a, s.b, t.note, sum(r.x) FROM ${PATH} GROUP BY 1, 2, 3`,
  },
  {
    name: 'a triangle as one tree',
    strategy: 'view-tree',
    options: { strategy: 'view-tree' },
    query: `SELECT count(*), sum(t.x) FROM ${TRIANGLE}`,
  },
  {
    name: 'a deferred tree',
    strategy: 'view-tree',
    options: { policy: 'deferred' },
    query: `SELECT r.a, r.note, s.x, count(*) FROM ${PAIR} GROUP BY 1, 2, 3`,
  },
  { name: 'a path', strategy: 'heavy-light', query: `SELECT ${SUMS} FROM ${PATH}` },
  { name: 'the rows of a path', strategy: 'heavy-light', query: `SELECT r.x, t.m FROM ${PATH}` },
  {
    name: 'the groups of a path',
    strategy: 'heavy-light',
    query: `SELECT s.a, s.b, r.note, sum(t.x) FROM ${PATH} GROUP BY 1, 2, 3`,
  },
  {
    name: 'groups that span configurations',
    strategy: 'heavy-light',
    query: `SELECT u.note, sum(t.x) FROM ${PATH}, u GROUP BY 1`,
  },
  {
    name: 'triangles of one table, on text',
    strategy: 'heavy-light',
    type: 'text',
    query: `SELECT count(*) FROM r, r AS s, r AS t WHERE r.b = s.a AND s.b = t.a AND t.b = r.a AND r.x > 0`,
  },
  { name: 'a cycle of four', strategy: 'heavy-light', query: `SELECT count(*) FROM ${SQUARE}` },
];

describe('each strategy keeps its view equal to the definition', needsPostgres, () => {
  const suite = suiteServer();
  for (const [seed, { name, strategy, query, options, marks, mark, type }] of CASES.entries()) {
    test(`${strategy}: ${name}`, async (t) => {
      const note = mark ? `-- viewsmith: ${mark}\n` : '';
      const schema = `${tablesSql(marks, type)}${note}CREATE VIEW v AS ${query};`;
      const data = writesFrom(seed, ['r', 's', 't', 'u']).fill(6);
      const { client, plans, expectFresh } = await suite.maintain(t, schema, { data, ...options });
      assert.equal(plans[0].summary.strategy, strategy);
      const tables = plans[0].tables.map(({ name }) => name).filter((name) => !marks?.[name]);
      const writes = writesFrom(seed + 100, tables);
      const seen = new Set();
      for (let step = 0; step < 40; step++) {
        const statement = writes.next();
        await client.query(statement);
        const expected = await rowsOf(client, 'v');
        assert.deepEqual(await rowsOf(client, 'v_live'), expected, `after ${statement}`);
        seen.add(expected.join());
      }
      await expectFresh();
      assert.ok(seen.size > 4, 'the writes change the view');
    });
  }
});
