import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { manifest } from '../../scripts/paths.js';
import { cli, folderWith, viewsmith } from '../support/built.js';
import { TABLES, TOTALS, TOWNS } from '../support/sales.js';

const json = (cwd: string, ...paths: string[]) =>
  JSON.parse(viewsmith(['analyze', ...paths, '--format=json'], { cwd }).stdout);

test('a folder is read in natural order, once, without down migrations', () => {
  const folder = folderWith({
    '1_a.up.sql': 'CREATE TABLE t (a int PRIMARY KEY);',
    '1_a.down.sql': 'DROP TABLE t;',
    '2_b/up.sql': 'ALTER TABLE t RENAME a TO b;',
    '2_b/down.sql': 'ALTER TABLE t RENAME b TO a;',
    '10_c.SQL': 'CREATE VIEW v AS SELECT b FROM t;',
    'node_modules/x.sql': 'CREATE VIEW;',
    'notes.txt': 'CREATE VIEW;',
  });
  symlinkSync(folder, join(folder, 'loop'));
  const { views, diagnostics } = json(folder, '.', '10_c.SQL');
  assert.deepEqual(
    views.map(({ file, keys }) => [file, keys]),
    [['10_c.SQL', [['b']]]],
  );
  assert.deepEqual(
    diagnostics.filter(({ severity }) => severity === 'error'),
    [],
  );
});

test('viewsmith.json is found above the input, and its faults are diagnostics', () => {
  const policy = (config: string) =>
    json(folderWith({ 'viewsmith.json': config, 'db/a.sql': TABLES + TOTALS }), 'db/a.sql');
  assert.equal(
    policy('{"views": {"totals": {"policy": "deferred"}}}').views[0].maintenance.policy,
    'deferred',
  );
  const { views, diagnostics } = policy('{"views": ');
  assert.equal(views.length, 1);
  assert.deepEqual([diagnostics[0].file, diagnostics[0].code], ['viewsmith.json', 'bad-config']);
});

test('every encoding and line ending gives the same result', () => {
  const text = `${TABLES}${TOWNS}CREATE VIEW "café" AS SELECT '€' AS sign, nope FROM sale;\n`;
  const resultOf = (bytes) => json(folderWith({ 'a.sql': bytes }), 'a.sql');
  const expected = resultOf(text);
  assert.equal(expected.views[1].name, 'public.café');
  for (const bytes of [
    `\ufeff${text}`,
    Buffer.concat([Buffer.from(text), Buffer.from('-- na\xefve\n', 'latin1')]),
    text.replaceAll('\n', '\r\n'),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    Buffer.from(text.replace('€', '\x80'), 'latin1'),
  ]) {
    assert.deepEqual(resultOf(bytes), expected);
  }
});

test('a dump that is larger than the heap is streamed, and keeps its line numbers', () => {
  const rows = 100_000;
  const data = `1\t${"it's; ".repeat(170)}\n`.repeat(rows);
  const input = `${TABLES}COPY buyer (id, town) FROM stdin;\n${data}\\.\n${TOTALS}`;
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=80' };
  const { stdout, stderr } = viewsmith(['analyze', '-', '--format=json'], { input, env });
  assert.equal(stderr, '');
  assert.equal(JSON.parse(stdout).views[0].line, rows + 11);
});

test('a slow pipe gets all of the output, and a closed one is no error', () => {
  const input =
    TABLES + Array.from({ length: 120 }, (_, n) => TOTALS.replace('totals', `v${n}`)).join('');
  const piped = (reader: string) =>
    spawnSync(
      'bash',
      [
        '-o',
        'pipefail',
        '-c',
        `"$0" "$1" analyze - --format json | ${reader}`,
        process.execPath,
        cli,
      ],
      { input, encoding: 'utf8' },
    );
  const slow = piped('(read -r first; sleep 1; echo "$first"; cat)');
  assert.ok(slow.stdout.length > 1 << 16);
  assert.equal(JSON.parse(slow.stdout).views.length, 120);
  const closed = piped('head -n 1');
  assert.deepEqual([closed.status, closed.stdout, closed.stderr], [0, '{\n', '']);
});

test('help and version', () => {
  assert.equal(viewsmith(['--version']).stdout, `${manifest.version}\n`);
  const { stdout, status } = viewsmith(['--help']);
  assert.equal(status, 0);
  for (const name of ['analyze', 'generate', 'verify', 'report', 'diagram', 'lsp'])
    assert.match(stdout, new RegExp(`^  ${name} `, 'm'));
  assert.match(viewsmith(['generate', '-h']).stdout, /--policy immediate\|deferred\|snapshot/);
});

const cwd = folderWith({
  'a.sql': `${TABLES}${TOTALS}CREATE SCHEMA s; CREATE VIEW s.totals AS SELECT 1;`,
  'empty/notes.txt': '',
  'my.sql': 'CREATE TABLE `t` (id INT AUTO_INCREMENT) ENGINE=InnoDB;',
});
for (const [call, message] of [
  ['', /Usage:/],
  ['analyse a.sql', /no command "analyse"/],
  ['analyze', /Give a PATH/],
  ['analyze b.sql', /Cannot read b\.sql: there is no such file/],
  ['analyze my.sql --dialect postgres', /Cannot read my\.sql.*MySQL/],
  ['analyze empty', /holds no \.sql file/],
  ['analyze a.sql --formt json', /no option --formt/],
  ['analyze a.sql --format xml', /text\|json\|sarif, not "xml"/],
  ['analyze a.sql --view --format json', /--view needs a value/],
  ['analyze a.sql --view total', /no view "total".*public\.totals/],
  ['analyze a.sql --view totals', /may mean public\.totals, s\.totals/],
  ['generate a.sql', /either --view NAME or --all/],
  ['generate a.sql --all --view s.totals', /either --view NAME or --all/],
  ['generate a.sql --all --out a.sql', /one of the input files/],
  ['generate a.sql --view public.totals --out empty', /Cannot write empty: it is a folder/],
  ['report a.sql --out r.pdf', /FILE\.html or --out FILE\.md/],
  ['diagram a.sql', /exactly one --view/],
]) {
  test(`"viewsmith ${call}" is a wrong call`, () => {
    const { status, stdout, stderr } = viewsmith(call.split(' ').filter(Boolean), { cwd });
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, message);
  });
}
