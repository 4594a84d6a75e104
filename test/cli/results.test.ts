import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { PGlite } from '@electric-sql/pglite';
import { folderWith, viewsmith } from '../support/built.js';
import { DICE, MIX, TABLES, TOTALS } from '../support/sales.js';

const cwd = folderWith({ 'a.sql': TABLES + TOTALS + MIX + DICE });
const run = (call: string) => viewsmith(call.split(' '), { cwd });
const read = (name: string) => readFileSync(join(cwd, name), 'utf8');

test('generate --all writes what it can and names the rest; --drop takes it away', async (t) => {
  const { stdout, stderr, status } = run('generate a.sql --all');
  assert.equal(status, 1);
  assert.match(stderr, /No triggers for public\.dice:\n.*random/);

  const database = new PGlite();
  t.after(() => database.close());
  const objects = async () =>
    (
      await database.query(
        'SELECT relname FROM pg_class UNION SELECT proname FROM pg_proc ORDER BY 1',
      )
    ).rows;
  await database.exec(read('a.sql'));
  const before = await objects();
  await database.exec(stdout);
  await database.exec(`INSERT INTO buyer VALUES (1, 'x'); INSERT INTO item VALUES (1, 'y');
    INSERT INTO sale VALUES (1, 1, 1, 5), (2, 1, 1, 7)`);
  assert.deepEqual((await database.query('TABLE totals_live')).rows, [{ buyer_id: 1, total: 12 }]);
  assert.deepEqual((await database.query('TABLE mix_live')).rows, [
    { town: 'x', kind: 'y', total: 12 },
  ]);

  await database.exec(run('generate a.sql --all --drop').stdout);
  assert.deepEqual(await objects(), before);
});

test('a refused view leaves no file', () => {
  assert.equal(run('generate a.sql --view dice --out dice.sql').status, 1);
  assert.ok(!existsSync(join(cwd, 'dice.sql')));
});

test('a script in the folder is not taken for a part of the schema, and may be written again', () => {
  const call = 'generate . --view totals --replace --out out/totals.sql';
  assert.equal(run(call).status, 0);
  const first = read('out/totals.sql');
  const { status, stdout } = run(call);
  assert.deepEqual([status, stdout], [0, '']);
  assert.equal(read('out/totals.sql'), first);
});

test('report writes HTML that needs no other file, or Markdown', () => {
  assert.equal(run('report a.sql --out all.html').status, 0);
  assert.match(read('all.html'), /<svg/);
  assert.doesNotMatch(read('all.html'), /(src|href)="http/);
  assert.equal(run('report a.sql --view mix --out mix.md').status, 0);
  assert.match(read('mix.md'), /^# .*mix/);
});

test('diagram draws each kind', () => {
  const kinds = ['hypergraph', 'decomposition', 'variable-order', 'view-tree', 'dependencies'];
  const drawn = kinds.map(
    (kind) => run(`diagram a.sql --view mix --kind ${kind} --format dot`).stdout,
  );
  for (const dot of drawn) assert.match(dot, /^(di)?graph /);
  assert.equal(new Set(drawn).size, kinds.length);
  assert.match(run('diagram a.sql --view mix').stdout, /<svg.*buyer/s);
});
