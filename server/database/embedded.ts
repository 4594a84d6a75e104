/** A session on PGlite: PostgreSQL inside this process, in memory. */
import type { Extension } from '@electric-sql/pglite';
import { type Session, translated, type Value } from './session.js';

/** Those of `names` that PGlite ships. The others fail later, in their CREATE EXTENSION. */
async function contribModules(names: string[]): Promise<Record<string, Extension>> {
  const modules: Record<string, Extension> = {};
  for (const name of names) {
    const file = name.replaceAll('-', '_');
    if (!/^\w+$/.test(file)) continue;
    const specifier = `@electric-sql/pglite/contrib/${file}`;
    const found = (await import(specifier).catch(() => ({}))) as Record<string, Extension>;
    if (found[file]) modules[file] = found[file];
  }
  return modules;
}

export async function openEmbedded(extensions: string[]): Promise<Session> {
  const { PGlite } = await import('@electric-sql/pglite');
  const needed = extensions.includes('earthdistance') ? ['cube', ...extensions] : extensions;
  const database = await PGlite.create({ extensions: await contribModules(needed) });
  const warnings: string[] = [];
  const options = {
    rowMode: 'array' as const,
    onNotice(notice: { severity?: string; message?: string }) {
      if (notice.severity === 'WARNING') warnings.push(notice.message ?? '');
    },
  };
  const rethrow = (error: unknown): never => {
    throw translated(error);
  };
  const run = async (sql: string): Promise<Value> => {
    const results = await database.exec(sql, options).catch(rethrow);
    return (results.at(-1)?.rows[0] as Value[] | undefined)?.[0] ?? null;
  };
  // PGlite has no timers, so only this limit stops a recursive query that does not end.
  await run(`SET temp_file_limit = '8MB'`);
  let closing: Promise<void> | undefined;
  return {
    name: `embedded PostgreSQL ${await run('SHOW server_version')}`,
    sealed: true,
    run,
    runSingle: async (sql) => void (await database.query(sql, [], options).catch(rethrow)),
    takeWarnings: () => warnings.splice(0),
    close: () => (closing ??= database.close()),
  };
}
