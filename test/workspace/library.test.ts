import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { root } from '../support/built.js';

test('the package exports the functions that docs/library.md lists, and no other', async () => {
  const docs = readFileSync(join(root, 'docs/library.md'), 'utf8');
  const table = docs.slice(docs.indexOf('## Functions'), docs.indexOf('## Workspace'));
  const listed = [...table.matchAll(/^\| `(\w+)\(/gm)].map(([, name]) => name).sort();
  assert.deepEqual(listed, ['decode', 'displayName', 'openWorkspace']);
  assert.deepEqual(Object.keys(await import('viewsmith')), listed);
});

test("the package's other modules cannot be imported", async () => {
  await assert.rejects(import('viewsmith/dist/cli.js'), { code: 'ERR_PACKAGE_PATH_NOT_EXPORTED' });
});
