/** Finds the public schemas and papers that are kept beside the repository, in `../shared`. */
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The file's path. Where it is absent, the test is skipped; or fails, if `CI` is set. */
export function sharedFile(t, relative: string): string | undefined {
  const path = fileURLToPath(new URL(`../../../shared/${relative}`, import.meta.url));
  if (existsSync(path)) return path;
  const message = `../shared/${relative} is not there`;
  if (process.env.CI) throw new Error(`${message}, and CI skips nothing`);
  t.skip(message);
  return undefined;
}
