/**
 * What fills a log: its columns, its trigger function and its triggers. Views come and go by separate
 * scripts, so the database works these out itself, from the readers that the log has at the time.
 */
import { displayName } from '../../../catalog/model.js';
import { NEW_ROWS, OLD_ROWS } from '../../../plan/model.js';
import { indent, lines, paragraphs } from '../../layout.js';
import { TRANSITIONS } from '../attach.js';
import { BUILTINS_ONLY, functionSql, ifSql, loopSql } from '../objects.js';
import { comment, dollarQuoted, nameLiteral, regclass, stringLiteral } from '../quote.js';
import { loggedNameSql, type Log } from './logs.js';

/** A row of weight 0 stands for a change whose rows are not known. */
const markSql = (log: string) => `INSERT INTO ${log} (vs_weight) VALUES (0);`;

/** For `format`: the log, its columns, and the table's columns in a new and in an old row. */
const APPEND = (() => {
  const insert = 'INSERT INTO %1$s (vs_weight%2$s)';
  const [added, removed] = ['SELECT 1%3$s', 'SELECT -1%4$s'];
  const [allAdded, allRemoved] = [
    `${added} FROM ${NEW_ROWS} AS new`,
    `${removed} FROM ${OLD_ROWS} AS old`,
  ];
  return lines(
    '#variable_conflict use_column',
    'BEGIN',
    "  IF TG_OP = 'INSERT' AND TG_NARGS = 0 THEN",
    `    ${insert} ${allAdded};`,
    "  ELSIF TG_OP = 'TRUNCATE' THEN",
    `    ${markSql('%1$s')}`,
    "  ELSIF TG_LEVEL = 'ROW' THEN",
    `    ${insert} ${removed} WHERE TG_OP <> 'INSERT'`,
    `    UNION ALL ${added} WHERE TG_OP <> 'DELETE';`,
    "  ELSIF TG_OP = 'DELETE' THEN",
    `    ${insert} ${allRemoved};`,
    '  ELSE',
    `    ${insert} ${allRemoved}`,
    `    UNION ALL ${allAdded};`,
    '  END IF;',
    '  RETURN NULL;',
    'END',
  );
})();

const APPEND_ATTRIBUTES = ['SECURITY DEFINER', BUILTINS_ONLY];

export const appendSql = (log: Log): string =>
  lines(
    comment('All that a writer runs. Its body is written anew whenever the columns change.'),
    functionSql(log, {
      name: log.sql('append'),
      returns: 'trigger',
      attributes: APPEND_ATTRIBUTES,
      body: lines(markSql(log.sql()), 'RETURN NULL;'),
    }),
  );

const tableVariable = ({ table }: Log) =>
  `vs_table regclass := to_regclass(${nameLiteral(table)});`;

/** A domain's constraints are left behind, since rows from before a column was added have NULL in it. */
const wantedColumnsSql = (log: Log) =>
  lines(
    `SELECT wanted.name, ${loggedNameSql('wanted.name')} AS logged,`,
    '  a.attcollation, (',
    '  WITH RECURSIVE chain (id, modifier) AS (',
    '    SELECT a.atttypid, a.atttypmod',
    '    UNION ALL SELECT t.typbasetype, t.typtypmod FROM chain JOIN pg_type AS t ON t.oid = id',
    "    WHERE t.typtype = 'd'",
    '  ) SELECT format_type(id, modifier) FROM chain JOIN pg_type AS t ON t.oid = id',
    "  WHERE t.typtype <> 'd') AS type",
    `FROM (SELECT DISTINCT unnest(columns) AS name FROM ${log.sql('readers')}) AS wanted`,
    'LEFT JOIN pg_attribute AS a ON a.attrelid = vs_table AND a.attname = wanted.name',
    'ORDER BY a.attnum',
  );

export function shapeSql(log: Log): string {
  const id = regclass(log.name());
  const eachColumn = lines(
    'vs_kept := vs_kept || vs_column.logged::text;',
    'vs_whole := vs_whole AND vs_column.type IS NOT NULL;',
    'CONTINUE WHEN vs_column.type IS NULL;',
    `PERFORM FROM pg_attribute WHERE attrelid = ${id} AND attname = vs_column.logged`,
    '  AND (format_type(atttypid, atttypmod), attcollation) = (vs_column.type, vs_column.attcollation);',
    ifSql(
      'NOT FOUND',
      lines(
        comment('This fails if a view still reads a column of that name and another type.'),
        "EXECUTE format('ALTER TABLE %s DROP IF EXISTS %2$I, ADD %2$I %3$s %4$s',",
        `  ${id}, vs_column.logged, vs_column.type,`,
        "  'COLLATE ' || nullif(vs_column.attcollation, 0)::regcollation);",
      ),
    ),
    "vs_targets := vs_targets || format(', %I', vs_column.logged);",
    "vs_new := vs_new || format(', new.%I', vs_column.name);",
    "vs_old := vs_old || format(', old.%I', vs_column.name);",
  );
  const create = `CREATE OR REPLACE FUNCTION %s() RETURNS trigger LANGUAGE plpgsql ${APPEND_ATTRIBUTES.join(' ')} AS %L`;
  return lines(
    comment(
      'Gives the log, and its trigger function, the columns that its readers need. If $1 is true, drops the others.',
    ),
    functionSql(log, {
      name: log.sql('shape'),
      parameters: 'boolean',
      returns: 'void',
      attributes: [BUILTINS_ONLY],
      variables: [
        tableVariable(log),
        'vs_column record;',
        "vs_kept text[] := '{vs_xid, vs_at, vs_turn, vs_weight}';",
        ...['targets', 'new', 'old'].map((name) => `vs_${name} text := '';`),
        'vs_whole boolean := true;',
        `vs_code text := ${dollarQuoted(APPEND, 'code')};`,
      ],
      body: paragraphs(
        loopSql(`FOR vs_column IN ${wantedColumnsSql(log)}`, eachColumn),
        loopSql(
          `FOR vs_column IN SELECT attname FROM pg_attribute WHERE attrelid = ${id}\n  AND attnum > 0 AND NOT attisdropped AND attname <> ALL (vs_kept) AND $1`,
          `EXECUTE format('ALTER TABLE %s DROP %I', ${id}, vs_column.attname);`,
        ),
        ifSql(
          'NOT vs_whole',
          lines(
            comment('A column that a reader needs was renamed, so every change must recompute.'),
            `vs_code := ${stringLiteral(`BEGIN ${markSql('%1$s')} RETURN NULL; END`)};`,
          ),
        ),
        lines(
          `EXECUTE format(${stringLiteral(create)},`,
          `  ${nameLiteral(log.name('append'))}, format(vs_code, ${id}, vs_targets, vs_new, vs_old));`,
        ),
      ),
    }),
  );
}

/**
 * A write that names a relative fires no statement trigger of the table itself. So in a family each
 * table that holds rows has a row trigger, which fires whichever table the statement names.
 */
export function attachSql(log: Log): string {
  const trigger = (suffix: string, events: string, each: string, when: string) =>
    `('vs_${log.tag}_log_${suffix}', '${events}',\n '${each}', ${when})`;
  const triggers = [
    ...Object.entries(TRANSITIONS).map(([operation, tables]) =>
      trigger(
        operation,
        operation.toUpperCase(),
        `REFERENCING ${tables} FOR EACH STATEMENT`,
        'vs_plain',
      ),
    ),
    trigger('row', 'INSERT OR UPDATE OR DELETE', 'FOR EACH ROW', 'NOT vs_plain'),
    trigger('truncate', 'TRUNCATE', 'FOR EACH STATEMENT', 'true'),
  ];
  const append = nameLiteral(log.name('append'));
  const differences = lines(
    'WITH RECURSIVE member (id) AS (',
    '  SELECT vs_table::oid',
    `  UNION SELECT inhrelid FROM pg_inherits JOIN member ON inhparent = id WHERE ${!log.only}`,
    '), wanted AS (',
    '  SELECT id, name::name, events, level FROM member JOIN pg_class AS c ON c.oid = id, (VALUES',
    indent(indent(triggers.join(',\n'))),
    "  ) AS kinds (name, events, level, needed) WHERE needed AND c.relkind = 'r'",
    '), present AS (',
    `  SELECT tgrelid AS id, tgname AS name FROM pg_trigger WHERE tgfoid = ${append}::regproc`,
    ')',
    'SELECT id::regclass AS carrier, name, events, level FROM wanted FULL JOIN present USING (id, name)',
    'WHERE wanted.id IS NULL OR present.id IS NULL ORDER BY id',
  );
  return lines(
    comment(`Puts the triggers on the tables that now hold the rows of ${displayName(log.table)}.`),
    functionSql(log, {
      name: log.sql('attach'),
      returns: 'void',
      attributes: [BUILTINS_ONLY, "SET lock_timeout = '5s'"],
      variables: [
        tableVariable(log),
        'vs_plain boolean := NOT EXISTS (SELECT FROM pg_inherits WHERE vs_table IN (inhrelid, inhparent));',
        'vs_trigger record;',
      ],
      body: lines(
        loopSql(
          `FOR vs_trigger IN ${differences}`,
          lines(
            'IF vs_trigger.events IS NULL THEN',
            "  EXECUTE format('DROP TRIGGER IF EXISTS %I ON %s', vs_trigger.name, vs_trigger.carrier);",
            'ELSE',
            "  EXECUTE format('CREATE OR REPLACE TRIGGER %I AFTER %s ON %s %s EXECUTE FUNCTION %s(%s)',",
            `    vs_trigger.name, vs_trigger.events, vs_trigger.carrier, vs_trigger.level, ${append},`,
            "    CASE WHEN NOT vs_plain THEN 'family' END);",
            "  EXECUTE format('COMMENT ON TRIGGER %I ON %s IS %L',",
            `    vs_trigger.name, vs_trigger.carrier, ${stringLiteral(log.stamp)});`,
            'END IF;',
          ),
        ),
        ifSql(
          'FOUND',
          lines(comment('Every reader may have missed rows until now.'), markSql(log.sql())),
        ),
      ),
    }),
  );
}
