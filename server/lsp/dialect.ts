/** Tells a file's dialect, and how viewsmith.json would say another. */
import { dirname, isAbsolute, join } from 'node:path';
import { CONFIG_NAME, type Schema, withDialect } from '../../analyzers/index.js';
import { isWithin } from './files.js';
import { pathOf } from './positions.js';
import type { Session } from './session.js';

/** A new configuration goes above all the schema's files, or it would split them. */
function configPathOf({ workspace, own }: Schema): string | undefined {
  if (workspace.input.config) return workspace.input.config.path;
  const paths = [...own].filter((path) => isAbsolute(path));
  if (!paths[0]) return undefined;
  let folder = dirname(paths[0]);
  while (!paths.every((path) => isWithin(folder, path)) && dirname(folder) !== folder) {
    folder = dirname(folder);
  }
  return join(folder, CONFIG_NAME);
}

export function serveDialect(session: Session): void {
  const { files } = session;
  session.onRequest('viewsmith/dialect', async ({ uri }) => {
    const schema = await session.schemaOf(uri);
    if (!schema) return null;
    const config = configPathOf(schema);
    return { dialect: schema.workspace.catalog.dialect, config: config && files.uriOf(config) };
  });

  session.onRequest('viewsmith/withDialect', async ({ config, dialect }) => {
    await files.settled();
    const text = withDialect(files.textOf(pathOf(config)) ?? '', dialect);
    if (text !== undefined) return { ok: true, text };
    return { ok: false, reason: `${CONFIG_NAME} is not a JSON object. Mend it first.` };
  });
}
