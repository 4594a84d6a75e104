/** The licence texts of the packages that the .vsix carries. */
import { readFileSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readJson, root } from '../paths.js';

/** Programs that a package holds compiled to WebAssembly, under a licence of their own. */
const COMPILED_IN = {
  'graphviz-wasm':
    'Holds Graphviz (Eclipse Public License 1.0; source at https://gitlab.com/graphviz/graphviz) and Expat (MIT).',
  'libpg-query':
    "Holds libpg_query (BSD-3-Clause; https://github.com/pganalyze/libpg_query) and PostgreSQL's parser (PostgreSQL License).",
  '@electric-sql/pglite':
    'Holds PostgreSQL (PostgreSQL License; https://www.postgresql.org/about/licence/).',
};

/** `files` are the paths of everything that was bundled or copied. */
export function noticesFor(files) {
  const folders = files.flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].map((folder) => noticeOf(resolve(root, folder))).sort();
  return ['Viewsmith includes the following software.', ...notices].join(`\n\n${'-'.repeat(78)}\n`);
}

function noticeOf(folder) {
  const { name, version, license } = readJson(folder, 'package.json');
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  if (!license && texts.length === 0) throw new Error(`${name} states no licence.`);
  const title = `${name} ${version}${license ? ` (${license})` : ''}`;
  return [title, COMPILED_IN[name], ...texts].filter(Boolean).join('\n\n');
}
