/** Changes as PostgreSQL statements. */
import { identifier, qualified, stringLiteral } from '../../../analyzers/index.js';
import type { Value } from '../../database/session.js';
import type {
  Assignment,
  ColumnShape,
  Row,
  Selection,
  Statement,
  Step,
  TableChange,
  TableShape,
} from '../data/model.js';

const nameOf = ({ name }: ColumnShape) => identifier(name);
const list = <T>(items: T[], print: (item: T) => string) => items.map(print).join(', ');

function literal(value: Value | undefined, { kind }: ColumnShape): string {
  if (value === undefined) return 'DEFAULT';
  if (value === null) return 'NULL';
  return kind.family === 'integer' && /^\d+$/.test(value) ? value : stringLiteral(value);
}

export const typed = (value: Value, { type }: ColumnShape): string =>
  `CAST(${value === null ? 'NULL' : stringLiteral(value)} AS ${type})`;

function whereOf(table: TableShape, { columns, like, single }: Selection): string {
  const matches = (row: Row) =>
    columns
      .map((column) => {
        const value = row.get(column.name) ?? null;
        return `${nameOf(column)} ${value === null ? 'IS' : '='} ${literal(value, column)}`;
      })
      .join(' AND ');
  const where = columns.length > 0 ? ` WHERE ${like.map(matches).join(' OR ')}` : '';
  const first = `SELECT tableoid, ctid FROM ${qualified(table.name)}${where} LIMIT 1`;
  return single ? ` WHERE (tableoid, ctid) = (${first})` : where;
}

function assignmentOf(assignment: Assignment): string {
  const { column } = assignment;
  const name = nameOf(column);
  switch (assignment.kind) {
    case 'value':
      return `${name} = ${literal(assignment.value, column)}`;
    case 'add':
      return `${name} = ${name} + '${assignment.amount}'`;
    case 'keep':
      return `${name} = ${name}`;
    case 'swap': {
      const [a, b] = assignment.values.map((value) => typed(value, column));
      return `${name} = CASE WHEN ${name} IS NOT DISTINCT FROM ${a} THEN ${b} ELSE ${a} END`;
    }
  }
}

const givenIn = (table: TableShape, rows: Row[]) =>
  table.columns.filter((c) => c.writable !== 'never' && rows.some((row) => row.has(c.name)));

const targetsOf = (columns: ColumnShape[]) =>
  `(${list(columns, nameOf)})` +
  (columns.some(({ writable }) => writable === 'on-insert') ? ' OVERRIDING SYSTEM VALUE' : '');

function insertOf(table: TableShape, rows: Row[]): string {
  const columns = givenIn(table, rows);
  const into = `INSERT INTO ${qualified(table.name)}`;
  if (columns.length === 0) return `${into} DEFAULT VALUES`;
  const tuples = list(rows, (row) => `(${list(columns, (c) => literal(row.get(c.name), c))})`);
  return `${into} ${targetsOf(columns)} VALUES ${tuples}`;
}

function changeOf(change: TableChange): string {
  const { table } = change;
  const name = qualified(table.name);
  const from = (source: string) => (c: ColumnShape) => `${nameOf(c)} = ${source}.${nameOf(c)}`;
  switch (change.kind) {
    case 'insert':
      return insertOf(table, change.rows);
    case 'update':
      return `UPDATE ${name} SET ${list(change.set, assignmentOf)}${whereOf(table, change.where)}`;
    case 'delete':
      return `DELETE FROM ${name}${whereOf(table, change.where)}`;
    case 'truncate':
      return `TRUNCATE ${name} CASCADE`;
    case 'upsert': {
      const action = change.set.length
        ? `UPDATE SET ${list(change.set, from('excluded'))}`
        : 'NOTHING';
      return `${insertOf(table, change.rows)} ON CONFLICT (${list(change.key, nameOf)}) DO ${action}`;
    }
    case 'merge': {
      const columns = givenIn(table, change.rows);
      const tupleOf = (row: Row, of: ColumnShape[]) =>
        `(${list(of, (column) => typed(row.get(column.name) ?? null, column))})`;
      const keyOf = (alias: string) => `(${list(change.key, (c) => `${alias}.${nameOf(c)}`)})`;
      return [
        `MERGE INTO ${name} t USING (VALUES ${list(change.rows, (row) => tupleOf(row, columns))})`,
        `s (${list(columns, nameOf)}) ON ${keyOf('t')} = ${keyOf('s')}`,
        `WHEN MATCHED AND ${keyOf('s')} = ${tupleOf(change.rows[0]!, change.key)} THEN DELETE`,
        ...(change.set.length
          ? [`WHEN MATCHED THEN UPDATE SET ${list(change.set, from('s'))}`]
          : []),
        `WHEN NOT MATCHED THEN INSERT ${targetsOf(columns)} VALUES (${list(columns, (c) => `s.${nameOf(c)}`)})`,
      ].join(' ');
    }
  }
}

function statementOf(statement: Statement): string {
  const changes = statement.map(changeOf);
  const last = changes.pop()!;
  const others = changes.map((change, index) => `change${index + 1} AS (${change})`);
  return others.length > 0 ? `WITH ${others.join(',\n  ')}\n${last}` : last;
}

export function statementsOf({ statements, deferConstraints, abroad }: Step): string[] {
  return statements.map((statement, index) =>
    [
      ...(deferConstraints && index === 0 ? ['SET CONSTRAINTS ALL DEFERRED'] : []),
      ...(abroad ? ['SET LOCAL TIME ZONE 13'] : []),
      statementOf(statement),
      ...(abroad ? [`SET LOCAL TIME ZONE 'UTC'`] : []),
    ].join(';\n'),
  );
}
