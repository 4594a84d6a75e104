/**
 * Asks each deferred and snapshot view, again and again, to refresh itself if that is due. All that
 * matters is kept in the database, so any number of workers may run, and end at any moment.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { displayName, FORMAT_VERSION, qualified } from '../../analyzers/index.js';
import { connect, reasonOf } from '../database/connect.js';
import { ConnectionError, StatementError } from '../database/session.js';
import { ask } from './ask.js';
import { installedViews, type Installed } from './installed.js';

export interface WorkOptions {
  /** Milliseconds between two rounds. */
  interval: number;
  once: boolean;
  signal: AbortSignal;
  report(message: string): void;
}

const APPLICATION = 'viewsmith worker';
const LONGEST_RECONNECT = 5000;
const LONGEST_RETRY = 60_000;

/** A serialization failure or a deadlock: another refresh or a script was in the way. */
const isCollision = ({ code }: StatementError) => code === '40001' || code === '40P01';

/** The views whose last refresh failed, by name. Each is tried less and less often. */
type Failures = Map<string, { message: string; pause: number; retryAt: number }>;

async function tick(client: pg.Client, { tick, format }: Installed): Promise<boolean> {
  if (format > FORMAT_VERSION) {
    throw new StatementError({ message: 'its script is from a later release of Viewsmith' });
  }
  const call = `SELECT ${qualified(tick!)}() AS refreshed`;
  return (await ask<{ refreshed: boolean }>(client, call, 'READ WRITE'))[0]!.refreshed;
}

/** Returns how many views there are to refresh. */
async function round(client: pg.Client, failures: Failures, options: WorkOptions): Promise<number> {
  const views = (await installedViews(client)).filter((each) => each.tick);
  for (const installed of views) {
    const name = displayName(installed.view);
    const failure = failures.get(name);
    if (options.signal.aborted || (failure && Date.now() < failure.retryAt)) continue;
    try {
      const start = performance.now();
      const refreshed = await tick(client, installed);
      failures.delete(name);
      if (!refreshed) continue;
      options.report(`Refreshed ${name} in ${Math.round(performance.now() - start)} ms.`);
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      if (isCollision(error)) continue;
      const { message } = error;
      if (message !== failure?.message) options.report(`Cannot refresh ${name}: ${message}.`);
      const pause = Math.min(2 * (failure?.pause ?? Math.max(options.interval, 50)), LONGEST_RETRY);
      failures.set(name, { message, pause, retryAt: Date.now() + pause });
    }
  }
  return views.length;
}

const pause = (milliseconds: number, signal: AbortSignal) =>
  sleep(milliseconds, undefined, { signal }).catch(() => {});

/** Undefined if the signal came first. */
async function reconnect(url: URL, { signal, report }: WorkOptions) {
  let reported: string | undefined;
  for (let wait = 100; ; wait = Math.min(2 * wait, LONGEST_RECONNECT)) {
    await pause(wait, signal);
    if (signal.aborted) return undefined;
    try {
      const client = await connect(url, APPLICATION);
      report('Connected again.');
      return client;
    } catch (error) {
      if (reasonOf(error) !== reported) report(`${(reported = reasonOf(error))} Still trying.`);
    }
  }
}

/**
 * Returns whether every view could be refreshed when last tried. Only a failure of the first
 * connection is final, since that is most often a wrong URL.
 */
export async function work(url: URL, options: WorkOptions): Promise<boolean> {
  const { signal, report, once } = options;
  const failures: Failures = new Map();
  let client: pg.Client | undefined = await connect(url, APPLICATION);
  const close = () => client?.end().catch(() => {});
  signal.addEventListener('abort', () => void close());
  let known: number | undefined;
  try {
    while (client && !signal.aborted) {
      try {
        const count = await round(client, failures, options);
        if (count !== known) report(`Deferred and snapshot views found: ${(known = count)}.`);
        if (once) break;
        await pause(options.interval, signal);
      } catch (error) {
        if (signal.aborted) break;
        if (!(error instanceof ConnectionError || error instanceof StatementError)) throw error;
        const message = `Lost the connection to ${url.host || 'the server'}: ${error.message}.`;
        if (once) throw new ConnectionError(message);
        report(`${message} Reconnecting.`);
        await close();
        client = await reconnect(url, options);
      }
    }
  } finally {
    await close();
  }
  return failures.size === 0;
}
