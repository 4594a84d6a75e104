/** Removes what any release installed for some views, and nothing else. Objects are found by stamp. */
import type { QualifiedName } from '../../catalog/model.js';
import { derivedName, internalName } from '../../plan/names.js';
import { indent, lines, paragraphs } from '../layout.js';
import { anonymousSql, ifSql, loopSql, raiseSql, stampPrefix } from './objects.js';
import { releaseLogsSql } from './policy/log.js';
import { unscheduleSql } from './policy/schedule.js';
import { comment, nameLiteral, stringLiteral } from './quote.js';
import { copyViewSql } from './replace.js';

const PUT_BACK = ifSql(
  lines(
    'vs_view.original IS NOT NULL AND EXISTS (',
    '  SELECT FROM pg_rewrite AS r JOIN pg_depend AS d ON d.objid = r.oid',
    "  WHERE d.classid = 'pg_rewrite'::regclass AND r.ev_class = vs_view.own",
    '    AND d.refobjid = vs_view.live)',
  ),
  lines(
    comment('The view was replaced, so put the original back.'),
    "IF (SELECT relkind = 'm' FROM pg_class WHERE oid = vs_view.original) THEN",
    "  EXECUTE format('DROP VIEW %s; ALTER MATERIALIZED VIEW %s RENAME TO %I',",
    '    vs_view.own, vs_view.original, vs_view.name);',
    'ELSE',
    indent(`EXECUTE ${copyViewSql('vs_view.own', 'vs_view.original')};`),
    'END IF;',
  ),
);

const EMPTY_LIVE = ifSql(
  'vs_view.live IS NOT NULL',
  lines(
    ifSql(
      "NOT starts_with(coalesce(obj_description(vs_view.live, 'pg_class'), ''), vs_view.stamp)",
      raiseSql(
        'duplicate_table',
        "format('%s exists, and Viewsmith did not make it', vs_view.live)",
        'Rename it, or rename the view.',
      ),
    ),
    comment('Cut it loose from the stores. It keeps its grants and its dependents.'),
    "EXECUTE format('CREATE OR REPLACE VIEW %s AS SELECT %s WHERE false', vs_view.live, (",
    "  SELECT string_agg(format('NULL::%s %s AS %I', format_type(atttypid, atttypmod),",
    "    'COLLATE ' || nullif(attcollation, 0)::regcollation, attname), ', ' ORDER BY attnum)",
    '  FROM pg_attribute WHERE attrelid = vs_view.live AND attnum > 0));',
    'vs_kept := vs_kept || vs_view.live::oid;',
  ),
);

const AWAIT_REFRESH = ifSql(
  "obj_description(vs_view.progress, 'pg_class') ^@ vs_view.stamp",
  lines(
    comment('Let a running refresh end, and keep further ones out.'),
    "EXECUTE format('LOCK TABLE %s IN EXCLUSIVE MODE', vs_view.progress);",
  ),
);

const STAMPED = lines(
  'SELECT o.type, o.identity FROM pg_description AS d, pg_identify_object(d.classoid, d.objoid, 0) AS o',
  'WHERE d.description ^@ ANY (vs_stamps) AND d.objoid <> ALL (vs_kept) AND o.identity IS NOT NULL',
  'ORDER BY d.objoid DESC',
);

/** Nothing cascades: an object of the user's that depends on one of these stops the script. */
const DROP_ALL = loopSql(
  '',
  lines(
    'vs_blocked := NULL;',
    'vs_dropped := false;',
    loopSql(
      `FOR vs_object IN ${STAMPED}`,
      lines(
        'BEGIN',
        "  EXECUTE format('DROP %s IF EXISTS %s', vs_object.type, vs_object.identity);",
        '  vs_dropped := true;',
        'EXCEPTION WHEN dependent_objects_still_exist THEN',
        "  vs_blocked := coalesce(vs_blocked, format('DROP %s %s', vs_object.type, vs_object.identity));",
        'END;',
      ),
    ),
    'EXIT WHEN vs_blocked IS NULL;',
    ifSql(
      'NOT vs_dropped',
      lines(comment('This fails, and names what is in the way.'), 'EXECUTE vs_blocked;'),
    ),
  ),
);

export function removeSql(views: QualifiedName[], { keepLive }: { keepLive: boolean }): string {
  const rows = views.map((view) => {
    const relations = [
      view,
      derivedName(view, 'live'),
      internalName(view, 'original'),
      internalName(view, 'progress'),
    ];
    const ids = relations.map((name) => `to_regclass(${nameLiteral(name)})`);
    return `(${stringLiteral(stampPrefix(view))}, ${stringLiteral(view.name)},\n ${ids.join(',\n ')})`;
  });
  return anonymousSql({
    variables: [
      'vs_view record;',
      'vs_object record;',
      'vs_stamps text[];',
      "vs_kept oid[] := '{}';",
      'vs_blocked text;',
      'vs_dropped boolean;',
    ],
    body: paragraphs(
      loopSql(
        lines(
          'FOR vs_view IN SELECT * FROM (VALUES',
          indent(rows.join(',\n')),
          ') AS views (stamp, name, own, live, original, progress)',
        ),
        lines(
          'vs_stamps := vs_stamps || vs_view.stamp;',
          PUT_BACK,
          keepLive && EMPTY_LIVE,
          AWAIT_REFRESH,
        ),
      ),
      DROP_ALL,
      releaseLogsSql({ prune: !keepLive }),
      unscheduleSql(views),
    ),
  });
}
