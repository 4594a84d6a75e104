/** A session in a database of its own on the user's MySQL or MariaDB server, dropped on closing. */
import { randomBytes } from 'node:crypto';
import type { Connection } from 'mysql2/promise';
import { reasonOf } from './connect.js';
import type { RowSession } from './row-session.js';
import { ConnectionError, StatementError, type Value } from './session.js';

/** The message never repeats the text, since a password could be anywhere in a malformed URL. */
function parseUrl(text: string): URL {
  const url = URL.parse(text.replace(/^mariadb:/, 'mysql:'));
  if (url?.protocol === 'mysql:' && url.host && !`${url.pathname}${url.hash}`.includes('@'))
    return url;
  throw new ConnectionError(
    'The database URL must look like mysql://USER:PASSWORD@HOST:PORT, with any special character of the password percent-encoded.',
  );
}

interface DriverError extends Error {
  errno?: number;
  sqlState?: string;
  fatal?: boolean;
}

async function connect(url: URL, database: string, multipleStatements = false) {
  const { createConnection } = await import('mysql2/promise');
  const target = new URL(url);
  target.pathname = `/${database}`;
  for (const option of ['database', 'multipleStatements']) target.searchParams.delete(option);
  try {
    const connection = await createConnection({
      uri: target.href,
      multipleStatements,
      connectTimeout: 15_000,
      charset: 'utf8mb4_general_ci',
      flags: ['-LOCAL_FILES', '-IGNORE_SPACE'],
      rowsAsArray: true,
      typeCast: (field) => field.string('utf8'),
    });
    // A lost connection also rejects the next query, which is where it is reported.
    connection.on('error', () => {});
    return connection;
  } catch (error) {
    throw new ConnectionError(`Cannot connect to ${url.host}: ${reasonOf(error)}.`);
  }
}

async function send(connection: Connection, sql: string): Promise<unknown> {
  try {
    return (await connection.query(sql))[0];
  } catch (error) {
    const { message, errno, sqlState, fatal } = error as DriverError;
    if (fatal || !sqlState) throw new ConnectionError(message);
    // MariaDB's notes name the triggers that were under way.
    const [notes] = await connection.query('SHOW WARNINGS').catch(() => [[]]);
    const where = (notes as Value[][]).filter(([level]) => level === 'Note').map((n) => n[2]);
    throw new StatementError({
      message,
      code: String(errno),
      where: where.join('\n') || undefined,
    });
  }
}

/** What would act outside the scratch database, whatever its names are. */
const OUTWARD =
  /\b(outfile|dumpfile|load_file|global|persist|persist_only|(data|index)\W+directory|engine\W*(federated|connect|spider|s3)|soname|execute|prepare|kill|grant|revoke|shutdown)\b|@@global/i;

/** Quotes and comments may stand between a database's name and its dot. */
const namesDatabase = (sql: string, database: string) =>
  new RegExp(
    `(?<![a-z_$])${database.replace(/[^\w]/g, '.+?')}["\`]?\\s*(\\.|/\\*|\\*/|#|--)`,
    'i',
  ).test(sql);

export async function openMysqlSession(urlText: string): Promise<RowSession> {
  const url = parseUrl(urlText);
  const database = `viewsmith_verify_${randomBytes(6).toString('hex')}`;
  const admin = await connect(url, '');
  const others: Connection[] = [];
  let closing: Promise<void> | undefined;
  const close = () =>
    (closing ??= (async () => {
      for (const connection of others) {
        await admin.query(`KILL ${connection.threadId}`).catch(() => {});
        connection.destroy();
      }
      try {
        await admin.query(`DROP DATABASE IF EXISTS ${database}`);
      } catch (error) {
        throw new ConnectionError(
          `Cannot drop the scratch database: ${reasonOf(error)}. Remove it with: DROP DATABASE ${database};`,
        );
      } finally {
        await admin.end().catch(() => {});
      }
    })());

  try {
    const foreign = ((await send(admin, 'SHOW DATABASES')) as string[][]).map(([name]) => name!);
    const [[version]] = (await send(admin, 'SELECT VERSION()')) as [[string]];
    await send(admin, `CREATE DATABASE ${database} CHARACTER SET utf8mb4`);
    others.push(await connect(url, database, true));
    others.push(await connect(url, database));
    const [main, single] = others as [Connection, Connection];
    await send(single, 'SET foreign_key_checks = 0');
    const product = /mariadb/i.test(version) ? 'MariaDB' : 'MySQL';
    return {
      name: `${product} ${version.split('-')[0]} at ${url.host}`,
      async run(statements) {
        if (statements.length === 0) return [];
        // With a second statement, the driver always gives a list of results.
        const results = await send(main, `${statements.join(';\n')};\nDO 0`);
        return (results as unknown[]).filter(Array.isArray) as Value[][][];
      },
      async define(sql) {
        const other = foreign.find((name) => namesDatabase(sql, name));
        const outward = OUTWARD.exec(sql.replace(/`[^`'"]*`|'[^'`"\\]*'/g, ' '))?.[0];
        if (other ?? outward) {
          const cause = other ? `names the database ${other}` : `holds ${outward!.toUpperCase()}`;
          throw new StatementError({ message: `not run, because it ${cause}` });
        }
        await send(single, sql);
      },
      close,
    };
  } catch (error) {
    await (others.length ? close() : close().catch(() => {}));
    if (error instanceof ConnectionError) throw error;
    throw new ConnectionError(`Cannot create a scratch database: ${reasonOf(error)}.`);
  }
}
