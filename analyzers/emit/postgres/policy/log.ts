/** A log's life: it comes with its first reader, loses the rows that all have applied, and goes with its last. */
import { displayName } from '../../../catalog/model.js';
import type { Plan } from '../../../plan/model.js';
import { indent, lines, paragraphs } from '../../layout.js';
import {
  anonymousSql,
  attemptSql,
  BUILTINS_ONLY,
  functionSql,
  ifSql,
  LOG_STAMP_PREFIX,
  loopSql,
  raiseSql,
  stampSql,
  type Installation,
} from '../objects.js';
import { comment, nameLiteral, stringLiteral } from '../quote.js';
import { withdrawalBlock } from '../rights.js';
import { appendSql, attachSql, shapeSql } from './capture.js';
import { columnsIn, IS_PENDING, logsOf, originSql, readerSql, type Log } from './logs.js';

/** A log is nearly empty when plans are made, and not when they are used again. */
export const BY_INDEX = ['SET enable_seqscan = off', 'SET jit = off'];

const tablesSql = (log: Log) =>
  lines(
    `CREATE TABLE ${log.sql()} (`,
    '  vs_xid xid8 DEFAULT pg_current_xact_id(), vs_at timestamptz DEFAULT statement_timestamp(),',
    indent(comment('Set by a refresh in the transaction that wrote the row.')),
    '  vs_turn integer,',
    indent(comment('1 for a new row, -1 for an old one, 0 where anything may have changed.')),
    '  vs_weight smallint',
    ') WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000);',
    `CREATE INDEX ON ${log.sql()} (vs_xid);`,
    comment(
      'A reader has applied the transactions in its snapshot, and that of its last refresh up to a turn.',
    ),
    `CREATE TABLE ${log.sql('readers')} (`,
    '  id regclass PRIMARY KEY, columns name[] NOT NULL,',
    '  seen pg_snapshot, own xid8, turn integer, at timestamptz, origin text',
    ') WITH (fillfactor = 20);',
    `ALTER TABLE ${log.sql()} REPLICA IDENTITY FULL;`,
    [log.sql(), log.sql('readers')].map((table) => stampSql(log, 'TABLE', table)),
  );

const advanceSql = (log: Log) =>
  lines(
    comment(
      "Notes that a reader has applied all in a snapshot, and this transaction's rows so far.",
    ),
    functionSql(log, {
      name: log.sql('advance'),
      parameters: 'regclass, pg_snapshot',
      returns: 'void',
      attributes: [BUILTINS_ONLY, ...BY_INDEX],
      variables: [
        'vs_own xid8 := pg_current_xact_id();',
        'vs_next integer := 1 + greatest(0,',
        `  (SELECT max(turn) FROM ${log.sql('readers')} WHERE own = vs_own),`,
        `  (SELECT max(vs_turn) FROM ${log.sql()} WHERE vs_xid = vs_own));`,
      ],
      body: lines(
        `UPDATE ${log.sql()} SET vs_turn = vs_next WHERE vs_xid = vs_own AND vs_turn IS NULL;`,
        `UPDATE ${log.sql('readers')}`,
        'SET seen = $2, own = vs_own, turn = vs_next, at = statement_timestamp(),',
        indent(`origin = ${originSql(log)}`),
        'WHERE id = $1;',
      ),
    }),
  );

function trimSql(log: Log): string {
  const remove = lines(
    'WITH reader AS MATERIALIZED (',
    `  SELECT * FROM ${log.sql('readers')} WHERE EXISTS (SELECT FROM pg_class WHERE oid = id)`,
    ')',
    `DELETE FROM ${log.sql()} AS entry`,
    'WHERE entry.vs_xid <= (SELECT min(greatest(pg_snapshot_xmax(seen), own)) FROM reader)',
    indent(`AND NOT EXISTS (SELECT FROM reader WHERE origin IS DISTINCT FROM ${originSql(log)})`),
    indent(`AND NOT EXISTS (SELECT FROM reader WHERE ${IS_PENDING});`),
  );
  const isAlone = `pg_try_advisory_xact_lock(${Number.parseInt(log.tag, 16)})`;
  return lines(
    comment(
      'Deletes the rows that every reader has applied. If another is at it, the next call will do.',
    ),
    functionSql(log, {
      name: log.sql('trim'),
      returns: 'void',
      // Only a plain index scan marks the entries of trimmed rows, so that the next one skips them.
      attributes: [BUILTINS_ONLY, ...BY_INDEX, 'SET enable_bitmapscan = off'],
      body: ifSql(isAlone, attemptSql(remove, ['serialization_failure', 'NULL;'])),
    }),
  );
}

function releaseSql(log: Log): string {
  const readers = log.sql('readers');
  const gone = 'NOT EXISTS (SELECT FROM pg_class WHERE oid = id)';
  const table = `to_regclass(${nameLiteral(log.table)})`;
  const functions = ['shape', 'attach', 'advance', 'trim', 'release'].map(log.sql);
  return lines(
    comment('Forgets the readers that are gone, and removes the log with the last of them.'),
    functionSql(log, {
      name: log.sql('release'),
      parameters: 'boolean',
      returns: 'void',
      attributes: ['SECURITY DEFINER', BUILTINS_ONLY],
      body: lines(
        ifSql(`NOT EXISTS (SELECT FROM ${readers} WHERE ${gone})`, 'RETURN;'),
        ifSql(
          `${table} IS NOT NULL`,
          `EXECUTE format('LOCK TABLE %s IN SHARE ROW EXCLUSIVE MODE', ${table});`,
        ),
        `DELETE FROM ${readers} WHERE ${gone};`,
        `IF EXISTS (SELECT FROM ${readers}) THEN`,
        `  PERFORM ${log.sql('shape')}($1);`,
        `  PERFORM ${log.sql('trim')}();`,
        'ELSE',
        `  DROP FUNCTION ${log.sql('append')} CASCADE; -- with its triggers`,
        `  DROP TABLE ${log.sql()}, ${readers};`,
        functions.map((name) => `  DROP FUNCTION ${name};`),
        'END IF;',
      ),
    }),
  );
}

/**
 * For the script that removes views, once their objects are gone. Needs `vs_object`. Anyone can write a
 * stamp, so only a function that runs with its own owner's rights is called. A dropped column counts
 * against a table's limit for ever, so a script that installs again does not `prune` the logs' columns.
 */
export const releaseLogsSql = ({ prune }: { prune: boolean }): string =>
  loopSql(
    lines(
      'FOR vs_object IN SELECT p.oid::regproc AS name',
      'FROM pg_proc AS p JOIN pg_description AS d ON (d.classoid, d.objoid) = (p.tableoid, p.oid)',
      `WHERE d.description ^@ '${LOG_STAMP_PREFIX}' AND p.proname LIKE '%log_release'`,
      "  AND p.prosecdef AND p.pronargs = 1 AND has_function_privilege(p.oid, 'EXECUTE')",
    ),
    `EXECUTE format('SELECT %s(${prune})', vs_object.name);`,
  );

function logSql(log: Log): string {
  const id = `to_regclass(${nameLiteral(log.name())})`;
  const foreign = raiseSql(
    'duplicate_table',
    `format('%s exists, and is no log of this release of Viewsmith', ${id})`,
    'Rename it, or remove the maintenance of the views that read it.',
  );
  return lines(
    comment(`==== The log of ${displayName(log.table)}, unless another view has it already ====`),
    anonymousSql({
      body: paragraphs(
        lines(
          ifSql(`obj_description(${id}, 'pg_class') = ${stringLiteral(log.stamp)}`, 'RETURN;'),
          ifSql(`${id} IS NOT NULL`, foreign),
        ),
        [tablesSql, appendSql, shapeSql, attachSql, advanceSql, trimSql, releaseSql].map((part) =>
          part(log),
        ),
      ),
    }),
    anonymousSql(withdrawalBlock(log)),
  );
}

/** Each log of these plans once. */
export const logsSql = (plans: Plan[]): string[] =>
  [...new Map(plans.flatMap(logsOf).map((log) => [log.tag, log])).values()].map(logSql);

/** Makes the view a reader of the log. Its first refresh attaches the triggers. */
export const enrolSql = (installation: Installation, log: Log): string =>
  anonymousSql({
    body: lines(
      `INSERT INTO ${log.sql('readers')} (id, columns)`,
      `VALUES (${readerSql(installation)}, ARRAY[${columnsIn(log).map(stringLiteral).join(', ')}]::name[]);`,
      `PERFORM ${log.sql('shape')}(false);`,
    ),
  });
