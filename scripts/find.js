/** Finds the tests and benchmarks that a call asks for. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './paths.js';

/** The files under `folder` that end in `suffix`, and hold one of `words` if any are given. */
export function findFiles(folder, suffix, words) {
  const all = readdirSync(join(root, folder), { recursive: true })
    .filter((file) => file.endsWith(suffix))
    .map((file) => `${folder}/${file.replaceAll('\\', '/')}`)
    .sort();
  const unknown = words.find((word) => !all.some((file) => file.includes(word)));
  if (unknown !== undefined) {
    console.error(`Nothing matches "${unknown}". There are:\n  ${all.join('\n  ')}`);
    process.exit(2);
  }
  return all.filter((file) => words.length === 0 || words.some((word) => file.includes(word)));
}
