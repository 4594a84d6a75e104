/** The algebra, printed back to SQL, means what the query means: on a real server. */
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import fc from 'fast-check';
import type pg from 'pg';
import { simplify } from '../../analyzers/algebra/simplify.js';
import { scaleOf } from '../../analyzers/algebra/types.js';
import { columnsOf, operatorsOf, outerColumns } from '../../analyzers/algebra/walk.js';
import { querySql } from '../../analyzers/emit/postgres/query.js';
import { needsPostgres, startPostgres, type Postgres } from '../support/postgres.js';
import { resolved } from '../support/resolve.js';
import { nests } from './nests.js';
import { QUERIES } from './queries.js';
import { checkColumns } from './server.js';
import { SHOP, SHOP_ROWS } from './shop.js';

describe('the meaning of resolved views', needsPostgres, () => {
  let server: Postgres;
  let client: pg.Client;
  before(async () => {
    server = await startPostgres();
    client = await server.connect(await server.createDatabase());
    await client.query(SHOP + SHOP_ROWS);
  });
  after(async () => {
    await client.end();
    await server.stop();
  });

  /** The result's types, and its rows as text, in an order of their own. */
  async function run(text: string) {
    const types = { getTypeParser: () => (value: string) => value };
    const { rows, fields } = await client.query({ text, rowMode: 'array', types });
    rows.sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
    return { types: fields.map((field) => field.dataTypeID), rows };
  }

  async function check(definition: string) {
    const statement = `CREATE VIEW v AS ${definition}`;
    await client.query(`DROP VIEW IF EXISTS v; ${statement}`);
    const { view } = await resolved(`${SHOP}${statement};`, 'v');
    assert.deepEqual([...view.problems, ...view.obstacles], []);
    assert.equal(await checkColumns(client, view), 0, 'every type is inferred');

    const expected = await run('TABLE v');
    for (const relation of [view.relation, simplify(view.relation)]) {
      assert.deepEqual(
        columnsOf(relation).map(({ id }) => id),
        view.columns.map(({ id }) => id),
      );
      assert.equal(outerColumns(relation).size, 0);
      for (const operator of operatorsOf(relation)) {
        const ids = columnsOf(operator).map(({ id }) => id);
        assert.equal(new Set(ids).size, ids.length);
      }
      const sql = querySql(relation);
      assert.deepEqual(await run(sql).catch((error) => `${error}\n${sql}`), expected);
    }
    view.columns.forEach(({ name, type }, i) => {
      const scale = scaleOf(type);
      for (const row of scale === undefined ? [] : expected.rows.filter((row) => row[i] !== null)) {
        assert.equal(row[i].split('.')[1]?.length ?? 0, scale, `the scale of ${name}`);
      }
    });
  }

  for (const [topic, queries] of Object.entries(QUERIES)) {
    describe(topic, () => {
      for (const query of queries) it(query, () => check(query));
    });
  }

  it('is kept by random nests of joins, filters and groupings', async () => {
    await fc.assert(fc.asyncProperty(nests, check), {
      seed: 7,
      numRuns: Number(process.env.RUNS ?? 80),
    });
  });

  it('is kept in the form in which pg_dump writes each query', async () => {
    for (const query of Object.values(QUERIES).flat()) {
      await client.query(`DROP VIEW IF EXISTS v; CREATE VIEW v AS ${query}`);
      const { rows } = await client.query(`SELECT pg_get_viewdef('v') AS definition`);
      await check(rows[0].definition.replace(/;$/, '')).catch((error) => {
        throw new Error(rows[0].definition, { cause: error });
      });
    }
  });
});
