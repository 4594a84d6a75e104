import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { folderWith, root, writeFiles } from '../support/built.js';
import { freshEnvironment, skipWithout } from '../support/needs.js';
import { TABLES, TOTALS } from '../support/sales.js';

const skip = skipWithout('git');
const run = (cwd: string, program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd, env: freshEnvironment(), encoding: 'utf8', stdio: 'pipe' });

/** Packing builds anew, which must not happen under the tests that are using dist/. */
const copy = folderWith();
before(() => {
  if (skip) return;
  const files = run(
    root,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ).split('\0');
  for (const file of files.filter((each) => each && existsSync(join(root, each))))
    cpSync(join(root, file), join(copy, file));
  run(copy, 'git', 'init');
  run(copy, 'git', 'add', '.');
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  run(copy, 'git', ...settings.flatMap((each) => ['-c', each]), 'commit', '-m', 'Copy');
});

function installAndUse(source: string): string {
  const project = folderWith({
    'package.json': '{"private": true, "type": "module"}',
    'shop.sql': TABLES + TOTALS,
  });
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  const viewsmith = (...args) =>
    run(project, join(project, 'node_modules/.bin/viewsmith'), ...args);
  assert.deepEqual(JSON.parse(viewsmith('analyze', 'shop.sql', '--format', 'json')).views[0].keys, [
    ['buyer_id'],
  ]);
  assert.match(viewsmith('generate', 'shop.sql', '--view', 'totals'), /CREATE TRIGGER/);
  assert.match(viewsmith('diagram', 'shop.sql', '--view', 'totals'), /<svg/);
  return project;
}

test(
  'the packed package runs, and the example of docs/library.md type-checks and runs',
  { skip },
  () => {
    symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
    const tarball = run(copy, 'npm', 'pack').trim().split('\n').at(-1);
    const project = installAndUse(join(copy, tarball));

    const [, example] = /```js\n(.*?)```/s.exec(
      readFileSync(join(root, 'docs/library.md'), 'utf8'),
    );
    const misuse =
      '// @ts-expect-error The declarations know the formats.\n() => workspace.report([], "pdf");';
    writeFiles(project, { 'example.ts': example + misuse });
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    run(
      project,
      process.execPath,
      tsc,
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'example.ts',
    );
    const output = run(project, process.execPath, 'example.js');
    assert.match(output, /public\.spend \[ \[ 'customer' \] \]/);
    assert.match(output, /spend_live/);
  },
);

test('an install from a git URL builds itself, and runs', { skip }, () => {
  installAndUse(`git+${pathToFileURL(copy).href}`);
});
