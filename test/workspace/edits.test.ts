import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { openWorkspace } from '../../analyzers/index.js';
import { DICE, MIX, TABLES, TOTALS, TOWNS } from '../support/sales.js';

const KINDS = 'CREATE VIEW kinds AS SELECT kind FROM item;\n';
const BIG = 'CREATE VIEW big AS SELECT buyer_id FROM totals WHERE total > 100;\n';
const SCHEMA = TABLES + TOTALS + BIG + KINDS;
const inputOf = (text: string) => ({ files: [{ path: 'a.sql', text }] });

async function analysedAgainAfter(edit: (text: string) => string) {
  const before = await openWorkspace(inputOf(SCHEMA));
  before.diagnostics();
  const after = before.update(inputOf(edit(SCHEMA)));
  return after
    .views()
    .filter((view) => !after.isDiagnosed(view))
    .map(({ name }) => name);
}

test('opening a workspace analyses no view', async () => {
  const workspace = await openWorkspace(inputOf(SCHEMA));
  const [totals] = workspace.views();
  workspace.diagnosticsOf(totals, { advice: false });
  assert.deepEqual(
    workspace.views().map((view) => workspace.isDiagnosed(view, { advice: false })),
    [true, false, false],
  );
  assert.equal(workspace.isDiagnosed(totals), false);
});

for (const [title, old, text, expected] of [
  ['lines added above everything', 'CREATE', '-- hello\n\nCREATE', []],
  [
    'an unrelated table',
    'CREATE VIEW totals',
    'CREATE TABLE other (a int);\nCREATE VIEW totals',
    [],
  ],
  ['a view that none reads', '> 100', '> 1000', ['big']],
  ['a view that another reads', 'sum(amount)', 'max(amount)', ['totals', 'big']],
  ['a column of a table', 'amount int', 'amount bigint', ['totals', 'big']],
  [
    'an annotation',
    'CREATE TABLE sale',
    '-- viewsmith: static\nCREATE TABLE sale',
    ['totals', 'big'],
  ],
  ['a later index', KINDS, `${KINDS}CREATE INDEX ON sale (buyer_id);`, ['totals', 'big']],
  [
    'a new child table',
    KINDS,
    `${KINDS}CREATE TABLE old_sale () INHERITS (sale);`,
    ['totals', 'big'],
  ],
]) {
  test(`after ${title}, only [${expected}] are analysed again`, async () => {
    assert.deepEqual(await analysedAgainAfter((schema) => schema.replace(old, text)), expected);
  });
}

test('after any edits, a workspace says what a fresh one says', async () => {
  const pieces = [
    '-- a comment\n',
    '-- viewsmith: static\n',
    ...TABLES.split(/(?<=;\n)/),
    'CREATE FUNCTION f(int) RETURNS int IMMUTABLE LANGUAGE sql RETURN 1;\n',
    '-- viewsmith: ignore may-have-duplicates\n',
    TOWNS,
    '\n\n',
    TOTALS,
    BIG,
    MIX,
    DICE,
    'CREATE VIEW called AS SELECT f(id) AS n, id FROM item;\n',
    'ALTER FUNCTION f(int) VOLATILE;\n',
    'CREATE VIEW broken AS SELECT FROM WHERE;\n',
    'CREATE UNIQUE INDEX ON buyer (town);\n',
    'CREATE INDEX ON sale (buyer_id);\n',
    'CREATE TABLE rare_item () INHERITS (item);\n',
    'ALTER TABLE sale RENAME amount TO price;\n',
    'ALTER TABLE buyer RENAME TO client;\n',
    'ALTER TABLE item DROP CONSTRAINT item_pkey CASCADE;\n',
  ];
  const toggles = fc.array(fc.nat(pieces.length - 1), { minLength: 4, maxLength: 8 });
  const property = fc.asyncProperty(toggles, fc.nat(pieces.length), async (steps, split) => {
    const present = pieces.map((_, index) => index < 15);
    const part = (path, from, to) => ({
      path,
      text: pieces.filter((_, at) => present[at] && at >= from && at < to).join(''),
    });
    const input = () => ({ files: [part('a.sql', 0, split), part('b.sql', split, Infinity)] });
    let workspace = await openWorkspace(input());
    workspace.analysis();
    for (const step of steps) {
      present[step] = !present[step];
      workspace = workspace.update(input());
      const fresh = await openWorkspace(input());
      assert.deepEqual(workspace.diagnostics(), fresh.diagnostics());
      assert.deepEqual(workspace.analysis(), fresh.analysis());
    }
    const fresh = await openWorkspace(input());
    assert.deepEqual(
      await workspace.report(workspace.views(), 'markdown'),
      await fresh.report(fresh.views(), 'markdown'),
    );
  });
  await fc.assert(property, { seed: 7, numRuns: 25 });
});
