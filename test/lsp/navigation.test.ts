import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startServer } from '../support/lsp.js';
import { DICE, MIX, TABLES, TOTALS } from '../support/sales.js';

const ON_TOP = `CREATE VIEW best (who, spent) AS
WITH big AS (SELECT t.buyer_id, t.total * 2 AS twice FROM totals t)
SELECT upper(buyer.town), max(big.twice)
FROM big JOIN buyer ON buyer.id = big.buyer_id
GROUP BY upper(buyer.town);
CREATE VIEW pairs AS SELECT kind FROM item JOIN buyer USING (id);
`;
const ODD = `CREATE TABLE "<img src=x>" ("[a](command:b)" int PRIMARY KEY);
CREATE VIEW "**odd**" AS SELECT "[a](command:b)" FROM "<img src=x>";`;

test('hover, navigation and lenses', async (t) => {
  const files = {
    'tables.sql': TABLES,
    'views.sql': TOTALS + MIX + DICE,
    'top.sql': ON_TOP,
    'odd.sql': ODD,
  };
  const server = await startServer(t, files, {
    initializationOptions: { hasCommands: true },
    capabilities: { textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } } },
  });
  const hover = async (name, marked) =>
    (await server.at('textDocument/hover', name, marked))?.contents.value;
  const shown = (locations) =>
    locations.map(({ uri, range }) => {
      const name = uri.split('/').at(-1);
      return `${name}:${range.start.line + 1} ${server.textAt(name, range)}`;
    });
  const definition = async (name, marked) =>
    shown(await server.at('textDocument/definition', name, marked));
  const references = async (name, marked, includeDeclaration = false) =>
    shown(
      await server.at('textDocument/references', name, marked, { context: { includeDeclaration } }),
    );

  await t.test('each view has its cost and its actions above it', async () => {
    const textDocument = { uri: server.uri('views.sql') };
    const lenses = await server.request('textDocument/codeLens', { textDocument });
    const resolved = await Promise.all(
      lenses.map((lens) => (lens.command ? lens : server.request('codeLens/resolve', lens))),
    );
    const above = (line) =>
      resolved.filter(({ range }) => range.start.line === line).map(({ command }) => command.title);
    assert.deepEqual(above(0), ['O(1) per change', 'Generate triggers', 'Options…', 'Verify']);
    assert.equal(above(1)[0], 'O(N) per change');
    assert.match(above(5)[0], /no triggers$/);
  });

  await t.test('the ranking has the dearest view first, and follows an edit', async () => {
    const worstOf = async (name) =>
      (await server.request('viewsmith/ranking', {})).find(({ view }) => view === name).worst;
    const known = (await server.request('viewsmith/ranking', {})).flatMap((v) => v.worst ?? []);
    assert.deepEqual(known, known.toSorted().reverse());
    assert.equal(await worstOf('public.mix'), '1');
    await server.open(
      'tables.sql',
      TABLES.replace(/^(?=CREATE TABLE [bi])/gm, '-- viewsmith: static\n'),
    );
    assert.equal(await worstOf('public.mix'), '0');
    await server.close('tables.sql');
  });

  await t.test('a view shows its cost, key and strategy', async () => {
    const text = await hover('views.sql', 'VIEW to|tals');
    assert.match(text, /constant time.*Key: `\(buyer_id\)`.*strategy `delta`/s);
    assert.match(await hover('views.sql', 'VIEW d|ice'), /No triggers can be generated.*random/);
  });

  await t.test('a table reference shows the cost of a change, also at its alias', async () => {
    const text = await hover('views.sql', 'JOIN bu|yer b');
    assert.match(text, /Updating one `buyer` row.*Unique: `\(id\)`/s);
    assert.equal(await hover('views.sql', 'SELECT |b.town'), text);
    assert.match(await hover('tables.sql', 'TABLE it|em'), /Read by .*`mix`/);
  });

  await t.test('a column shows its type, keys and lineage through views', async () => {
    assert.match(await hover('views.sql', 's.buy|er_id'), /`int4`, never NULL.*`buyer.id`/s);
    assert.match(await hover('top.sql', 'm|ax('), /best.spent.*comes from `sale.amount`\./s);
    assert.match(await hover('top.sql', 't.buy|er_id'), /totals.buyer_id.*Key: `\(buyer_id\)`/s);
    assert.equal(await hover('views.sql', 'GRO|UP'), undefined);
  });

  await t.test('names stay text', async () => {
    for (const marked of ['VIEW "**o|dd', 'SELECT "[|a]', 'FROM "<i|mg']) {
      const outsideCode = (await hover('odd.sql', marked)).replace(/`[^`]*`/g, '');
      assert.doesNotMatch(outsideCode, /(?<!\\)(<img|\]\(|\*\*)/);
    }
  });

  await t.test('definitions lie across files, views, WITH tables and USING', async () => {
    assert.deepEqual(await definition('views.sql', 'FROM sa|le s'), ['tables.sql:3 sale']);
    assert.match((await definition('views.sql', 's.amo|unt')).join(), /^tables.sql:7 amount/);
    assert.deepEqual(await definition('top.sql', 't.to|tal'), ['views.sql:1 sum(amount) AS total']);
    assert.match((await definition('top.sql', 'FROM b|ig')).join(), /^top.sql:2 big/);
    assert.deepEqual(await definition('top.sql', 'big.tw|ice'), ['top.sql:2 t.total * 2']);
    assert.match(
      (await definition('top.sql', 'upper(buyer.t|own), ')).join(),
      /^tables.sql:1 town/,
    );
    assert.equal((await definition('top.sql', 'USING (i|d')).length, 2);
    assert.deepEqual(await definition('tables.sql', 'REFERENCES it|em'), ['tables.sql:2 item']);
  });

  await t.test('references are found in views and foreign keys', async () => {
    assert.deepEqual(await references('tables.sql', 'TABLE it|em', true), [
      'tables.sql:2 item',
      'tables.sql:6 item',
      'top.sql:6 item',
      'views.sql:4 item',
      'views.sql:6 item',
    ]);
    assert.deepEqual(await references('tables.sql', 'am|ount'), [
      'views.sql:1 amount',
      'views.sql:3 amount',
    ]);
  });

  await t.test('the outline and the workspace symbols', async () => {
    const textDocument = { uri: server.uri('views.sql') };
    const outline = await server.request('textDocument/documentSymbol', { textDocument });
    assert.deepEqual(
      outline.map(({ name, children }) => `${name} ${children.map((child) => child.name)}`),
      ['public.totals buyer_id,total', 'public.mix town,kind,total', 'public.dice id'],
    );
    const found = await server.request('workspace/symbol', { query: 'TTLS' });
    assert.deepEqual(shown(found.map(({ location }) => location)), ['views.sql:1 totals']);
  });

  await t.test('a setting hides the lenses', async () => {
    await server.configure({ codeLens: false });
    const textDocument = { uri: server.uri('views.sql') };
    assert.deepEqual(await server.request('textDocument/codeLens', { textDocument }), []);
  });
});
