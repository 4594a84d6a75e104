/** The `_live` view, which reads the stores while they hold the view's rows. */
import { displayName } from '../../catalog/model.js';
import { derivedName } from '../../plan/names.js';
import { distinctNames } from '../../support/names.js';
import { clause, indent, lines, paragraphs, parenthesised } from '../layout.js';
import { barrierOf, signatureSql, truthOf } from './definition.js';
import { publicNames } from './names.js';
import { anonymousSql, functionSql, ifSql, stampSql, type Installation } from './objects.js';
import { querySql } from './query.js';
import { comment, identifier, nameLiteral, qualified, regclass, stringLiteral } from './quote.js';
import { revokeDefaultsSql } from './rights.js';

/** Where a read goes instead of the stores while a condition holds. The first that holds counts. */
export interface Detour {
  when: string;
  rows: string;
}

export function liveSql(installation: Installation, detours: Detour[] = []): string {
  const { plan, sql } = installation;
  const { live } = publicNames(plan.view);
  const columns = plan.columnNames.map(identifier);
  const way = identifier(distinctNames(plan.columnNames)('vs_way'));
  const problem = `(SELECT problem FROM ${sql('status')})`;
  const ways = [
    { when: `${problem} IS NOT NULL`, rows: `${sql('recompute')}(${problem})` },
    ...detours,
  ];
  const sides = [
    `SELECT 0 AS ${way}, * FROM ${sql('rows')}`,
    ...ways.map(({ rows }, i) => `SELECT ${i + 1}, * FROM ${rows}`),
  ];
  const choice = ways.map(({ when }, i) => `WHEN ${when} THEN ${i + 1}`);
  const query = lines(
    clause('SELECT', columns),
    `FROM ${parenthesised(sides.join('\nUNION ALL\n'))} AS either`,
    `WHERE ${way} = (SELECT CASE`,
    indent(lines(choice)),
    'ELSE 0 END);',
  );
  const name = derivedName(plan.view, 'live');
  return paragraphs(
    lines(
      comment(`The rows of ${displayName(plan.view)}, from the stores.`),
      `CREATE VIEW ${sql('rows')} AS`,
      `${querySql(plan.live, { names: plan.columnNames })};`,
      stampSql(installation, 'VIEW', sql('rows')),
    ),
    functionSql(installation, {
      name: sql('recompute'),
      parameters: 'text',
      returns: `SETOF ${sql('definition')}`,
      attributes: ['STABLE PARALLEL RESTRICTED ROWS 10'],
      open: true,
      body: lines(
        `RAISE WARNING '% is computed from its definition, because %', ${stringLiteral(displayName(name))}, $1;`,
        `RETURN QUERY ${clause(
          'SELECT',
          columns.map((column) => `own.${column}`),
        )}`,
        `FROM ${qualified(truthOf(installation))} AS own;`,
      ),
    }),
    lines(
      comment(
        'The stored rows while they can be trusted, and else the definition. Only one side runs.',
      ),
      `CREATE VIEW ${sql('either')} AS`,
      query,
      stampSql(installation, 'VIEW', sql('either')),
    ),
    lines(
      comment(
        'A view from an earlier run keeps its grants and dependents, unless its columns change.',
      ),
      anonymousSql({
        variables: ['vs_grant record;'],
        body: ifSql(
          `${signatureSql(`to_regclass(${nameLiteral(name)})`)}\n  IS DISTINCT FROM ${signatureSql(regclass(installation.name('either')))}`,
          lines(
            `DROP VIEW IF EXISTS ${live};`,
            `CREATE VIEW ${live} AS TABLE ${sql('either')};`,
            revokeDefaultsSql(`c.oid = to_regclass(${nameLiteral(name)})`),
          ),
        ),
      }),
      `CREATE OR REPLACE VIEW ${live}${barrierOf(installation)} AS TABLE ${sql('either')};`,
      stampSql(installation, 'VIEW', live),
    ),
  );
}
