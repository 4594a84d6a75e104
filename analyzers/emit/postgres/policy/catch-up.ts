/**
 * Brings one view's stores up to date. The routines are right only if the tables show exactly the
 * changes that they are given. At READ COMMITTED a writer may commit in between, so there an attempt
 * is checked afterwards, and undone if one did. See docs/policies.md.
 */
import { tablesReadFor } from '../../../plan/policy/reads.js';
import { indent, lines, paragraphs, parenthesised } from '../../layout.js';
import {
  attemptSql,
  BUILTINS_ONLY,
  functionSql,
  ifSql,
  loopSql,
  pinnedSettings,
  type Installation,
} from '../objects.js';
import { comment, qualified, regclass } from '../quote.js';
import { hasFamily } from '../survey.js';
import { EXPRESSION_ERRORS, SNAPSHOT_IS_OLD } from '../triggers.js';
import { anyOf } from './backlog.js';
import { BY_INDEX } from './log.js';
import { pendingRowsSql, REFRESH_BATCH, windowOf, type Log } from './logs.js';
import { advanceLogsSql, applyOf, setFillingSql } from './stages.js';

const OVERTAKEN = "SQLSTATE 'VS001'";
const OPAQUE = "SQLSTATE 'VS002'";
const ATTEMPTS = 3;

/** Recomputing is cheaper once the pending rows outnumber a floor and this share of the tables' rows. */
const FLOOR = 1000;
const SHARE = 0.05;

const holdSql = (installation: Installation, logs: Log[]) =>
  lines(
    comment(
      'Keeps writers from committing until this transaction ends, unless that means waiting.',
    ),
    functionSql(installation, {
      name: installation.sql('hold'),
      returns: 'boolean',
      attributes: [BUILTINS_ONLY, "SET lock_timeout = '100ms'"],
      body: attemptSql(
        lines(
          logs.map((log) => `LOCK TABLE ${log.sql()} IN SHARE ROW EXCLUSIVE MODE;`),
          'RETURN true;',
        ),
        ['lock_not_available OR deadlock_detected', 'RETURN false;'],
      ),
    }),
  );

/** A table that was never analysed is judged by its size. */
function breakEvenSql({ sql }: Installation, logs: Log[]): string {
  const members = logs.map(({ table }) =>
    hasFamily(table) ? `${sql('relatives')}(${regclass(table)}, false)` : regclass(table),
  );
  return lines(
    `${FLOOR} + ${SHARE} * (SELECT coalesce(sum(greatest(reltuples, pg_relation_size(oid) / 200)), 0)`,
    `  FROM pg_class WHERE relkind = 'r' AND oid = ANY (${["'{}'::regclass[]", ...members].join('\n    || ')}))`,
  );
}

function takeSql(installation: Installation, logs: Log[]): string {
  const copies = logs.flatMap((log, i) =>
    log.sources.map((source, j) => {
      const rows = pendingRowsSql(source, windowOf(installation, i), REFRESH_BATCH);
      const insert = lines(`INSERT INTO ${qualified(source.pending.name)}`, rows);
      return `vs_taken${i + 1}_${j + 1} AS ${parenthesised(insert)}`;
    }),
  );
  const changed = logs.map((_, i) => `EXISTS (SELECT FROM ${windowOf(installation, i)})`);
  return lines(
    comment('Take the pending changes, and the snapshot that shows exactly those.'),
    copies.length > 0 && `WITH ${copies.join(', ')}`,
    'SELECT pg_current_snapshot(), opaque, ARRAY[',
    indent(changed.join(',\n')),
    `]::boolean[] INTO vs_snapshot, vs_opaque, vs_changed FROM ${installation.sql('backlog')};`,
  );
}

/** A later commit does harm only in a table that the routines have read. */
function overtakenSql(installation: Installation, logs: Log[]): string {
  const reads = logs.map(({ sources }) => tablesReadFor(installation.plan, sources));
  return anyOf(
    logs.map(({ table }, i) => {
      const readers = reads.flatMap((read, j) => (read.has(table) ? `vs_changed[${j + 1}]` : []));
      const isRead = ['vs_read_all', ...readers].join(' OR ');
      return `(${isRead}) AND EXISTS (SELECT FROM ${windowOf(installation, i)})`;
    }),
  );
}

function attemptsSql(installation: Installation, logs: Log[]): string {
  const { plan, sql } = installation;
  const attempt = paragraphs(
    `EXIT WHEN vs_attempt = ${ATTEMPTS} AND NOT ${sql('hold')}();`,
    takeSql(installation, logs),
    lines(
      ifSql('vs_opaque', `RAISE ${OPAQUE};`),
      advanceLogsSql(installation, logs),
      'vs_read_all := cardinality(array_positions(vs_changed, true)) > 1;',
      plan.stages.map(
        (stage) =>
          `vs_read_all := ${applyOf(installation, stage)}(${REFRESH_BATCH}) OR vs_read_all;`,
      ),
    ),
    lines(
      ifSql(
        `NOT ${SNAPSHOT_IS_OLD} AND (\n  ${overtakenSql(installation, logs)}\n)`,
        `RAISE ${OVERTAKEN};`,
      ),
      "vs_method := 'incremental';",
      'EXIT;',
    ),
  );
  return loopSql(
    `FOR vs_attempt IN 1..${ATTEMPTS}`,
    attemptSql(
      attempt,
      [OVERTAKEN, 'CONTINUE;'],
      [
        `${OPAQUE} OR ${EXPRESSION_ERRORS}`,
        lines(
          comment(
            'An expression may fail on an old row joined with a new one, and on no real row.',
          ),
          'EXIT;',
        ),
      ],
    ),
  );
}

export const trimLogsSql = (logs: Log[]): string[] =>
  logs.map((log) => `PERFORM ${log.sql('trim')}();`);

export function catchUpSql(installation: Installation, logs: Log[]): string {
  const { plan, sql } = installation;
  const isSound = `(SELECT problem IS NULL FROM ${sql('status')})`;
  // A partition that comes during a refresh and goes before the next would leave no other trace.
  const isSuspect = plan.tables.some(hasFamily) ? `NOT ${isSound}` : 'false';
  return paragraphs(
    holdSql(installation, logs),
    lines(
      comment(
        'Applies the pending changes, or recomputes. The caller has locked the progress row.',
      ),
      functionSql(installation, {
        name: sql('catch_up'),
        returns: 'void',
        attributes: [...pinnedSettings(plan), ...BY_INDEX],
        variables: [
          `vs_moment timestamptz := CASE WHEN ${SNAPSHOT_IS_OLD}\n  THEN now() ELSE clock_timestamp() END;`,
          "vs_method text := 'recomputed';",
          'vs_snapshot pg_snapshot;',
          'vs_changed boolean[];',
          'vs_opaque boolean;',
          'vs_read_all boolean;',
        ],
        body: paragraphs(
          setFillingSql(installation, 'off'),
          ifSql(
            isSound,
            ifSql(
              `(SELECT NOT lost AND changes <= ${breakEvenSql(installation, logs)}\n  FROM ${sql('backlog')})`,
              attemptsSql(installation, logs),
            ),
          ),
          lines(
            ifSql("vs_method = 'recomputed'", `PERFORM ${sql('refill')}();`),
            `UPDATE ${sql('progress')} SET refreshed_at = vs_moment, method = vs_method,`,
            `  rebuild_wanted = ${isSuspect} WHERE true;`,
            trimLogsSql(logs),
          ),
        ),
      }),
    ),
  );
}
