/** Who may use the generated objects: the view's readers may read `_live`, and nobody gets more. */
import type { QualifiedName } from '../../catalog/model.js';
import { derivedName } from '../../plan/names.js';
import { isLogged } from '../../plan/policy/policy.js';
import { lines } from '../layout.js';
import { anonymousSql, loopSql, type Block, type Installation, type Stamped } from './objects.js';
import { comment, nameLiteral, regclass, stringLiteral } from './quote.js';

const ROLE = "CASE vs_grant.grantee WHEN 0 THEN 'PUBLIC' ELSE vs_grant.grantee::regrole::text END";

/** Takes back what default privileges gave on the relations that pass `test`. Needs `vs_grant`. */
export const revokeDefaultsSql = (test: string): string =>
  loopSql(
    lines(
      'FOR vs_grant IN SELECT DISTINCT c.oid::regclass AS name, a.grantee',
      'FROM pg_class AS c, aclexplode(c.relacl) AS a',
      `WHERE a.grantee <> c.relowner AND ${test}`,
    ),
    `EXECUTE format('REVOKE ALL ON %s FROM %s', vs_grant.name,\n  ${ROLE});`,
  );

/** Lets those who may read `from` read `to`. Needs `vs_grant`. */
export const copyReadersSql = (
  from: QualifiedName,
  to: QualifiedName[],
  privilege = 'SELECT ON',
): string =>
  loopSql(
    lines(
      'FOR vs_grant IN SELECT a.grantee',
      "FROM pg_class AS c, aclexplode(coalesce(c.relacl, acldefault('r', c.relowner))) AS a",
      `WHERE c.oid = ${regclass(from)} AND a.privilege_type = 'SELECT'`,
    ),
    lines(
      to.map(
        (name) =>
          `EXECUTE format('GRANT ${privilege} %s TO %s', ${nameLiteral(name)},\n  ${ROLE});`,
      ),
    ),
  );

/** Takes back what default privileges gave on the objects with this stamp, but for `kept`. */
export function withdrawalBlock({ stamp }: Stamped, kept?: QualifiedName): Block {
  const stamped = `SELECT objoid FROM pg_description WHERE description ^@ ${stringLiteral(stamp)}`;
  return {
    variables: ['vs_grant record;', `vs_objects oid[] := ARRAY(\n  ${stamped});`],
    body: lines(
      revokeDefaultsSql(`c.oid = ANY (vs_objects)${kept ? ` AND c.oid <> ${regclass(kept)}` : ''}`),
      loopSql(
        lines(
          'FOR vs_grant IN SELECT p.oid::regprocedure AS name, a.grantee',
          'FROM pg_proc AS p, aclexplode(p.proacl) AS a',
          'WHERE a.grantee NOT IN (0, p.proowner) AND p.oid = ANY (vs_objects)',
        ),
        `EXECUTE format('REVOKE ALL ON FUNCTION %s FROM %s', vs_grant.name,\n  ${ROLE});`,
      ),
    ),
  };
}

export function rightsSql(installation: Installation): string {
  const { plan, name } = installation;
  const live = derivedName(plan.view, 'live');
  const { variables, body } = withdrawalBlock(installation, live);
  const readable = [live, name('status'), name('definition')];
  if (isLogged(plan)) readable.push(derivedName(plan.view, 'lag'));
  return lines(
    comment(
      'Take back what default privileges gave, and let the readers of the view read its copy.',
    ),
    anonymousSql({ variables, body: lines(body, copyReadersSql(plan.view, readable)) }),
  );
}
