/** Runs other programs for the scripts, with their output shown as it comes. */
import { spawnSync } from 'node:child_process';
import { root } from './paths.js';

/** Returns whether the program succeeded. */
export function attempt(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`Cannot run ${program}: ${error.message}`);
  return status === 0;
}

export function run(program, args, options) {
  if (!attempt(program, args, options)) throw new Error(`Failed: ${program} ${args.join(' ')}`);
}

export const node = (args, options) => run(process.execPath, args, options);

// On Windows npm is a batch file, which only a shell starts.
export const npm = (args, options) =>
  run('npm', args, { shell: process.platform === 'win32', ...options });
