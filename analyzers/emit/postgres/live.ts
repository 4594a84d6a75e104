/** What readers use: the `_live` view, and the functions that check and refresh it. */
import type { ValueType } from '../../algebra/model.js';
import { builtinName, isHashable } from '../../algebra/types.js';
import { columnsOf } from '../../algebra/walk.js';
import { displayName, type QualifiedName } from '../../catalog/model.js';
import { derivedName } from '../../plan/names.js';
import { distinctNames } from '../../support/names.js';
import { clause, indent, lines, paragraphs, parenthesised } from '../layout.js';
import { publicNames } from './names.js';
import {
  anonymousSql,
  functionSql,
  ifSql,
  raiseSql,
  stampSql,
  type Installation,
} from './objects.js';
import { querySql } from './query.js';
import { comment, identifier, nameLiteral, qualified, regclass, stringLiteral } from './quote.js';
import { revokeDefaultsSql } from './rights.js';

/** The user's own view, unless it reads a stale materialized view or reads `_live` itself. */
function truthOf({ plan, replace, name }: Installation): QualifiedName {
  const own = !replace && ![plan.view, ...plan.inlined].some(({ materialized }) => materialized);
  return own ? plan.view : name('definition');
}

const signatureSql = (relation: string) =>
  lines(
    "(SELECT string_agg(format('%I %s', attname, format_type(atttypid, atttypmod)), ', '",
    `  ORDER BY attnum) FROM pg_attribute WHERE attrelid = ${relation} AND attnum > 0)`,
  );

/** A view keeps the moment that such a constant meant in the time zone of its creation. */
const momentsSql = (views: QualifiedName[]) =>
  lines(
    `ARRAY(SELECT regexp_matches(pg_get_viewdef(id),\n  '''[^'']*''::timestamp with time zone', 'g')::text`,
    `  FROM unnest(ARRAY[${views.map(regclass).join(', ')}]) AS id)`,
  );

export function definitionSql(installation: Installation): string {
  const { plan, name, sql } = installation;
  const view = displayName(plan.view);
  const refuse = (message: string, hint: string) =>
    raiseSql('object_not_in_prerequisite_state', message, hint);
  const shared = plan.upstream.length > 0 && installation.replace;
  return lines(
    comment(`The definition of ${view} over base tables, as this script was generated from it.`),
    `CREATE VIEW ${sql('definition')}${barrierOf(installation)} AS`,
    `${querySql(plan.definition, { names: plan.columnNames })};`,
    stampSql(installation, 'VIEW', sql('definition')),
    anonymousSql({
      variables: [
        `vs_found text := ${signatureSql(regclass(plan.view))};`,
        `vs_expected text := ${signatureSql(regclass(name('definition')))};`,
      ],
      body: lines(
        ifSql(
          'vs_found <> vs_expected',
          refuse(
            `format('%s has the columns (%s), but this script was generated for (%s)',\n  ${stringLiteral(view)}, vs_found, vs_expected)`,
            'Generate the script again from the present schema.',
          ),
        ),
        !shared &&
          ifSql(
            `NOT ${momentsSql([name('definition')])}\n  <@ ${momentsSql([plan.view, ...plan.inlined])}`,
            refuse(
              stringLiteral(`a timestamp in ${view} means another moment in this session`),
              'Set TimeZone as it was when the view was created, and run the script again.',
            ),
          ),
      ),
    }),
  );
}

const barrierOf = ({ plan }: Installation): string =>
  [plan.view, ...plan.inlined].some(({ securityBarrier }) => securityBarrier)
    ? ' WITH (security_barrier)'
    : '';

function liveViewSql(installation: Installation): string {
  const { plan, sql } = installation;
  const { live } = publicNames(plan.view);
  const columns = plan.columnNames.map(identifier);
  const flag = identifier(distinctNames(plan.columnNames)('vs_stored'));
  const problem = `(SELECT problem FROM ${sql('status')})`;
  const sides = lines(
    `SELECT true AS ${flag}, * FROM ${sql('rows')}`,
    'UNION ALL',
    `SELECT false, * FROM ${sql('recompute')}(${problem})`,
  );
  const query = lines(
    clause('SELECT', columns),
    `FROM ${parenthesised(sides)} AS either`,
    `WHERE ${flag} = (${problem} IS NULL);`,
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

/** The value as text that is the same for all right answers. */
function comparableSql(
  column: string,
  type: ValueType,
  latitude: 'exact' | 'rounding' | 'order',
): string {
  const text = `${column}::text COLLATE "C"`;
  if (latitude === 'order')
    return `(SELECT string_agg(c, '' ORDER BY c) FROM string_to_table(${text}, NULL) AS c)`;
  if (latitude === 'exact') return column;
  const name = builtinName(type);
  if (name === 'float4') return `to_char(${column} + 0, '9.999EEEE')`;
  if (name === 'float8' || name === 'numeric') return `to_char(${column} + 0, '9.99999999EEEE')`;
  return isHashable(type) ? `hash_record_extended(ROW(${column}), 0)` : column;
}

function checkSql(installation: Installation): string {
  const { plan } = installation;
  const { latitude } = plan.summary;
  const names = publicNames(plan.view);
  const types = columnsOf(plan.definition).map(({ type }) => type);
  const columns = plan.columnNames.map((name) => `r.${identifier(name)}`);
  const compared = columns.flatMap((column, i) =>
    latitude.open.includes(i) ? [] : [comparableSql(column, types[i]!, latitude.columns[i]!)],
  );
  const side = (relation: string, weight: number) =>
    lines(
      `SELECT ${weight} AS weight,`,
      indent(`${clause('ROW(', compared).replace('( ', '(')})::text COLLATE "C" AS image,`),
      indent(`${clause('ROW(', columns).replace('( ', '(')})::text AS shown`),
      `FROM ${relation} AS r`,
    );
  return lines(
    comment(
      `The rows in which ${displayName(derivedName(plan.view, 'live'))} and the definition differ.`,
    ),
    functionSql(installation, {
      name: names.check,
      returns: 'TABLE (difference text, copies bigint, "row" text)',
      attributes: ['STABLE', 'SET extra_float_digits = 3'],
      open: true,
      body: lines(
        "RETURN QUERY SELECT CASE WHEN sum(weight) > 0 THEN 'extra' ELSE 'missing' END,",
        '  abs(sum(weight)), min(shown)',
        `FROM ${parenthesised(lines(side(names.live, 1), 'UNION ALL', side(qualified(truthOf(installation)), -1)))} AS all_rows`,
        'GROUP BY image HAVING sum(weight) <> 0;',
      ),
    }),
  );
}

const refreshSql = (installation: Installation): string =>
  lines(
    comment('Under the immediate policy nothing is ever pending.'),
    functionSql(installation, {
      name: publicNames(installation.plan.view).refresh,
      returns: 'void',
      attributes: [],
      open: true,
      body: 'NULL;',
    }),
  );

export const liveSql = (installation: Installation): string =>
  paragraphs(liveViewSql(installation), checkSql(installation), refreshSql(installation));
