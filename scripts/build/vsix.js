/** `npm run package [FILE]`: makes the .vsix, which needs nothing installed beside it. */
import { createVSIX } from '@vscode/vsce';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { manifest, root } from '../paths.js';
import { bundle } from './bundle.js';
import { noticesFor } from './notices.js';

/** These find their WASM and data files beside their modules, so they are copied whole. */
const WHOLE = ['@electric-sql/pglite', 'node-sqlite3-wasm'];
const folders = WHOLE.map((name) => `node_modules/${name}`);
const isNeededAtRunTime = (path) => !/\.(map|cjs|d\.c?ts|md)$/.test(path);
const CONTENTS = ['README.md', 'LICENSE', 'docs', 'examples', 'schemas', 'syntaxes'];

const packagePath = resolve(
  process.argv[2] ?? join(root, `${manifest.name}-${manifest.version}.vsix`),
);
const stage = mkdtempSync(join(tmpdir(), 'viewsmith-vsix-'));
const copy = (from, to, filter) =>
  cpSync(join(root, from), join(stage, to), { recursive: true, dereference: true, filter });

try {
  const bundled = await bundle(join(stage, 'dist'), { except: WHOLE });
  copy('node_modules/libpg-query/wasm/libpg-query.wasm', 'dist/libpg-query.wasm');
  for (const folder of folders) copy(folder, `dist/${folder}`, isNeededAtRunTime);
  for (const path of CONTENTS) copy(path, path);
  writeFileSync(join(stage, 'THIRD-PARTY-NOTICES.txt'), noticesFor([...bundled, ...folders]));

  const shipped = { ...manifest };
  for (const field of ['scripts', 'dependencies', 'devDependencies', 'files', 'exports', 'types']) {
    delete shipped[field];
  }
  writeFileSync(join(stage, 'package.json'), JSON.stringify(shipped, null, 2));
  writeFileSync(join(stage, '.vscodeignore'), '.vscodeignore\n');
  await createVSIX({
    cwd: stage,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
} finally {
  rmSync(stage, { recursive: true, force: true });
}
