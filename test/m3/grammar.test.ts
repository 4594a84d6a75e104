import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { root } from '../../scripts/paths.js';

// The runner takes the grammars from package.json, so this tests the manifest too.
for (const fixture of ['query.fivm', 'program.m3']) {
  test(`the shipped grammars scope ${fixture}`, () => {
    const runner = createRequire(import.meta.url).resolve('vscode-tmgrammar-test/dist/unit.js');
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [runner, `test/m3/grammar/${fixture}`],
      { cwd: root, encoding: 'utf8' },
    );
    assert.equal(status, 0, stdout + stderr);
    assert.match(stdout, /run successfuly/);
  });
}
