/** Changes as statements of MySQL or SQLite, in the forms that are hardest for triggers to follow. */
import type { RowDialect } from '../../../analyzers/index.js';
import type { Value } from '../../database/session.js';
import type { Assignment, ColumnShape, Row, Selection, Step } from '../data/model.js';
import type { TableChange, TableShape } from '../data/model.js';

/** Puts back what a step may have changed in the session. */
export const USUAL_SESSION = {
  mysql: `SET foreign_key_checks = 1, time_zone = '+00:00', group_concat_max_len = 1048576, div_precision_increment = 4`,
  sqlite: 'PRAGMA recursive_triggers = OFF',
};

const UNUSUAL_SESSION = {
  mysql: `SET time_zone = '+05:00', group_concat_max_len = 4, div_precision_increment = 0`,
  sqlite: 'PRAGMA recursive_triggers = ON',
};

export function literalOf(dialect: RowDialect, value: Value, { kind }: ColumnShape): string {
  if (value === null) return 'NULL';
  const numeric = /^(integer|decimal|float)$/.test(kind.family) && /^-?\d+(\.\d+)?$/.test(value);
  return numeric ? value : dialect.string(value);
}

function isInCycle(table: TableShape): boolean {
  const reached = new Set(table.references.map(({ parent }) => parent));
  for (const each of reached) for (const { parent } of each.references) reached.add(parent);
  return reached.has(table);
}

export class RowStatements {
  private readonly mysql: boolean;

  constructor(private readonly dialect: RowDialect) {
    this.mysql = dialect.engine === 'mysql';
  }

  private name = ({ name }: { name: string }) => this.dialect.identifier(name);
  private value = (row: Row, c: ColumnShape) => literalOf(this.dialect, row.get(c.name) ?? null, c);

  private where(table: TableShape, { columns, like, single }: Selection): string {
    const matches = (row: Row) =>
      columns
        .map((c) => `${this.name(c)} ${this.dialect.same} ${this.value(row, c)}`)
        .join(' AND ');
    const where = columns.length > 0 ? ` WHERE ${like.map(matches).join(' OR ')}` : '';
    if (!single) return where;
    return this.mysql
      ? `${where} LIMIT 1`
      : ` WHERE rowid = (SELECT rowid FROM ${this.name(table.name)}${where} LIMIT 1)`;
  }

  private assigned(assignment: Assignment): string {
    const name = this.name(assignment.column);
    const literal = (value: Value) => literalOf(this.dialect, value, assignment.column);
    if (assignment.kind === 'value') return literal(assignment.value);
    if (assignment.kind === 'add') return `${name} + ${assignment.amount}`;
    if (assignment.kind === 'keep') return name;
    const [a, b] = assignment.values.map(literal);
    return `CASE WHEN ${name} ${this.dialect.same} ${a} THEN ${b} ELSE ${a} END`;
  }

  private insert(verb: string, table: TableShape, rows: Row[]): string {
    const columns = table.columns.filter(
      (c) => c.writable !== 'never' && rows.some((row) => row.has(c.name)),
    );
    const into = `${verb} INTO ${this.name(table.name)}`;
    if (columns.length === 0) return `${into} ${this.mysql ? 'VALUES ()' : 'DEFAULT VALUES'}`;
    const tuples = rows.map((row) => `(${columns.map((c) => this.value(row, c)).join(', ')})`);
    return `${into} (${columns.map(this.name).join(', ')}) VALUES ${tuples.join(', ')}`;
  }

  private change(change: TableChange): string {
    const { table } = change;
    const ignoring = this.mysql ? ' IGNORE' : ' OR IGNORE';
    switch (change.kind) {
      case 'insert':
        return this.insert('INSERT', table, change.rows);
      case 'update': {
        // These two kinds of assignment may meet another row's key.
        const { kind } = change.set[0]!;
        const replacing = this.mysql ? ignoring : ' OR REPLACE';
        const verb = `UPDATE${kind === 'add' ? replacing : kind === 'swap' ? ignoring : ''}`;
        const set = change.set.map((each) => `${this.name(each.column)} = ${this.assigned(each)}`);
        return `${verb} ${this.name(table.name)} SET ${set.join(', ')}${this.where(table, change.where)}`;
      }
      case 'delete':
        return `DELETE FROM ${this.name(table.name)}${this.where(table, change.where)}`;
      case 'truncate':
        return `DELETE FROM ${this.name(table.name)}`;
      case 'merge':
        return this.insert('REPLACE', table, change.rows);
      case 'upsert': {
        const { rows, key } = change;
        if (!change.set.length || rows.length > 3)
          return this.insert(`INSERT${ignoring}`, table, rows);
        const set = change.set
          .map(this.name)
          .map((name) => `${name} = ${this.mysql ? `VALUES(${name})` : `excluded.${name}`}`);
        const clause = this.mysql
          ? 'ON DUPLICATE KEY UPDATE'
          : `ON CONFLICT (${key.map(this.name).join(', ')}) DO UPDATE SET`;
        return `${this.insert('INSERT', table, rows)} ${clause} ${set.join(', ')}`;
      }
    }
  }

  of({ statements, abroad }: Step): string[] {
    const { engine } = this.dialect;
    return statements.map((changes) => {
      const circular = changes.every(({ kind, table }) => kind === 'insert' && isInCycle(table));
      const unchecked = this.mysql
        ? 'SET foreign_key_checks = 0'
        : 'PRAGMA defer_foreign_keys = ON';
      return [
        ...(circular ? [unchecked] : []),
        ...(abroad ? [UNUSUAL_SESSION[engine]] : []),
        ...changes.map((change) => this.change(change)),
        ...(abroad || (circular && this.mysql) ? [USUAL_SESSION[engine]] : []),
      ].join(';\n');
    });
  }
}
