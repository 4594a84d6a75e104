/** Finds the files of a schema on disk. */
import { existsSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { CONFIG_NAME } from '../../analyzers/index.js';

export const isSqlFile = (path: string): boolean => /\.sql$/i.test(path);

/** Hidden entries and installed packages are no part of a schema. */
export const isSkipped = (name: string): boolean => name.startsWith('.') || name === 'node_modules';

/**
 * The wanted files below a folder, in no set order. Links are followed, each folder once.
 * `onError` hears of a folder that cannot be listed, and may throw.
 */
export async function filesBelow(
  folder: string,
  isWanted: (path: string) => boolean,
  onError: (path: string, error: unknown) => void,
): Promise<string[]> {
  const found: string[] = [];
  const seen = new Set<string>();
  const folders = [folder];
  const links: string[] = [];
  // Links go last, so that a folder which is also linked to keeps its own name.
  for (let next; (next = folders.pop() ?? links.shift()) !== undefined;) {
    try {
      const real = await realpath(next);
      if (seen.has(real)) continue;
      seen.add(real);
      for (const entry of await readdir(next, { withFileTypes: true })) {
        if (isSkipped(entry.name)) continue;
        const path = join(next, entry.name);
        const target = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
        if (target?.isDirectory()) (target === entry ? folders : links).push(path);
        else if (target?.isFile() && isWanted(path)) found.push(path);
      }
    } catch (error) {
      onError(next, error);
    }
  }
  return found;
}

/** The configuration file in a folder, or in the nearest one above it. */
export function configFor(folder: string): string | undefined {
  for (let at = resolve(folder); ; at = dirname(at)) {
    const path = join(at, CONFIG_NAME);
    if (existsSync(path)) return path;
    if (dirname(at) === at) return undefined;
  }
}
