/** A session in a database of its own on the user's PostgreSQL server, dropped on closing. */
import { randomBytes } from 'node:crypto';
import type pg from 'pg';
import { connect, parseUrl, reasonOf } from './connect.js';
import { ConnectionError, refusalOf, type Session, translated, type Value } from './session.js';

const OLDEST_VERSION = 15;

const APPLICATION = 'viewsmith verify';

/** Runs one statement from the database that the URL names, on a connection of its own. */
async function administer(url: URL, sql: string, purpose: string): Promise<void> {
  const client = await connect(url, APPLICATION);
  try {
    await client.query(sql);
  } catch (error) {
    throw new ConnectionError(`Cannot ${purpose}: ${reasonOf(error)}.`);
  } finally {
    await client.end();
  }
}

export async function openScratch(urlText: string): Promise<Session> {
  const url = parseUrl(urlText);
  const database = `viewsmith_verify_${randomBytes(6).toString('hex')}`;
  await administer(
    url,
    `CREATE DATABASE ${database} TEMPLATE template0`,
    'create a scratch database, which needs the CREATEDB right',
  );
  let client: pg.Client | undefined;
  let closing: Promise<void> | undefined;
  const close = () =>
    (closing ??= (async () => {
      await client?.end().catch(() => {});
      const drop = `DROP DATABASE IF EXISTS ${database} WITH (FORCE)`;
      await administer(url, drop, 'drop the scratch database').catch((error: Error) => {
        throw new ConnectionError(`${error.message} Remove it with: DROP DATABASE ${database};`);
      });
    })());

  try {
    const scratchUrl = new URL(url);
    scratchUrl.pathname = `/${database}`;
    client = await connect(scratchUrl, APPLICATION);
    const session = sessionOn(client, close);
    await confine(session, database);
    const version = (await session.run('SHOW server_version'))?.split(' ')[0];
    return { ...session, name: `PostgreSQL ${version} at ${url.host || 'its socket'}` };
  } catch (error) {
    await close();
    throw error instanceof ConnectionError
      ? error
      : new ConnectionError(`Cannot prepare the scratch database: ${reasonOf(error)}.`);
  }
}

function sessionOn(client: pg.Client, close: () => Promise<void>): Omit<Session, 'name'> {
  const warnings: string[] = [];
  client.on('notice', ({ severity, code, message }) => {
    if (severity === 'WARNING' || code?.startsWith('01')) warnings.push(message ?? '');
  });
  const send = async (text: string, queryMode?: 'extended'): Promise<Value> => {
    const query = { text, rowMode: 'array' as const, queryMode };
    const results = await client.query<Value[]>(query).catch((error: unknown) => {
      throw translated(error);
    });
    return [results].flat().at(-1)?.rows[0]?.[0] ?? null;
  };
  return {
    sealed: false,
    run: (sql) => send(sql),
    runSingle: async (sql) => void (await send(sql, 'extended')),
    takeWarnings: () => warnings.splice(0),
    close,
  };
}

/**
 * The schema's own functions and triggers will run. As `pg_database_owner` they have rights in the
 * scratch database alone, even if the URL names a superuser.
 */
async function confine(session: Pick<Session, 'run'>, database: string): Promise<void> {
  if ((await session.run('SELECT current_database()::text')) !== database) {
    throw new ConnectionError('The connection did not reach the scratch database. Is it pooled?');
  }
  if (Number(await session.run('SHOW server_version_num')) < OLDEST_VERSION * 10_000) {
    throw new ConnectionError(`The generated SQL needs PostgreSQL ${OLDEST_VERSION} or later.`);
  }
  // Both stop a recursive query that does not end. Only a superuser may set the first.
  const unlimited = await refusalOf(session.run(`SET temp_file_limit = '8MB'`));
  await session.run(`
    SET statement_timeout = '${unlimited ? 10 : 60}s';
    SET jit = off;
    SET synchronous_commit = off;
    GRANT ALL ON DATABASE ${database} TO pg_database_owner;
    SET ROLE pg_database_owner`);
}
