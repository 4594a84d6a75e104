import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildVsix, folderWith } from '../support/built.js';
import { skipWithout } from '../support/needs.js';

test(
  'the .vsix is small, names its licences, and needs nothing beside it',
  { skip: skipWithout('unzip') },
  () => {
    const vsix = buildVsix();
    assert.ok(statSync(vsix).size < 15_000_000);
    const folder = folderWith();
    execFileSync('unzip', ['-q', vsix, '-d', folder]);
    const cwd = join(folder, 'extension');

    const notices = readFileSync(join(cwd, 'THIRD-PARTY-NOTICES.txt'), 'utf8');
    for (const name of [
      'libpg-query',
      'graphviz-wasm',
      '@electric-sql/pglite',
      'vscode-languageclient',
    ]) {
      assert.match(notices, new RegExp(`^${name} \\d`, 'm'));
    }

    // Each throws unless the exit status is 0.
    const viewsmith = (command, ...args) =>
      execFileSync(
        process.execPath,
        ['dist/cli.js', command, 'examples/shop', '--view=customer_spend', ...args],
        { cwd, encoding: 'utf8', stdio: 'pipe' },
      );
    assert.match(viewsmith('diagram'), /<svg/);
    assert.match(viewsmith('verify', '--steps=20'), /customer_spend/);
  },
);
