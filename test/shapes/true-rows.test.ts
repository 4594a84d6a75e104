/** The bound on a view's rows against the count that PostgreSQL gives. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PGlite } from '@electric-sql/pglite';
import fc from 'fast-check';
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { shapesOf } from '../../analyzers/complexity/shapes/view.js';
import { catalogOf } from '../support/catalog.js';

const TABLES = `
  CREATE TABLE r (a int, b int);
  CREATE TABLE s (a int, b int);
  CREATE TABLE k (a int PRIMARY KEY, b int);
  CREATE TABLE u (a int UNIQUE, b int);
  CREATE TABLE p (a int, b int, PRIMARY KEY (a, b));
`;

const JOINS = ['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'];

const QUERIES = [
  ...JOINS.flatMap((join) => [
    `SELECT 1 FROM r ${join} k ON r.b = k.a`,
    `SELECT 1 FROM u ${join} k ON u.a = k.a`,
    `SELECT 1 FROM r JOIN s USING (a) ${join} p ON p.a = r.b AND p.a = s.b`,
    `SELECT 1 FROM k ${join} r ON k.a = 1 AND k.b = r.a ${join} u ON u.a = r.b`,
    `SELECT 1 FROM r ${join} (SELECT a, count(*) FROM s GROUP BY a) g USING (a)`,
  ]),
  'SELECT 1 FROM r JOIN p USING (a) JOIN s ON s.b = p.b',
  'SELECT 1 FROM p x, p y, p z WHERE x.b = y.a AND y.b = z.a AND z.b = x.a',
  'SELECT 1 FROM r JOIN s USING (a, b)',
  'SELECT 1 FROM r JOIN u ON r.a IS NOT DISTINCT FROM u.a',
  'SELECT 1 FROM r JOIN k ON r.a <= k.a',
  'SELECT k.b, count(*) FROM r JOIN k USING (a) GROUP BY k.b',
  'SELECT count(*) FROM r, k GROUP BY r.a + k.a',
  'SELECT count(*) FROM r, k GROUP BY k.a, random()',
  'SELECT count(*) FROM r JOIN s USING (a)',
  'SELECT count(*) FROM k GROUP BY CUBE (a, b)',
  'SELECT 1 FROM r, LATERAL (SELECT count(*) FROM s WHERE s.a = r.a) c',
  'SELECT 1 FROM k, LATERAL (SELECT k.a + s.a AS a FROM s LIMIT 2) c',
  'SELECT 1 FROM k JOIN LATERAL (SELECT k.a AS a FROM s) c ON c.a = k.a',
  'SELECT 1 FROM r, (VALUES (1), (1)) v (a) WHERE r.a = v.a',
  'TABLE r UNION ALL (TABLE s EXCEPT ALL TABLE k)',
  'SELECT a FROM r ORDER BY a FETCH FIRST 1 ROW WITH TIES',
];

const cell = fc.option(fc.nat(2), { freq: 6 });
const rows = fc.array(fc.tuple(cell, cell), { maxLength: 7, size: 'max' });

test('no view has more rows than its bound', async (t) => {
  const schema = TABLES + QUERIES.map((query, i) => `CREATE VIEW v${i} AS ${query};`).join('\n');
  const { catalog } = await catalogOf(schema);
  const relations = [...catalog.relations.values()];
  const views = relations.filter(({ kind }) => kind === 'view').map((v) => resolveView(catalog, v));
  const tables = relations.filter(({ kind }) => kind === 'table');
  const database = new PGlite();
  t.after(() => database.close());
  await database.exec(schema);
  const counts = `SELECT ARRAY[${views.map(({ view }) => `(SELECT count(*)::int FROM ${view.name})`)}] AS n`;
  const degrees = (table, column) =>
    `ARRAY(SELECT count(*)::int FROM ${table} GROUP BY ${column} ORDER BY 1 DESC) AS ${column}`;

  for (const data of fc.sample(fc.tuple(...tables.map(() => rows)), { seed: 6, numRuns: 25 })) {
    for (const [index, table] of tables.entries()) {
      const values = JSON.stringify(data[index]);
      const required = table.columns.map(({ name, notNull }) =>
        notNull ? `${name} IS NOT NULL` : 'true',
      );
      const results = await database.exec(`
        DELETE FROM ${table.name};
        INSERT INTO ${table.name}
        SELECT * FROM (SELECT (e->>0)::int AS a, (e->>1)::int AS b FROM json_array_elements('${values}') e) x
        WHERE ${required.join(' AND ')} ON CONFLICT DO NOTHING;
        SELECT count(*)::int AS size, ${degrees(table.name, 'a')}, ${degrees(table.name, 'b')} FROM ${table.name}`);
      const { size, ...sequences } = results.at(-1).rows[0];
      table.annotations = { rows: size, degrees: sequences };
    }
    const [{ n }] = (await database.query(counts)).rows;
    views.forEach((view, index) => {
      const bound = shapesOf(catalog, view).rows;
      assert.ok(
        Number(bound.rows) >= n[index],
        `${QUERIES[index]}: ${JSON.stringify(bound)} < ${n[index]}`,
      );
    });
  }
});
