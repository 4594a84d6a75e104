/** Installs the dependencies when they are missing or differ from the lock file. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, readJson, root } from './paths.js';
import { npm } from './run.js';

export function ensureDependencies() {
  const { packages } = readJson(root, 'package-lock.json');
  const isInstalled = (name) => {
    const folder = `node_modules/${name}`;
    return (
      existsSync(join(root, folder, 'package.json')) &&
      readJson(root, folder, 'package.json').version === packages[folder]?.version
    );
  };
  if (Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }).every(isInstalled)) {
    return;
  }
  const command = existsSync(join(root, 'node_modules')) ? ['install', '--no-save'] : ['ci'];
  npm([...command, '--include=dev', '--no-audit', '--no-fund']);
}
