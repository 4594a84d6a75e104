import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { viewsmith } from '../support/built.js';
import { has, isClean, startServer } from '../support/lsp.js';
import { DICE, MIX, TABLES, TOTALS, TOWNS } from '../support/sales.js';

const GENERATE = 'Generate maintenance triggers';
const capabilities = {
  workspace: {
    applyEdit: true,
    workspaceEdit: { documentChanges: true, resourceOperations: ['create'] },
  },
  window: { showDocument: { support: true } },
};

async function generate(server, name, text) {
  const { command } = (await server.actions(name, text)).find(({ title }) => title === GENERATE);
  assert.ok(
    server.initialized.capabilities.executeCommandProvider.commands.includes(command.command),
  );
  return server.request('workspace/executeCommand', command);
}

async function applyFix(server, { edit }, names) {
  for (const name of names) {
    const before = server.textAt(name);
    const edits = edit.changes[server.uri(name)] ?? [];
    await server.type(
      name,
      before,
      TextDocument.applyEdits(TextDocument.create('', '', 0, before), edits),
    );
  }
}

test("a plain client gets the command line's script in a new file", async (t) => {
  const files = { 'a.sql': TABLES + TOTALS, 'public.totals.triggers.sql': '-- mine' };
  const server = await startServer(t, files, { capabilities });
  await server.open('a.sql');
  await generate(server, 'a.sql', 'sum(');

  const [create, fill] = server.last('workspace/applyEdit').edit.documentChanges;
  assert.deepEqual(create, { kind: 'create', uri: server.uri('public.totals.triggers.2.sql') });
  const script = fill.edits[0].newText;
  assert.match(script, /CREATE TRIGGER/);
  assert.equal(script, viewsmith(['generate', server.folder, '--view', 'totals']).stdout);
  assert.equal(server.last('window/showDocument').uri, create.uri);

  await server.open('public.totals.triggers.2.sql', script);
  assert.deepEqual(await server.diagnostics('public.totals.triggers.2.sql'), []);
  assert.equal((await server.request('viewsmith/views', {})).length, 1);
});

test('a client that cannot create files gets the script as the result', async (t) => {
  const server = await startServer(t, { 'a.sql': TABLES + TOTALS });
  assert.match((await generate(server, 'a.sql', 'sum(')).sql, /totals_live/);
  assert.equal(server.last('workspace/applyEdit'), undefined);
});

test('a refused view gives its reason and no file', async (t) => {
  const server = await startServer(t, { 'a.sql': TABLES + DICE }, { capabilities });
  assert.equal((await generate(server, 'a.sql', 'random')).ok, false);
  assert.match(server.last('window/showMessage').message, /random.*a\.sql:9/s);
  assert.equal(server.last('workspace/applyEdit'), undefined);
});

test('there is no action outside a view, and a wrong command is an error', async (t) => {
  const server = await startServer(t, { 'a.sql': TABLES + TOTALS });
  assert.deepEqual(await server.actions('a.sql', 'town'), []);
  await assert.rejects(
    server.request('workspace/executeCommand', { command: 'viewsmith.writeTriggers' }),
    { code: -32602 },
  );
});

test('a quick fix removes the diagnostic that offers it', async (t) => {
  const server = await startServer(t, { 'tables.sql': TABLES, 'a.sql': TOWNS });
  await server.open('a.sql');
  await server.diagnostics('a.sql', has('may-have-duplicates'));
  const actions = await server.actions('a.sql', TOWNS, ['quickfix']);
  assert.ok(actions.every(({ kind }) => kind === 'quickfix'));
  await applyFix(
    server,
    actions.find((each) => has('may-have-duplicates')(each.diagnostics)),
    ['a.sql'],
  );
  const after = await server.diagnostics('a.sql');
  assert.ok(isClean(after) && !has('may-have-duplicates')(after));
});

test("the worker's advice follows the quick diagnostics, and its fix edits another file", async (t) => {
  const server = await startServer(t, { 'tables.sql': TABLES, 'a.sql': MIX });
  await server.open('tables.sql');
  await server.open('a.sql');
  await server.diagnostics('a.sql', has('not-q-hierarchical'));
  await server.request('viewsmith/report', { uri: server.uri('a.sql'), view: 'public.mix' });
  const fix = (await server.actions('a.sql', MIX)).find(({ title }) => /static/.test(title));
  await applyFix(server, fix, ['tables.sql']);
  assert.match(server.textAt('tables.sql'), /-- viewsmith: static\nCREATE TABLE/);
  assert.ok(isClean(await server.diagnostics('tables.sql')));
});
