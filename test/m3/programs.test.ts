import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { scansOf } from '../../analyzers/algebra/walk.js';
import { complexityOf } from '../../analyzers/complexity/view.js';
import { generateM3 } from '../../analyzers/emit/m3/generate.js';
import { qualified } from '../../analyzers/emit/postgres/quote.js';
import { readOrderFile } from '../../analyzers/syntax/fivm/order-file.js';
import { catalogOf } from '../support/catalog.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { resolved } from '../support/resolve.js';
import { sharedFile } from '../support/shared.js';
import { changer, rowsOf } from './changes.js';
import { startM3 } from './interpreter.js';
import { parseM3 } from './parse.js';
import { QUERIES, TABLES } from './queries.js';

const viewOf = (select) => resolved(`${TABLES} CREATE VIEW v AS ${select}`);
const from = (text) => ({ readOrder: () => ({ path: 'order.txt', text }) });

function m3Of({ catalog, view }, options?) {
  const { sql, refused } = generateM3(catalog, [view], options);
  assert.deepEqual(refused[0]?.refusals, undefined);
  return sql;
}

function refusalOf({ catalog, view }, options?) {
  const { sql, refused } = generateM3(catalog, [view], options);
  assert.equal(sql, '');
  return refused[0].refusals[0].message;
}

/** As M3 holds it: by key, and without the zeros. */
const entries = (pairs) =>
  new Map(pairs.map(([key, value]) => [key, Math.round(value * 1e6)]).filter(([, value]) => value));

describe('M3 programs give the rows of their SQL', needsPostgres, () => {
  let server, client;
  before(async () => (client = await (server = await startPostgres()).connect()));
  after(() => server.stop());

  /** `expected` gives, for each of the program's queries, SQL with its keys and then its value. */
  async function compare(view, text, expected, { steps = 60, exact = true } = {}) {
    const tables = [...new Set(scansOf(view.relation).map(({ table }) => table))];
    await client.query('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    const changes = changer(client, 7);
    const fixed = {};
    for (const table of tables) {
      const columns = table.columns.map(({ name, type }) => `"${name}" ${type.name}`);
      await client.query(`CREATE TABLE ${qualified(table)} (${columns})`);
      if (!table.annotations.static) continue;
      fixed[table.name] = [];
      for (let i = 0; i < 8; i++) fixed[table.name].push((await changes.next(table, '+')).row);
    }
    const machine = startM3(text, fixed);
    assert.deepEqual(
      machine.program.queries.map(({ name }) => name),
      Object.keys(expected),
    );
    const streams = tables.filter(({ name }) => !fixed[name]);
    const seen = new Set();
    for (let step = 0; step < (streams.length ? steps : 1); step++) {
      const table = changes.pick(streams);
      if (table) {
        const { sign, row } = await changes.next(table);
        machine.apply(sign, table.name, row);
      }
      for (const [name, sql] of Object.entries(expected)) {
        const rows = await rowsOf(client, sql);
        const wanted = entries(rows.map((row) => [JSON.stringify(row.slice(0, -1)), row.at(-1)]));
        assert.deepEqual(entries([...machine.read(name)]), wanted, `${name} at step ${step}`);
        if (wanted.size) seen.add(JSON.stringify([...wanted]));
      }
    }
    if (exact) machine.checkDeclarations();
    assert.ok(seen.size >= (streams.length ? 3 : 1), 'the result changes');
  }

  for (const [keys, select] of QUERIES) {
    test(select, async () => {
      const subject = await viewOf(select);
      const columns = subject.view.columns.map(({ name }) => name);
      const query = (value, sql = select) =>
        `SELECT ${[...columns.slice(0, keys), value]} FROM (${sql}) q`;
      const expected = Object.fromEntries(
        columns.slice(keys).map((name) => [`v_${name}`, query(name)]),
      );
      if (keys && !select.includes('count(*)')) {
        expected.v_rows = query('n', select.replace(' FROM', ', count(*) AS n FROM'));
      }
      await compare(subject.view, m3Of(subject), expected, { exact: !select.includes('/') });
    });
  }

  test('a view without aggregates is a map from its rows to their copies', async () => {
    const join = 'a, c FROM r JOIN s USING (b)';
    for (const [distinct, value] of [
      ['', 'count(*)'],
      ['DISTINCT', '1'],
    ]) {
      const subject = await viewOf(`SELECT ${distinct} ${join}`);
      const v_rows = `SELECT a, c, ${value} FROM (SELECT ${join}) q GROUP BY a, c`;
      await compare(subject.view, m3Of(subject), { v_rows });
    }
  });

  for (const name of ['rst_RT', 'housing_sum', 'retailer_sum', 'retailer_sum_INVENTORY']) {
    test(`F-IVM's ${name}, by its own order, the best one, and that one exported`, async (t) => {
      const path = sharedFile(t, `corpus/fivm/${name}.sql`);
      if (!path) return;
      const text = readFileSync(path, 'utf8');
      const subject = await resolved(text, undefined, 'fivm');
      const { summary } = complexityOf(subject.catalog, subject.view);
      assert.deepEqual([summary.scope, summary.acyclic, summary.fhtw], ['exact', true, '1']);
      const free = await resolved(text.replace(/IMPORT.*/, ''), undefined, 'fivm');
      const own = readFileSync(
        sharedFile(t, `corpus/fivm/${subject.view.view.orderFile.path}`),
        'utf8',
      );
      const expected = { test_sum: /SELECT.*/s.exec(text)[0] };
      await compare(subject.view, m3Of(subject, from(own)), expected, { steps: 120 });
      await compare(free.view, m3Of(free), expected, { steps: 120 });
      assert.equal(m3Of(subject, from(m3Of(free, { order: true }))), m3Of(free));
    });
  }
});

const STAR = `
  CREATE STREAM R(A int, B int) FROM FILE 'r.csv' LINE DELIMITED CSV;
  CREATE TABLE S(B int, C long) FROM FILE 's.csv' LINE DELIMITED CSV;
  CREATE TABLE T(C int, D string) FROM FILE 't.csv' LINE DELIMITED CSV;
  SELECT SUM(A * C) FROM R NATURAL JOIN S NATURAL JOIN T;`;
const importing = () => resolved(`IMPORT DTREE FROM FILE 'order.txt'; ${STAR}`, undefined, 'fivm');
const C_FIRST =
  '4 3\n0 C long -1 {} 0\n1 B int 0 {0} 0\n2 A int 1 {1} 0\n3 D string 0 {0} 1\nR 2 A,B\nS 1 B,C\nT 3 C,D\n';

test('the best order joins static tables beforehand, so that a change is one look-up', async () => {
  const { maps, triggers, ready, sources } = parseM3(m3Of(await resolved(STAR, undefined, 'fivm')));
  assert.deepEqual(
    maps.map(({ keys }) => keys),
    [['b'], []],
  );
  assert.deepEqual(
    [ready.length, ...triggers.map(({ statements }) => statements.length)],
    [1, 1, 1],
  );
  assert.deepEqual(
    sources.map(({ columns }) => columns.map(({ type }) => type).join()),
    ['int,int', 'int,long', 'int,string'],
  );
});

test('an imported order decides the maps, and is exported as it is', async () => {
  const { maps } = parseM3(m3Of(await importing(), from(C_FIRST)));
  assert.deepEqual(
    maps.map(({ keys }) => keys),
    [['b', 'c'], ['c'], []],
  );
  assert.equal(m3Of(await importing(), { order: true, ...from(C_FIRST) }), C_FIRST);
});

test('every exported order is a valid order file', async () => {
  for (const [, select] of QUERIES) {
    const read = readOrderFile('order.txt', m3Of(await viewOf(select), { order: true }));
    assert.equal(read.message, undefined, select);
  }
});

test('an order that is missing, broken or of another query is refused', async () => {
  const subject = await importing();
  assert.match(refusalOf(subject), /order\.txt cannot be read/);
  assert.match(
    refusalOf(subject, from(C_FIRST.replace('1 B int 0', '1 B int'))),
    /order\.txt, line 3/,
  );
  assert.match(refusalOf(subject, from(C_FIRST.replace('T 3', 'U 3'))), /lists U, which/);
  assert.match(
    refusalOf(subject, from(C_FIRST.replace('4 3', '4 2').replace('T 3 C,D', ''))),
    /does not list t/,
  );
});

test('what M3 would compute differently is refused by name', async () => {
  for (const [select, reason] of [
    ['SELECT max(a) FROM r', /max\(\)/],
    ['SELECT count(DISTINCT a) FROM r', /count\(DISTINCT\)/],
    ['SELECT count(*) FROM r LEFT JOIN s USING (b)', /LEFT JOIN/],
    ['SELECT sum(a / b) FROM r', /use of \//],
    ['SELECT sum(abs(a)) FROM r', /abs\(\)/],
    ['SELECT sum(w::int) FROM s', /cast to int4/],
    ['SELECT sum(a) + 1 AS more FROM r', /computed column more/],
    ['SELECT count(*) FROM r WHERE a IS NULL', /test for NULL/],
    ["SELECT count(*) FROM t WHERE tag < 'b'", /use of </],
    ["SELECT count(*) FROM t WHERE tag = 'it''s'", /constant it's/],
    ['SELECT count(*) FROM t WHERE day < current_date', /rows do not determine/],
    ['SELECT b, sum(a) FROM r GROUP BY b HAVING sum(a) > 1', /condition on computed/],
    ['SELECT a FROM r UNION ALL SELECT b FROM r', /UNION ALL/],
    ['SELECT 1 AS one', /without a table/],
    ['SELECT count(*) FROM nowhere', /could not be read/],
  ]) {
    assert.match(refusalOf(await viewOf(select)), reason, select);
  }
  assert.match(refusalOf(await viewOf('SELECT a FROM r'), { drop: true }), /option drop/);
});

test('several views share one program, in which awkward names stay apart', async () => {
  const { catalog } = await catalogOf(`
    CREATE TABLE "a b" ("Date" int, "date" int, "é;" int); CREATE TABLE a_b ("1" int);
    CREATE VIEW v AS SELECT sum("Date" * "date" * "é;" * "1") AS "x y" FROM "a b", a_b;
    CREATE VIEW "V" AS SELECT sum("1") AS x_y FROM a_b;`);
  const views = [...catalog.relations.values()].filter(({ kind }) => kind === 'view');
  const both = views.map((view) => resolveView(catalog, view));
  const machine = startM3(generateM3(catalog, both).sql);
  machine.apply('+', 'a_b', [2, 3, 5]);
  machine.apply('+', 'a_b_2', [7]);
  assert.deepEqual(
    ['v_x_y', 'V_x_y_2'].map((name) => machine.read(name).get('[]')),
    [210, 7],
  );
  assert.equal(generateM3(catalog, both, { order: true }).refused.length, 2);
});

test('a number that MySQL takes for a test counts once', async () => {
  const sql =
    'CREATE TABLE r (a int, b int); CREATE VIEW v AS SELECT sum(b) AS total FROM r WHERE a;';
  const machine = startM3(m3Of(await resolved(sql, undefined, 'mysql')));
  machine.apply('+', 'r', [5, 2]);
  machine.apply('+', 'r', [0, 3]);
  assert.equal(machine.read('v_total').get('[]'), 2);
});
