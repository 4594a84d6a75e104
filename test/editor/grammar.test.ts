import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { root } from '../../scripts/paths.js';

test('the grammar scopes annotations, and nothing that only looks like one', () => {
  const runner = createRequire(import.meta.url).resolve('vscode-tmgrammar-test/dist/unit.js');
  const args = [
    runner,
    '--grammar',
    'test/editor/grammar/sql.tmLanguage.json',
    join('test/editor/grammar', 'annotations.sql'),
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: root,
    encoding: 'utf8',
  });
  assert.equal(status, 0, stdout + stderr);
  assert.match(stdout, /run successfuly/);
});
