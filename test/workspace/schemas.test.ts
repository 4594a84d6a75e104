import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isDownMigration, naturalOrder, openSchemas } from '../../analyzers/index.js';

const T = (column: string) => `CREATE TABLE t (${column} int PRIMARY KEY);`;
const V = (column: string) => `CREATE VIEW v AS SELECT ${column} FROM t;`;
const filesOf = (texts) =>
  Object.entries(texts).map(([path, text]) => ({ file: { path, text }, apart: false }));

/** Each layout is a list of the schemas that its files should form. */
const LAYOUTS = {
  'a folder for each kind of object': [
    { 'indexes/t.sql': 'CREATE INDEX ON t (a);', 'reports/v.sql': V('a'), 'tables/t.sql': T('a') },
  ],
  'two applications, whose first files do not clash': [
    { 'a/1.sql': T('a'), 'a/2.sql': V('a') },
    {
      'b/1.sql': 'CREATE TABLE u (x int);',
      'b/2.sql': T('b'),
      'b/3.sql': V('b, (SELECT max(x) FROM u)'),
    },
  ],
  'a dump beside its migrations': [
    {
      'db/migrate/1/up.sql': T('a'),
      'db/migrate/2/up.sql': V('a'),
      'db/migrate/3/up.sql': `DROP VIEW v; DROP TABLE t; ${T('b')} ${V('b')}`,
      'db/migrate/10/up.sql': 'CREATE OR REPLACE VIEW v AS SELECT b, 1 AS one FROM t;',
    },
    { 'db/structure.sql': T('b') + V('b') },
  ],
  'scripts that each start afresh': [
    { 'one.sql': `DROP TABLE IF EXISTS t CASCADE; ${T('a')} ${V('a')}` },
    { 'two.sql': `DROP TABLE IF EXISTS t CASCADE; ${T('b')} ${V('b')}` },
  ],
  'pairs of files in one folder': [
    { 'x_tables.sql': T('a'), 'x_views.sql': V('a') },
    { 'y_tables.sql': T('b'), 'y_views.sql': V('b') },
  ],
  'a copy of a view in a scratch file': [
    { 'schema.sql': T('a') + V('a') },
    { 'try.sql': V('a + 1') },
  ],
  'a script that drops everything': [
    { 'schema.sql': T('a'), 'views.sql': V('a') },
    { 'teardown.sql': 'DROP TABLE t CASCADE;' },
  ],
  'a table that is renamed and made again': [
    {
      '1.sql': T('a'),
      '2.sql': 'ALTER TABLE t RENAME TO old;',
      '3.sql': 'CREATE TABLE t (b int);' + V('b'),
    },
  ],
};

for (const [title, expected] of Object.entries(LAYOUTS)) {
  test(title, async () => {
    const schemas = (await openSchemas())(filesOf(Object.assign({}, ...expected)).reverse());
    assert.deepEqual(
      schemas.map(({ own }) => [...own]),
      expected.map(Object.keys),
    );
    for (const { workspace, own } of schemas) {
      const found = [...own].flatMap((path) => workspace.diagnosticsIn(path));
      assert.deepEqual(
        found.filter((d) => d.severity === 'error' || /^unknown-/.test(d.code)),
        [],
      );
    }
    assert.ok(schemas.some(({ workspace }) => workspace.views().length > 0));
  });
}

test('an edit in one schema leaves the other as it is', async () => {
  const read = await openSchemas();
  const before = read(filesOf({ 'a.sql': T('a'), 'b.sql': T('b') }));
  const after = read(filesOf({ 'a.sql': T('a'), 'b.sql': T('c') }));
  assert.equal(after[0].workspace, before[0].workspace);
  assert.notEqual(after[1].workspace, before[1].workspace);
});

test('natural order', () => {
  for (const sorted of [
    ['1.sql', '1_more.sql', '2_b.sql', '010_a.sql', 'A.sql', 'b.sql'],
    ['V1__a.sql', 'V1_1__a.sql', 'V1.2__a.sql', 'V1.10__a.sql', 'V2__a.sql', 'R__views.sql'],
    ['9/up.sql', '20240101120000000001/up.sql', '20240101120000000002/a.sql'],
  ]) {
    assert.deepEqual(sorted.toReversed().sort(naturalOrder), sorted);
  }
});

test('down migrations', () => {
  const down = [
    '1/down.sql',
    '1_a.down.sql',
    'U2__a.sql',
    '3.undo.a.sql',
    'revert/a.sql',
    '4-a-down.sql',
  ];
  const up = [
    '1/up.sql',
    'markdown.sql',
    '5_scale_down.sql',
    '4-a-up.sql',
    'downloads/a.sql',
    'Users.sql',
  ];
  const all = [...down, ...up];
  assert.deepEqual(
    all.filter((path) => isDownMigration(path, (p) => all.includes(p))),
    down,
  );
});
