/** Reads a live PostgreSQL database's schema and statistics, in one read-only transaction. */
import type { SourceFile, Statistics } from '../../analyzers/index.js';
import { connect, parseUrl, reasonOf } from '../database/connect.js';
import { ConnectionError } from '../database/session.js';
import { DEFINITIONS } from './definitions.js';
import { STATISTICS, type StatisticsRow, statisticsOf } from './statistics.js';
import { VIEWS, type ViewRow, viewStatements } from './views.js';

export interface LiveDatabase {
  /** For people. Never holds a password. */
  name: string;
  /** The schema as statements. Its path is only a name. */
  file: SourceFile;
  statistics: Statistics;
}

/** With an empty search path every name is printed with its schema, and no user's function is called. */
const BEGIN = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
SET LOCAL search_path = ''; SET LOCAL standard_conforming_strings = on;
SET LOCAL quote_all_identifiers = off; SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres;
SET LOCAL lock_timeout = '15s'; SET LOCAL jit = off`;

/** Throws a `ConnectionError`, whose message is safe to show, or else the signal's reason. */
export async function readDatabase(
  urlText: string,
  { signal }: { signal?: AbortSignal } = {},
): Promise<LiveDatabase> {
  const client = await connect(parseUrl(urlText), 'viewsmith analyze');
  const name = `${client.host}:${client.port}/${client.database}`;
  const close = () => client.end().catch(() => {});
  signal?.addEventListener('abort', close);
  try {
    signal?.throwIfAborted();
    await client.query(BEGIN);
    const statements: string[] = [];
    for (const text of DEFINITIONS) {
      const { rows } = await client.query<[string]>({ text, rowMode: 'array' });
      for (const [statement] of rows) statements.push(statement);
    }
    const views = viewStatements((await client.query<ViewRow>(VIEWS)).rows);
    const statistics = (await client.query<StatisticsRow>(STATISTICS)).rows.map(statisticsOf);
    const text = [...statements, ...views].map((statement) => `${statement};\n`).join('\n');
    return { name, file: { path: `<${client.database}>`, text }, statistics };
  } catch (error) {
    signal?.throwIfAborted();
    throw new ConnectionError(`Cannot read the catalog of ${name}: ${reasonOf(error)}.`);
  } finally {
    signal?.removeEventListener('abort', close);
    await close();
  }
}
