/** The built command line, for tests that run it as users do. */
import { execFileSync, spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { root } from '../../scripts/paths.js';

export { root };
export const cli = join(root, 'dist/cli.js');

const changedAt = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// `npm test` has built already. A test file that is run alone must not try yesterday's build.
const isStale = ['analyzers', 'server'].some((folder) =>
  readdirSync(join(root, folder), { recursive: true }).some(
    (file) => changedAt(join(root, folder, file)) > changedAt(cli),
  ),
);
if (isStale && !['test', 'bench'].includes(process.env.npm_lifecycle_event)) {
  const { bundle } = await import('../../scripts/build/bundle.js');
  await bundle(join(root, 'dist'));
}

export function viewsmith(args: string[], options = {}) {
  return spawnSync(process.execPath, [cli, ...args], {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    ...options,
  });
}

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

const folders: string[] = [];
process.once('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** A new folder outside the checkout, which is removed when the test process ends. */
export function folderWith(files: Record<string, string | Uint8Array> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'viewsmith-test-')));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

export function buildVsix(): string {
  const vsix = join(folderWith(), 'viewsmith.vsix');
  execFileSync(process.execPath, [join(root, 'scripts/build/vsix.js'), vsix], { stdio: 'pipe' });
  return vsix;
}
