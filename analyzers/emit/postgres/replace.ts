/** `--replace`: makes the user's own view read the stored rows, and keeps the original to put back. */
import { displayName } from '../../catalog/model.js';
import { lines } from '../layout.js';
import { publicNames } from './names.js';
import { anonymousSql, stampSql, type Installation } from './objects.js';
import { comment, identifier, nameLiteral, qualified, regclass } from './quote.js';
import { copyReadersSql, revokeDefaultsSql } from './rights.js';

/** An expression for the statement that gives `target` the query and options of the view `source`. */
export const copyViewSql = (target: string, source: string): string =>
  lines(
    `format('CREATE OR REPLACE VIEW %s %s AS %s', ${target},`,
    `  (SELECT 'WITH (' || array_to_string(reloptions, ', ') || ')' FROM pg_class WHERE oid = ${source}),`,
    `  pg_get_viewdef(${source}))`,
  );

export function keepOriginalSql(installation: Installation): string {
  const { view } = installation.plan;
  const original = installation.name('original');
  const note = comment(`Keep ${displayName(view)} as it is, to put it back when this is dropped.`);
  if (!view.materialized) {
    return lines(
      note,
      anonymousSql({ body: `EXECUTE ${copyViewSql(nameLiteral(original), regclass(view))};` }),
      stampSql(installation, 'VIEW', qualified(original)),
    );
  }
  return lines(
    note,
    `ALTER MATERIALIZED VIEW ${qualified(view)} RENAME TO ${identifier(original.name)};`,
    `CREATE VIEW ${qualified(view)} AS TABLE ${installation.sql('definition')};`,
    anonymousSql({
      variables: ['vs_grant record;'],
      body: lines(revokeDefaultsSql(`c.oid = ${regclass(view)}`), copyReadersSql(original, [view])),
    }),
  );
}

export function replaceSql({ plan: { view } }: Installation): string {
  const barrier = view.securityBarrier ? ' WITH (security_barrier)' : '';
  return `CREATE OR REPLACE VIEW ${qualified(view)}${barrier} AS TABLE ${publicNames(view).live};`;
}
