/** What a subscriber needs before it can maintain views: their tables, their enums, and themselves. */
import {
  displayName,
  type Catalog,
  type QualifiedName,
  type Table,
  type TableColumn,
} from '../../../catalog/model.js';
import type { Replica } from '../../../plan/auxiliary/replica.js';
import type { Plan } from '../../../plan/model.js';
import { indent, lines, paragraphs } from '../../layout.js';
import { typeSql } from '../expression.js';
import { anonymousSql, ifSql, loopSql, searchPathSql } from '../objects.js';
import { querySql } from '../query.js';
import {
  comment,
  dollarQuoted,
  identifier,
  nameLiteral,
  qualified,
  stringLiteral,
} from '../quote.js';
import { shapeOf } from './names.js';
import { DROP_FIRST, refuseSql } from './publisher.js';

const stampPrefix = (tag: string) => `viewsmith replica ${tag} shape `;

const missing = (name: QualifiedName) => `to_regclass(${nameLiteral(name)}) IS NULL`;

const stampOn = (name: QualifiedName) =>
  `coalesce(obj_description(to_regclass(${nameLiteral(name)}), 'pg_class'), '')`;

function columnSql({ collations }: Catalog, { name, type, collation, notNull }: TableColumn) {
  const own = collations.find((each) => displayName(each) === collation);
  const collate = collation && `COLLATE ${own ? qualified(own) : identifier(collation)}`;
  return [identifier(name), typeSql(type), collate, notNull && 'NOT NULL']
    .filter(Boolean)
    .join(' ');
}

function tableSql(catalog: Catalog, table: Table, stamp: string, guard: string): string {
  const name = qualified(table);
  const parts = (index: Table['indexes'][number]) =>
    index.parts.map((part) => identifier(part as string)).join(', ');
  const items = [
    ...table.columns.map((column) => columnSql(catalog, column)),
    ...table.indexes.filter(({ primary }) => primary).map((key) => `PRIMARY KEY (${parts(key)})`),
  ];
  return ifSql(
    missing(table),
    lines(
      `CREATE TABLE ${name} (\n${indent(items.join(',\n'))}\n);`,
      table.indexes
        .filter(({ primary }) => !primary)
        .map((index) => `CREATE INDEX ON ${name} USING ${index.method} (${parts(index)});`),
      `COMMENT ON TABLE ${name} IS ${stamp};`,
      `CREATE TRIGGER vs_read_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON ${name}`,
      `  FOR EACH STATEMENT EXECUTE FUNCTION ${guard}();`,
    ),
  );
}

const READ_ONLY = lines(
  'BEGIN',
  "  RAISE insufficient_privilege USING MESSAGE = pg_catalog.format('%I is a copy of a table on another server', TG_TABLE_NAME),",
  "    HINT = 'Write to it there.';",
  'END',
);

const viewSql = ({ view, definition, columnNames }: Plan, stamp: string) =>
  lines(
    `CREATE OR REPLACE VIEW ${qualified(view)}${view.securityBarrier ? ' WITH (security_barrier)' : ''} AS`,
    `${querySql(definition, { names: columnNames })};`,
    `COMMENT ON VIEW ${qualified(view)} IS ${stamp};`,
  );

export function copiesSql(tag: string, { catalog, feeds, plans }: Replica): string {
  const stamp = stringLiteral(stampPrefix(tag) + shapeOf(feeds));
  const copies = feeds.map(({ copy }) => copy);
  const types = copies.flatMap(({ columns }) => columns.map(({ type }) => type));
  const enums = catalog.types
    .filter((each) => each.kind === 'enum')
    .filter(({ schema, name }) =>
      types.some((type) => type.schema === schema && type.name === name),
    );
  const relations = [...copies, ...plans.map(({ view }) => view)];
  const schemas = new Set([...relations, ...enums].map(({ schema }) => schema));
  const guard = qualified({ schema: copies[0]!.schema, name: `vs_${tag}_read_only` });
  const searchPath = [...new Set([...plans.flatMap((plan) => plan.searchPath), 'public'])];
  const body = paragraphs(
    relations.map((relation) =>
      lines(
        refuseSql(
          `NOT ${missing(relation)}\n  AND NOT starts_with(${stampOn(relation)}, ${stringLiteral(stampPrefix(tag))})`,
          `${displayName(relation)} exists, and was not made for this set of views`,
          'Run this on the subscriber, and generate all views that share a table in one script.',
        ),
        refuseSql(
          `${stampOn(relation)} NOT IN ('', ${stamp})`,
          `${displayName(relation)} was made for other columns or rows`,
          DROP_FIRST,
        ),
      ),
    ),
    [...schemas].map((schema) =>
      ifSql(
        `NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = ${stringLiteral(schema)})`,
        `CREATE SCHEMA ${identifier(schema)};`,
      ),
    ),
    enums.map((type) =>
      ifSql(
        `to_regtype(${nameLiteral(type)}) IS NULL`,
        lines(
          `CREATE TYPE ${qualified(type)} AS ENUM (${type.labels.map(stringLiteral).join(', ')});`,
          `COMMENT ON TYPE ${qualified(type)} IS ${stamp};`,
        ),
      ),
    ),
    lines(
      comment('The subscription does not fire this trigger, and every other writer does.'),
      `CREATE OR REPLACE FUNCTION ${guard}() RETURNS trigger LANGUAGE plpgsql AS ${dollarQuoted(READ_ONLY)};`,
      `COMMENT ON FUNCTION ${guard}() IS ${stamp};`,
    ),
    copies.map((table) => tableSql(catalog, table, stamp, guard)),
  );
  return paragraphs(
    lines(
      comment('The tables that receive the changes, with only the columns that are sent.'),
      `SET LOCAL search_path = ${searchPathSql({ searchPath })};`,
      anonymousSql({ body }),
    ),
    plans.map((plan) =>
      lines(`SET LOCAL search_path = ${searchPathSql(plan)};`, viewSql(plan, stamp)),
    ),
    `SET LOCAL search_path = ${searchPathSql({ searchPath: [] })};`,
  );
}

/** Nothing cascades: an object of the user's that depends on one of these stops the script. */
export const dropCopiesSql = (tag: string): string =>
  anonymousSql({
    variables: ['vs_object record;'],
    body: loopSql(
      lines(
        'FOR vs_object IN SELECT o.type, o.identity',
        'FROM pg_description AS d, pg_identify_object(d.classoid, d.objoid, 0) AS o',
        `WHERE starts_with(d.description, ${stringLiteral(stampPrefix(tag))})`,
        "ORDER BY array_position(ARRAY['view', 'table'], o.type)",
      ),
      "EXECUTE format('DROP %s %s', vs_object.type, vs_object.identity);",
    ),
  });
