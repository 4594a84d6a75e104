import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CancellationTokenSource } from 'vscode-languageserver/node.js';
import { startServer } from '../support/lsp.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { DICE, TABLES, TOTALS } from '../support/sales.js';

/** The function claims to be immutable, and is not: stored rows fall behind it. */
const LIAR = `CREATE TABLE t (id int PRIMARY KEY);
CREATE FUNCTION moment(int) RETURNS text IMMUTABLE LANGUAGE internal AS 'timeofday';
CREATE VIEW liar AS SELECT id, moment(id) FROM t;`;

test('verify', async (t) => {
  const server = await startServer(t, {
    'a.sql': TABLES + TOTALS + DICE,
    'b/liar.sql': LIAR,
    'b/viewsmith.json': '{}',
  });
  const verify = (file, view, ...token) =>
    server.request(
      'viewsmith/verify',
      { uri: server.uri(file), view: `public.${view}`, workDoneToken: view },
      ...token,
    );

  await t.test('can be cancelled, and the server goes on', async () => {
    const source = new CancellationTokenSource();
    const running = verify('a.sql', 'dice', source.token);
    await server.until(() => server.last('$/progress'));
    source.cancel();
    await assert.rejects(running, { code: -32800 });
    assert.equal((await server.request('viewsmith/views', {})).length, 3);
  });

  await t.test('reports its progress, and passes', async () => {
    const { passed, text } = await verify('a.sql', 'totals');
    assert.ok(passed, text);
    const steps = server.heard.filter(({ params }) => params?.token === 'totals');
    assert.equal(steps[0].params.value.kind, 'begin');
    assert.ok(steps.some(({ params }) => params.value.percentage > 50));
  });

  await t.test('shows the statements that lead to a mismatch', async () => {
    const { passed, text } = await verify('b/liar.sql', 'liar');
    assert.equal(passed, false);
    assert.match(text, /FAILED.*To repeat it.*INSERT INTO/s);
  });
});

test(
  'a live database gets a report, and a failure hides the password',
  needsPostgres,
  async (t) => {
    const postgres = await startPostgres();
    t.after(() => postgres.stop());
    const url = await postgres.createDatabase();
    const client = await postgres.connect(url);
    await client.query(TABLES + TOTALS);
    const server = await startServer(t, {});

    const report = await server.request('viewsmith/database', { url });
    assert.ok(report.ok, report.reason);
    assert.match(report.html, /totals/);
    assert.match(report.file.text, /CREATE TABLE public\.sale/);

    const wrong = Object.assign(new URL(url), { pathname: '/absent', password: 'hunter2' });
    const { ok, reason } = await server.request('viewsmith/database', { url: wrong.href });
    assert.equal(ok, false);
    assert.match(reason, /absent/);
    assert.doesNotMatch(reason, /hunter2/);
  },
);
