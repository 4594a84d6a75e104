/** Problems and obstacles, each marked «thus» where it should be reported. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { operatorsOf } from '../../analyzers/algebra/walk.js';
import type { Problem } from '../../analyzers/support/source.js';
import { resolved } from '../support/resolve.js';
import { SHOP } from './shop.js';

async function findings(marked: string, before = '') {
  const sql = `${SHOP}${before}CREATE VIEW v AS ${marked.replace(/[«»]/g, '')};`;
  const { view } = await resolved(sql, 'v');
  const shown = (found: Problem[]) =>
    found.map(({ code, span }) => `${code} ${sql.slice(span.start, span.end)}`);
  return { view, problems: shown(view.problems), obstacles: shown(view.obstacles) };
}

const marks = (code: string, marked: string) =>
  [...marked.matchAll(/«(.*?)»/g)].map(([, text]) => `${code} ${text}`);

const PROBLEMS = {
  'unknown-table': [
    'SELECT a, b.c FROM «missing» b WHERE d > 1 GROUP BY e',
    'SELECT * FROM «other.customer»',
    'SELECT «customer.id» FROM customer c',
    'SELECT «x.*» FROM customer',
    'SELECT 1 FROM customer c, (SELECT «c.id») t',
    'SELECT 1 FROM customer c, sale s JOIN loose l ON l.id = «c.id»',
    'SELECT «a.id» FROM (loose a JOIN edge ON true) j',
    'WITH a AS (SELECT * FROM «b»), b AS (SELECT 1) SELECT * FROM a, a again',
    'SELECT name, anything, count(*) FROM customer JOIN «missing» USING (id) GROUP BY 1, 2 ORDER BY 3',
    'SELECT * FROM «missing» UNION SELECT 1, 2, 3 ORDER BY 2',
    'SELECT t.p, t.z FROM (SELECT * FROM «missing») t (p, q) WHERE (p, q) IN (SELECT * FROM «absent»)',
    'SELECT m, to_json(m.*), public.missing.x FROM «missing» NATURAL JOIN loose, «absent» m',
  ],
  'unknown-column': [
    'SELECT «nme» FROM customer',
    'SELECT «c.nme», «c.name2» FROM customer c',
    'SELECT «l.id» FROM loose l (p)',
    'SELECT id AS k FROM loose WHERE «k» > 1',
    'SELECT «(range).mid» FROM customer',
    'WITH unused AS (SELECT «nothing» FROM loose) SELECT 1',
    'SELECT id FROM loose UNION SELECT src FROM edge ORDER BY «src»',
  ],
  'ambiguous-column': [
    'SELECT «id» FROM customer, sale',
    'SELECT «t.a» FROM (SELECT 1 a, 2 a) t',
    'SELECT 1 FROM (SELECT id AS a, x AS a FROM loose ORDER BY «a») t',
  ],
  'invalid-query': [
    'SELECT «name», count(*) FROM customer',
    'SELECT city, «name» FROM customer GROUP BY city',
    'SELECT city FROM customer c GROUP BY city HAVING «c.id» > 1',
    'SELECT id FROM sale WHERE «sum(qty)» > 1',
    'SELECT «max(sum(qty))» FROM sale',
    'SELECT id FROM sale WHERE «rank() OVER ()» > 1',
    'SELECT «row_number()» FROM sale',
    'SELECT count(*) FROM sale GROUP BY «1»',
    'SELECT id FROM sale ORDER BY «2»',
    'SELECT DISTINCT id FROM sale ORDER BY «qty»',
    'SELECT id FROM sale UNION «SELECT src, dst FROM edge»',
    'SELECT «(SELECT src, dst FROM edge)»',
    'SELECT 1 FROM loose a, «edge a»',
    'SELECT c.id, «s.id» FROM customer c, sale s',
    'WITH RECURSIVE r AS (SELECT * FROM «r») SELECT 1 FROM r',
  ],
};

const OBSTACLES = {
  'unknown-table': [
    'SELECT relname FROM «pg_class»',
    'SELECT * FROM «information_schema.tables» t WHERE t.table_name = current_user',
  ],
  'unknown-function': [
    'SELECT «mystery»(id) FROM customer',
    'SELECT city, «mystery»(id) FROM customer GROUP BY city',
    'SELECT m.a, b FROM «mystery»(1) m',
    'SELECT «twice»(born) FROM customer',
    'SELECT «id === 1» FROM customer',
    'SELECT «feeling + 1» FROM customer',
  ],
  'unsupported-construct': [
    'SELECT sale.qty, id FROM «sale TABLESAMPLE SYSTEM (1)»',
    'SELECT id FROM sale «FOR UPDATE»',
    'SELECT «ctid», «c.xmin» FROM customer c',
    'SELECT (SELECT «sum(s.qty)») FROM sale s',
    'SELECT id FROM sale s GROUP BY id HAVING EXISTS (SELECT FROM loose WHERE x = «sum(s.qty)»)',
    "SELECT «'now'»::timestamp",
    "SELECT id FROM customer WHERE born < «'today'»",
    'SELECT DISTINCT ON (id) id, «unnest(tags)» FROM customer ORDER BY id',
  ],
  'invalid-query': ['SELECT k, «v» FROM parent GROUP BY k'],
};

describe('mistakes in a view', () => {
  for (const [code, queries] of Object.entries(PROBLEMS)) {
    for (const query of queries) {
      it(`${code}: ${query}`, async () => {
        const { problems, obstacles } = await findings(query);
        assert.deepEqual(problems, marks(code, query));
        assert.deepEqual(obstacles, problems);
      });
    }
  }
});

describe('right SQL that the algebra cannot stand for', () => {
  for (const [code, queries] of Object.entries(OBSTACLES)) {
    for (const query of queries) {
      it(`${code}: ${query}`, async () => {
        const { problems, obstacles } = await findings(query);
        assert.deepEqual({ problems, obstacles }, { problems: [], obstacles: marks(code, query) });
      });
    }
  }

  it('includes an operator or function on a type that is not in the input', async () => {
    const place = 'CREATE TABLE place (id int, shape geometry);';
    for (const query of [
      'SELECT «a.shape && b.shape» FROM place a, place b',
      'SELECT «length(shape)» FROM place',
      'SELECT shape, count(shape) FROM place GROUP BY 1',
    ]) {
      assert.deepEqual((await findings(query, place)).obstacles, marks('unknown-function', query));
    }
  });

  it('includes a user-defined operator that the syntax only implies', async () => {
    const operator = `CREATE FUNCTION near(mood, mood) RETURNS bool LANGUAGE sql AS 'SELECT true';
      CREATE OPERATOR = (LEFTARG = mood, RIGHTARG = mood, FUNCTION = near);`;
    const { obstacles } = await findings(
      "SELECT id = 1 AS a, feeling IN ('ok') AS b FROM customer",
      operator,
    );
    assert.deepEqual(obstacles, ["unknown-function feeling IN ('ok')"]);
  });
});

describe('views on views', () => {
  it("take an inlined view's mistake as an obstacle only", async () => {
    const { problems, obstacles } = await findings(
      'SELECT * FROM broken',
      'CREATE VIEW broken AS SELECT nme FROM customer;',
    );
    assert.deepEqual({ problems, obstacles }, { problems: [], obstacles: ['unknown-column nme'] });
  });

  it('report a cycle in each view on it, and not in those that only read it', async () => {
    const sql = `CREATE VIEW a AS SELECT 1 AS n; CREATE VIEW b AS SELECT n FROM a;
      CREATE OR REPLACE VIEW a AS SELECT n FROM b; CREATE VIEW c AS SELECT n FROM a;`;
    for (const [name, reference] of [
      ['a', ['b']],
      ['b', ['a']],
      ['c', []],
    ] as const) {
      const { view } = await resolved(sql, name);
      assert.deepEqual(
        view.problems.map(({ span }) => sql.slice(span.start, span.end)),
        reference,
      );
      assert.deepEqual(
        view.obstacles.map(({ code }) => code),
        ['view-cycle'],
      );
    }
  });

  it('keep their columns through renames and additions', async () => {
    const { view } =
      await resolved(`CREATE TABLE t (a int, b text); CREATE VIEW v AS SELECT *, t.a + 1 AS c FROM t;
      ALTER TABLE t RENAME a TO z; ALTER TABLE t ADD COLUMN later int; ALTER TABLE t RENAME TO u;`);
    assert.deepEqual(view.obstacles, []);
    assert.deepEqual(
      view.columns.map(({ name }) => name),
      ['a', 'b', 'c'],
    );
    const scan = operatorsOf(view.relation).find((operator) => operator.kind === 'scan');
    assert.equal(scan.columns.find(({ id }) => id === view.columns[0].id).name, 'z');
  });

  it('stop inlining when each level doubles the last', async () => {
    const levels = Array.from(
      { length: 40 },
      (_, i) => `t${i + 1} AS (SELECT a.id FROM t${i} a, t${i} b)`,
    );
    const { view, problems } = await findings(`WITH t0 AS (TABLE loose), ${levels} TABLE t40`);
    assert.deepEqual(problems, []);
    assert.deepEqual(
      view.obstacles.map(({ code }) => code),
      ['unsupported-construct'],
    );
    assert.ok(view.nextId < 200_000);
  });

  it('are refused past a depth that later analyses could not walk', async () => {
    const union = (first: string) => `TABLE ${first}${' UNION ALL TABLE edge'.repeat(700)}`;
    const deep = `CREATE VIEW deep AS ${union('edge')};`;
    assert.deepEqual((await findings('TABLE deep', deep)).obstacles, []);
    assert.deepEqual((await findings(union('deep'), deep)).obstacles, ['unsupported-construct v']);
  });

  it('find the columns of an unknown table through `*`', async () => {
    const { view } = await findings(
      'WITH m AS (SELECT * FROM missing) SELECT a FROM m WHERE b > 0',
    );
    const opaque = operatorsOf(view.relation).find((operator) => operator.kind === 'opaque');
    assert.deepEqual(
      opaque.columns.map(({ name }) => name),
      ['a', 'b'],
    );
    assert.equal(view.columns[0].id, opaque.columns[0].id);
  });
});
