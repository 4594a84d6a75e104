import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CancellationTokenSource } from 'vscode-languageserver/node.js';
import { has, startServer } from '../support/lsp.js';
import { MIX, TABLES, TOTALS } from '../support/sales.js';

const files = { 'tables.sql': TABLES, 'views.sql': TOTALS + MIX };

test("a view's report has its diagram, and follows an edit", async (t) => {
  const server = await startServer(t, files);
  const target = { uri: server.uri('views.sql'), view: 'public.mix' };
  const { html } = await server.request('viewsmith/report', target);
  assert.match(html, /<svg/);
  assert.match(html, /Content-Security-Policy/);
  assert.doesNotMatch(html, /totals/);

  await server.open('tables.sql');
  await server.diagnostics('tables.sql');
  server.heard.length = 0;
  await server.type(
    'tables.sql',
    TABLES,
    TABLES.replace(/CREATE TABLE (buyer|item)/g, '-- viewsmith: static\n$&'),
  );
  await server.until(() => server.heard.some(({ method }) => method === 'viewsmith/schemaChanged'));
  assert.notEqual((await server.request('viewsmith/report', target)).html, html);
});

test('the workspace report holds every view, and an unknown view has none', async (t) => {
  const server = await startServer(t, files);
  const { html } = await server.request('viewsmith/report', {});
  assert.match(html, /totals/);
  assert.match(html, /mix/);
  assert.equal(
    await server.request('viewsmith/report', { uri: server.uri('views.sql'), view: 'public.gone' }),
    null,
  );
});

test('a span leads back to its place', async (t) => {
  const server = await startServer(t, files);
  const start = TABLES.indexOf('item');
  const span = { file: `${server.folder}/tables.sql`, start, end: start + 4 };
  assert.deepEqual(await server.request('viewsmith/locate', span), {
    uri: server.uri('tables.sql'),
    range: server.rangeOf('tables.sql', 'item'),
  });
  assert.equal(
    await server.request('viewsmith/locate', { ...span, file: `${server.folder}/gone.sql` }),
    null,
  );
});

test('typing is answered during a long report, which can be cancelled', async (t) => {
  const many = Array.from({ length: 300 }, (_, n) => MIX.replace('mix', `mix_${n}`)).join('');
  const server = await startServer(t, { ...files, 'many.sql': many });
  await server.open('views.sql');
  const source = new CancellationTokenSource();
  const report = server.request('viewsmith/report', {}, source.token);
  const cancelled = assert.rejects(report, { code: -32800 });

  await server.type('views.sql', 'amount', 'nothing');
  await server.diagnostics('views.sql', has('unknown-column'));
  source.cancel();
  await cancelled;

  const target = { uri: server.uri('views.sql'), view: 'public.mix' };
  assert.match((await server.request('viewsmith/report', target)).html, /mix/);
});
