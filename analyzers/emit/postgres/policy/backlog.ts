/** What a logged view has yet to apply: by log, in sum, and as its readers may ask for it. */
import { displayName } from '../../../catalog/model.js';
import { derivedName } from '../../../plan/names.js';
import { clause, indent, lines, paragraphs } from '../../layout.js';
import { stampSql, type Installation } from '../objects.js';
import { comment, qualified, stringLiteral } from '../quote.js';
import { enrolSql } from './log.js';
import {
  columnsIn,
  IS_PENDING,
  loggedName,
  originSql,
  readerSql,
  windowOf,
  type Log,
} from './logs.js';

export const anyOf = (tests: string[]): string => tests.join('\n  OR ') || 'false';

export const stampedViewSql = (
  installation: Installation,
  note: string,
  name: string,
  query: string,
): string =>
  lines(comment(note), `CREATE VIEW ${name} AS`, `${query};`, stampSql(installation, 'VIEW', name));

function progressSql(installation: Installation): string {
  const progress = installation.sql('progress');
  return lines(
    comment('One row, which a refresh locks so that no other runs at the same time.'),
    `CREATE TABLE ${progress} (refreshed_at timestamptz, method text, rebuild_wanted boolean);`,
    `ALTER TABLE ${progress} REPLICA IDENTITY FULL;`,
    `INSERT INTO ${progress} DEFAULT VALUES;`,
    stampSql(installation, 'TABLE', progress),
  );
}

/**
 * A statement logs its rows only when it ends. If it also ran the last refresh, that refresh may have
 * seen them in the table already, and so they cannot be applied as a change.
 */
const MAYBE_SEEN = 'entry.vs_xid = reader.own AND entry.vs_at = reader.at';

const windowSql = (installation: Installation, log: Log, position: number) =>
  stampedViewSql(
    installation,
    `The pending changes to ${displayName(log.table)}. Only a recomputation can apply an opaque one.`,
    windowOf(installation, position),
    lines(
      clause('SELECT', [
        ...[...columnsIn(log).map(loggedName), 'vs_weight', 'vs_at'].map((c) => `entry.${c}`),
        `${log.opaque ? 'true' : `entry.vs_weight = 0 OR ${MAYBE_SEEN}`} AS vs_opaque`,
      ]),
      `FROM ${log.sql('readers')} AS reader`,
      `JOIN ${log.sql()} AS entry ON entry.vs_xid >= pg_snapshot_xmin(reader.seen)`,
      `WHERE reader.id = ${readerSql(installation)}`,
      indent(`AND ${IS_PENDING}`),
    ),
  );

function sumsSql(installation: Installation, logs: Log[]): string {
  const windows = logs.map((_, i) => windowOf(installation, i));
  const lost = logs.map(
    (log) =>
      `NOT EXISTS (SELECT FROM ${log.sql('readers')} WHERE id = ${readerSql(installation)}\n  AND origin = ${originSql(log)})`,
  );
  const column = (name: string, value: string) => `(${value}) AS ${name}`;
  return stampedViewSql(
    installation,
    'A view is lost if the logs cannot bring it up to date, as after a restore. A column costs only when it is read.',
    installation.sql('backlog'),
    clause('SELECT', [
      column(
        'lost',
        anyOf([`(SELECT rebuild_wanted FROM ${installation.sql('progress')})`, ...lost]),
      ),
      column('behind', anyOf(windows.map((window) => `EXISTS (SELECT FROM ${window})`))),
      column(
        'opaque',
        anyOf(windows.map((window) => `EXISTS (SELECT FROM ${window} WHERE vs_opaque)`)),
      ),
      column(
        'changes',
        ['0::bigint', ...windows.map((window) => `(SELECT count(*) FROM ${window})`)].join(
          '\n  + ',
        ),
      ),
      column(
        'oldest',
        `least(${['NULL::timestamptz', ...windows.map((window) => `(SELECT min(vs_at) FROM ${window})`)].join(',\n  ')})`,
      ),
    ]),
  );
}

function lagSql(installation: Installation): string {
  const { plan, sql } = installation;
  const { group, every } = plan.view.annotations;
  const constant = (text: string | undefined, type: string) =>
    `${text === undefined ? 'NULL' : stringLiteral(text)}::${type}`;
  return stampedViewSql(
    installation,
    'How old the stored rows are, and how much is pending.',
    qualified(derivedName(plan.view, 'lag')),
    lines(
      clause('SELECT', [
        `${constant(plan.summary.policy, 'text')} AS policy`,
        `${constant(group, 'text')} AS viewgroup`,
        `${constant(every, 'interval')} AS every`,
        'refreshed_at',
        'statement_timestamp() - refreshed_at AS age',
        'method',
        'CASE WHEN NOT lost THEN changes END AS pending',
        'CASE WHEN NOT lost THEN oldest END AS pending_since',
      ]),
      `FROM ${sql('progress')}, ${sql('backlog')}`,
    ),
  );
}

export const backlogSql = (installation: Installation, logs: Log[]): string =>
  paragraphs(
    progressSql(installation),
    logs.flatMap((log, i) => [enrolSql(installation, log), windowSql(installation, log, i)]),
    sumsSql(installation, logs),
    lagSql(installation),
  );
