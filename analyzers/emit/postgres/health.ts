/**
 * Whether the stored rows can be trusted. Some things happen without a trigger: a partition is
 * attached, a constraint dropped, the view redefined. Each read checks for them, and computes the
 * definition instead for as long as one holds.
 */
import { displayName } from '../../catalog/model.js';
import { internalName } from '../../plan/names.js';
import { indent, lines, paragraphs } from '../layout.js';
import { publicNames } from './names.js';
import {
  BUILTINS_ONLY,
  functionSql,
  ifSql,
  raiseSql,
  stampSql,
  type Installation,
} from './objects.js';
import { comment, qualified, stringLiteral } from './quote.js';
import { hasFamily, READ_ONLY, surveySql } from './survey.js';

/** A statement that takes the stored rows out of use. `reason` is an SQL expression. */
export const staleSql = ({ sql }: Installation, reason: string): string =>
  `PERFORM ${sql('set_aside')}(${reason});`;

/** The row of the last rebuild. */
export const builtSql = ({ sql }: Installation): string =>
  `(SELECT built FROM ${sql('state')} AS built WHERE built.problem IS NULL)`;

export const FAMILY_CHANGED = "'its partitions or child tables have changed'";

/** Whether the view was redefined between the states `built` and `now`. */
export const redefinedSql = ({ sql }: Installation, built: string, now: string): string =>
  `${built}.origin = ${now}.origin AND ${built}.rules <> ${now}.rules\n  AND ${built}.definitions <> ${sql('definitions')}()`;

function stateSql(installation: Installation): string {
  const state = installation.sql('state');
  return lines(
    comment('One row says what the last rebuild saw. Any further row says why a new one is due.'),
    `CREATE TABLE ${state} (`,
    '  problem text, settings text[], family regclass[],',
    indent(
      comment('The rest holds ids, which a restore or an upgrade changes along with the origin.'),
    ),
    '  origin text, constraints bigint[], rules text, definitions text',
    ');',
    `ALTER TABLE ${state} REPLICA IDENTITY FULL;`,
    stampSql(installation, 'TABLE', state),
  );
}

function statusSql(installation: Installation): string {
  const { plan, sql } = installation;
  const reasons = [
    `(SELECT min(problem) FROM ${sql('state')})`,
    ...plan.upstream.map(
      ({ view }) => `(SELECT problem FROM ${qualified(internalName(view, 'status'))})`,
    ),
    `${sql('doubt')}(${builtSql(installation)})`,
  ];
  const cases = [
    ['$1.origin IS NULL', "'it was built after this transaction began'"],
    ['vs_now.problem IS NOT NULL', 'vs_now.problem'],
    ['$1.family <> vs_now.family', FAMILY_CHANGED],
    [
      '$1.origin = vs_now.origin AND $1.constraints <> vs_now.constraints',
      "'a constraint was dropped and added again'",
    ],
    [redefinedSql(installation, '$1', 'vs_now'), "'its definition has changed'"],
    [
      '$1.settings <> vs_now.settings',
      `${stringLiteral(`it was built with ${plan.settings.join(', ')} set to `)} || $1.settings::text`,
    ],
  ].map(([test, reason]) => `WHEN ${test}\n  THEN ${reason}`);
  return paragraphs(
    functionSql(installation, {
      name: sql('doubt'),
      parameters: sql('state'),
      returns: 'text',
      attributes: READ_ONLY,
      open: true,
      variables: [`vs_now ${sql('state')} := ${sql('survey')}();`],
      body: `RETURN CASE\n${indent(lines(cases))}\nEND;`,
    }),
    lines(
      comment('Why reads do not use the stored rows. NULL while they do.'),
      `CREATE VIEW ${sql('status')} AS SELECT coalesce(\n${indent(reasons.join(',\n'))}\n) AS problem;`,
      stampSql(installation, 'VIEW', sql('status')),
    ),
    functionSql(installation, {
      name: publicNames(plan.view).healthy,
      returns: 'boolean',
      attributes: READ_ONLY,
      open: true,
      body: `RETURN (SELECT problem IS NULL FROM ${sql('status')});`,
    }),
  );
}

/** What the triggers call. */
export function writerChecksSql(installation: Installation): string {
  const { plan, sql } = installation;
  const name = displayName(plan.view);
  const check = (role: string, note: string, body: string, parameters?: string) =>
    lines(
      comment(note),
      functionSql(installation, {
        name: sql(role),
        parameters,
        returns: 'void',
        attributes: [BUILTINS_ONLY],
        body,
      }),
    );
  return paragraphs(
    check(
      'set_aside',
      'Takes the stored rows out of use until the next rebuild.',
      lines(
        `INSERT INTO ${sql('state')} (problem) SELECT $1`,
        `WHERE NOT EXISTS (SELECT FROM ${sql('state')} WHERE problem IS NOT NULL);`,
        ifSql(
          'FOUND',
          raiseSql(
            'WARNING',
            `${stringLiteral(`${name} is no longer maintained, because `)} || $1`,
            `Reads compute the definition until you run SELECT ${publicNames(plan.view).rebuild}().`,
          ),
        ),
      ),
      'text',
    ),
    check(
      'check_snapshot',
      'A snapshot from before the last rebuild does not show the rows that it stored.',
      lines(
        `PERFORM FROM ${sql('state')} WHERE problem IS NULL FOR KEY SHARE;`,
        ifSql(
          'NOT FOUND',
          raiseSql(
            'serialization_failure',
            stringLiteral(`${name} was rebuilt after this transaction began`),
            'Retry the transaction.',
          ),
        ),
      ),
    ),
    plan.tables.some(hasFamily) &&
      check(
        'check_family',
        'A write between attaching a partition and detaching it again would leave no other trace.',
        ifSql(
          `${sql('family')}() <> (${builtSql(installation)}).family`,
          staleSql(installation, FAMILY_CHANGED),
        ),
      ),
  );
}

export const healthSql = (installation: Installation): string =>
  paragraphs(stateSql(installation), surveySql(installation), statusSql(installation));
