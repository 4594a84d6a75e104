/** Reaches the PostgreSQL server that a URL names. No message repeats the URL or its password. */
import pg from 'pg';
import { ConnectionError } from './session.js';

/** The message never repeats the text, since a password could be anywhere in a malformed URL. */
export function parseUrl(text: string): URL {
  // `postgres://user@/db?host=…` is PostgreSQL's way to name a socket, but not a valid URL.
  const url = URL.parse(text) ?? URL.parse(text.replace(/@\/(?=.*[?&]host=)/, '@localhost/'));
  const stray = url && `${url.pathname || url.search}${url.hash}`.includes('@');
  if (url && /^postgres(ql)?:$/.test(url.protocol) && !stray) return url;
  throw new ConnectionError(
    'The database URL must look like postgres://USER:PASSWORD@HOST:PORT/DATABASE, with any special character of the password percent-encoded.',
  );
}

export const reasonOf = (error: unknown): string =>
  error instanceof Error ? error.message || String((error as { code?: string }).code) : `${error}`;

export async function connect(url: URL, applicationName: string): Promise<pg.Client> {
  let client: pg.Client | undefined;
  try {
    client = new pg.Client({
      connectionString: url.href,
      connectionTimeoutMillis: 15_000,
      // A server that has vanished sends nothing, so only a probe finds that out.
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      application_name: applicationName,
    });
    // A lost connection also rejects the next query, which is where it is reported.
    client.on('error', () => {});
    await client.connect();
    return client;
  } catch (error) {
    await client?.end().catch(() => {});
    throw new ConnectionError(`Cannot connect to ${url.host || 'the server'}: ${reasonOf(error)}.`);
  }
}
