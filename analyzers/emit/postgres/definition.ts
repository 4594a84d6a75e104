/** The view's definition as the script knows it, and the test that the database agrees. */
import { displayName, type QualifiedName } from '../../catalog/model.js';
import { policyOf } from '../../plan/policy/policy.js';
import { lines } from '../layout.js';
import { anonymousSql, ifSql, raiseSql, stampSql, type Installation } from './objects.js';
import { querySql } from './query.js';
import { comment, regclass, stringLiteral } from './quote.js';

/** The user's own view, unless it may read stale rows or reads `_live` itself. */
export function truthOf({ plan, replace, name }: Installation): QualifiedName {
  const own =
    !replace &&
    ![plan.view, ...plan.inlined].some(({ materialized }) => materialized) &&
    !plan.inlined.some((view) => policyOf(view) === 'snapshot');
  return own ? plan.view : name('definition');
}

export const signatureSql = (relation: string) =>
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
  // A view that has been replaced no longer shows its constants.
  const shared = installation.replace && plan.inlined.some(installation.isInstalled);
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

export const barrierOf = ({ plan }: Installation): string =>
  [plan.view, ...plan.inlined].some(({ securityBarrier }) => securityBarrier)
    ? ' WITH (security_barrier)'
    : '';
