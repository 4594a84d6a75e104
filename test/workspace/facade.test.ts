import assert from 'node:assert/strict';
import { test } from 'node:test';
import { displayName, openWorkspace } from '../../analyzers/index.js';
import { assertFitsSchema } from '../support/json-schema.js';
import { TABLES, TOTALS, TOWNS } from '../support/sales.js';

const open = (text: string) => openWorkspace({ files: [{ path: 'a.sql', text }] });

test('an internal error in one view leaves every result of the others', async () => {
  const workspace = await open(TABLES + TOWNS + TOTALS);
  const views = workspace.views();
  const [towns] = views;
  Object.defineProperty(towns, 'query', {
    get() {
      throw new Error('a planted fault');
    },
  });

  const analysis = workspace.analysis();
  assertFitsSchema(analysis);
  const errors = analysis.diagnostics.filter(({ severity }) => severity === 'error');
  assert.deepEqual(
    errors.map(({ code, view, line }) => [code, view, line]),
    [['internal-error', 'public.towns', 9]],
  );
  assert.equal(analysis.views[0].complexity.acyclic, null);
  assert.match(analysis.views[0].complexity.reasons.acyclic, /a planted fault/);
  assert.deepEqual(analysis.views[1].keys, [['buyer_id']]);

  const { sql, refused } = workspace.generate(views);
  assert.match(sql, /totals_live/);
  assert.deepEqual(
    refused.map(({ view, refusals }) => [view.name, refusals[0].code]),
    [['towns', 'internal-error']],
  );

  const { text, failures } = await workspace.report(views, 'markdown');
  assert.equal(failures.length, 1);
  assert.match(text, /a planted fault/);
  assert.match(text, /totals/);
  assert.equal((await workspace.diagram(towns, 'hypergraph', 'dot')).ok, false);
});

test('views are found by the stored name, as SQL reads it, or in any case', async () => {
  const names = ['v', 's.v', '"Mixed"', 'mixed', '"a.b"', '"Only Upper"'];
  const workspace = await open(
    `CREATE SCHEMA s;${names.map((name) => `CREATE VIEW ${name} AS SELECT 1;`).join('')}`,
  );
  const find = (name) => workspace.findViews(name).map(displayName);
  assert.deepEqual(find('v'), ['public.v', 's.v']);
  assert.deepEqual(find('S.V'), ['s.v']);
  assert.deepEqual(find('Mixed'), ['public.Mixed']);
  assert.deepEqual(find('MIXED'), ['public.mixed']);
  assert.deepEqual(find('public."a.b"'), ['public.a.b']);
  assert.deepEqual(find('only upper'), ['public.Only Upper']);
  assert.deepEqual(find('s.mixed'), []);
});

test('a file waits for a later one that creates its tables', async () => {
  const indexes = { path: 'indexes.sql', text: 'CREATE UNIQUE INDEX ON buyer (town);' };
  const view = { path: 'a_view.sql', text: 'CREATE VIEW v AS SELECT town FROM buyer;' };
  const workspace = await openWorkspace({
    files: [view, indexes, { path: 'tables.sql', text: TABLES }],
  });
  assert.deepEqual(workspace.problems(), []);
  assert.deepEqual(workspace.analysis().views[0].keys, [['town']]);
});

test("another workspace's view is an error, not a wrong answer", async () => {
  const [first, second] = [await open(TABLES + TOTALS), await open(TABLES + TOTALS)];
  assert.throws(() => second.describe(first.views()[0]), /another workspace/);
});

test('the configuration sets severities by code, and a change to it takes effect', async () => {
  const inputWith = (severity: string) => ({
    files: [{ path: 'a.sql', text: TABLES + TOWNS }],
    config: {
      path: 'viewsmith.json',
      text: JSON.stringify({ severities: { 'may-have-duplicates': severity } }),
    },
  });
  const found = (workspace) =>
    workspace
      .diagnostics()
      .filter(({ code }) => code === 'may-have-duplicates')
      .map(({ severity }) => severity);
  const silent = await openWorkspace(inputWith('off'));
  assert.deepEqual(found(silent), []);
  assert.deepEqual(found(silent.update(inputWith('error'))), ['error']);
});
