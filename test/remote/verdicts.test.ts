import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { planReplica } from '../../analyzers/plan/auxiliary/replica.js';
import { admissionSentence, localitySentences } from '../../analyzers/plan/auxiliary/sentences.js';
import { localityOf } from '../../analyzers/properties/locality.js';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { warehouseOf } from '../../analyzers/properties/warehouse.js';
import { resolved } from '../support/resolve.js';
import { generated } from './schemas.js';

const marked = (...marks) =>
  ['r (a int PRIMARY KEY, b int)', 's (b int PRIMARY KEY, c int)', 't (c int PRIMARY KEY, d int)']
    .map((table, i) => `${marks[i] ? `-- viewsmith: ${marks[i]}` : ''}\nCREATE TABLE ${table};`)
    .join('\n');
const JOIN = 'FROM r JOIN s USING (b) JOIN t USING (c)';

describe('warehouse algorithms', () => {
  async function warehouse(sources, query) {
    const tables = marked(...sources.map((source) => source && `source ${source}`));
    const { catalog, view } = await resolved(`${tables} CREATE VIEW v AS ${query}`);
    return warehouseOf(catalog, view, propertiesOf(catalog, view));
  }
  const admitted = ({ algorithms }) =>
    algorithms
      .filter(({ admission }) => admission.admits)
      .map(
        ({ name, consistency, messages }) =>
          `${name} ${consistency} ${messages.insert}/${messages.delete}`,
      );

  test('one source and all keys admit all six', async () => {
    const found = await warehouse(['x', 'x', 'x'], `SELECT a, b, c ${JOIN}`);
    assert.equal(found.needsNone, false);
    assert.deepEqual(admitted(found), [
      'ECA strong 2/2',
      'ECA-Key strong 2/0',
      'Strobe strong 4/0',
      'C-Strobe complete 4/0',
      'SWEEP complete 4/4',
      'Nested SWEEP strong 4/4',
    ]);
  });

  test('two sources and a hidden key leave the sweeps', async () => {
    const found = await warehouse(['x', 'y', 'y'], `SELECT b, c ${JOIN}`);
    assert.deepEqual(admitted(found), ['SWEEP complete 4/4', 'Nested SWEEP strong 4/4']);
    assert.match(admissionSentence(found.algorithms[0]), /they are on 2/);
    assert.match(admissionSentence(found.algorithms[2]), /no key of `r`/);
  });

  test('other forms admit none, and a self-join is left open', async () => {
    for (const query of [`SELECT count(*) ${JOIN}`, 'SELECT a, c FROM r LEFT JOIN s USING (b)']) {
      assert.deepEqual(admitted(await warehouse(['x', 'x', 'x'], query)), []);
    }
    const twice = await warehouse(['x'], 'SELECT p.a FROM r p JOIN r q ON p.b = q.a');
    assert.equal(twice.algorithms[4].admission.admits, null);
  });

  test('a selection needs none, and a local view is not asked', async () => {
    assert.equal((await warehouse(['x'], 'SELECT a FROM r WHERE b > 1')).needsNone, true);
    assert.equal(await warehouse([], 'SELECT a FROM r'), undefined);
  });
});

describe('locality', () => {
  async function locality(tables, query) {
    const { catalog, view } = await resolved(`${tables} CREATE VIEW v AS ${query}`);
    return localityOf(catalog, view);
  }
  const by = (...columns) => marked(...columns.map((c) => c && `distributed-by (${c})`));

  for (const [keys, query, verdict, better] of [
    [['b', 'b'], 'SELECT a, c FROM r JOIN s USING (b)', 'local'],
    [['b', 'b'], 'SELECT a, c FROM r LEFT JOIN s USING (b)', 'local'],
    [['a', 'b'], 'SELECT a, c FROM r JOIN s USING (b)', 'crosses', 'r.b,s.b'],
    [['b', 'b'], `SELECT b, sum(d) ${JOIN} GROUP BY b HAVING count(*) > 1`, 'local'],
    [['b', 'b', 'c'], `SELECT a ${JOIN}`, 'crosses'],
    [['a'], 'SELECT b, count(*) FROM r GROUP BY b', 'partial-totals', 'r.b'],
    [['a'], 'SELECT b, array_agg(a) FROM r GROUP BY b', 'crosses', 'r.b'],
    [['a'], 'SELECT count(DISTINCT b) FROM r', 'crosses'],
    [['b'], 'SELECT a, count(*) FROM r, t GROUP BY a', 'local'],
    [['b', 'b'], 'SELECT s.b, array_agg(a) FROM r LEFT JOIN s USING (b) GROUP BY 1', 'crosses'],
    [['a'], 'SELECT p.a FROM r p JOIN r q ON p.b = q.a', 'crosses'],
    [['', 'b'], 'SELECT a, c FROM r LEFT JOIN s USING (b)', 'unknown'],
    [['a'], 'SELECT a FROM r ORDER BY b LIMIT 3', 'unknown'],
  ]) {
    test(`by (${keys}), ${query} is ${verdict}`, async () => {
      const found = await locality(by(...keys), query);
      assert.equal(found.reach.verdict, verdict);
      assert.equal(found.better?.map(({ alias, column }) => `${alias}.${column}`).join(), better);
    });
  }

  test('reads partition keys, and names the tables that every partition needs', async () => {
    const tables = (key) => `CREATE TABLE e (day int, shop int) PARTITION BY RANGE (${key});
      CREATE TABLE p (id int PRIMARY KEY);`;
    const query = 'SELECT shop, array_agg(day) FROM e JOIN p ON id = shop GROUP BY shop';
    assert.deepEqual(localitySentences(await locality(tables('day'), query)).slice(1), [
      'Splitting by `e.shop` would make it local.',
      'Every partition needs all of `p`, and each change there.',
    ]);
    assert.equal((await locality(tables('(day / 7)'), query)).reach.verdict, 'unknown');
    assert.equal(await locality(marked(), 'SELECT a FROM r'), undefined);
  });
});

describe('what a source sends', () => {
  const schema = (table, query) =>
    `-- viewsmith: source x\nCREATE TABLE t ${table};\nCREATE VIEW v AS ${query};`;
  async function replica(table, query) {
    const { catalog, view } = await resolved(schema(table, query));
    return planReplica(catalog, [view]);
  }
  const TABLE = '(id int PRIMARY KEY, u int UNIQUE NOT NULL, n int NOT NULL, m int, body text)';

  for (const [query, identity, filtered] of [
    ['SELECT m FROM t WHERE id > 5', { kind: 'primary-key' }, true],
    ['SELECT m FROM t WHERE n > 5', { kind: 'index', columns: ['id', 'n'] }, true],
    ['SELECT n FROM t WHERE m > 5', { kind: 'primary-key' }, false],
    ['SELECT body FROM t WHERE id > 5', { kind: 'primary-key' }, false],
    ['SELECT m FROM t WHERE 10 / n > 5', { kind: 'primary-key' }, false],
    ['SELECT a.m FROM t a JOIN t b ON a.m = b.m WHERE a.id > 5', { kind: 'primary-key' }, false],
  ]) {
    test(query, async () => {
      const [feed] = (await replica(TABLE, query)).feeds;
      assert.deepEqual([feed.identity, feed.filter !== undefined], [identity, filtered]);
    });
  }

  test('the plan relies on no foreign key and no second key', async () => {
    const { plans } = await replica(
      '(id int PRIMARY KEY, u int UNIQUE NOT NULL, up int REFERENCES t)',
      'SELECT a.u, b.id FROM t a JOIN t b ON b.id = a.up',
    );
    const relied = plans[0].assumptions.filter(({ kind }) => kind !== 'not-null');
    assert.deepEqual(
      relied.filter(({ kind, columns }) => kind !== 'unique' || columns[0] !== 'id'),
      [],
    );
    assert.equal(plans[0].stages[0].sources.length, 1);
    assert.equal(plans[0].stages[0].kind, 'totals');
  });

  for (const [table, options, reason] of [
    ['(id int) PARTITION BY LIST (id)', { subscriber: true }, /has partitions/],
    ['(id int, doc json)', { subscriber: true }, /Give it a primary key/],
    [
      '(n int PRIMARY KEY, id int GENERATED ALWAYS AS (n) STORED)',
      { subscriber: true },
      /generated column id/,
    ],
    ['(id int)', { subscriber: true, policy: 'snapshot' }, /Use immediate/],
    ['(id int)', { subscriber: true, auxiliary: true }, /ask for one/],
    ['(id int)', { publisher: 'y' }, /The sources are x/],
  ]) {
    test(`refuses with ${reason}`, async () => {
      const { sql, refused } = await generated(schema(table, 'SELECT id FROM t'), options);
      assert.equal(sql, '');
      assert.match(refused[0].refusals[0].message, reason);
    });
  }
});
