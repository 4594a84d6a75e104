/** Reads CREATE TABLE. */
import type { CreateTable, Like } from '../statement.js';
import { notNull, readColumn } from './column.js';
import { readConstraint, seesConstraint } from './constraint.js';
import type { Cursor } from './cursor.js';
import { collationName, defaultCollationOf } from './types.js';

export type TableOptions = Pick<CreateTable, 'engine' | 'collation' | 'withoutRowid' | 'strict'>;

/** Takes one option, or else passes a token. */
export function readOption(at: Cursor, options: TableOptions): void {
  const word = at.choose('engine', 'character set', 'charset', 'collate');
  if (word) {
    at.take('=');
    const value = at.identifier().toLowerCase();
    if (word === 'engine') options.engine = value;
    else if (word === 'collate') options.collation = collationName(value);
    else options.collation ??= defaultCollationOf(value === 'default' ? 'database' : value);
  } else if (at.take('without', 'rowid')) options.withoutRowid = true;
  else if (!at.isMysql && at.take('strict')) options.strict = true;
  else if (at.isMysql || at.sees(',')) at.skip();
  else at.fail('the end of the statement');
}

function readLike(at: Cursor): Like {
  const including = {
    constraints: true,
    defaults: true,
    generated: true,
    identity: true,
    indexes: true,
  };
  return { kind: 'like', source: at.name(), including };
}

/** SQLite's primary key may hold NULL, unless it is the rowid or the table's options forbid it. */
function settleSqliteKey(table: CreateTable, descending: boolean): void {
  const columns = table.columns.filter((column) => column.kind === 'column');
  const key = table.constraints.find(
    (each) => each.kind === 'index' && each.constraint === 'primary',
  );
  if (key?.kind !== 'index') return;
  const parts = key.parts.flatMap((part) =>
    columns.filter(
      ({ name }) => typeof part === 'string' && name.toLowerCase() === part.toLowerCase(),
    ),
  );
  const [only, second] = parts;
  const isRowid = only?.type!.native === 'integer' && !second && !descending && !table.withoutRowid;
  if (isRowid) {
    only.generated = 'identity';
    delete only.type!.loose;
  }
  if (isRowid || table.withoutRowid || table.strict) {
    table.constraints.push(...parts.map(({ name }) => notNull(name)));
  }
}

/** Starts after TABLE. */
export function readCreateTable(at: Cursor, temporary: boolean, virtual: boolean): CreateTable {
  const ifNotExists = at.take('if', 'not', 'exists');
  const name = at.name();
  const table: CreateTable = {
    kind: 'create-table',
    name,
    ifNotExists,
    persistence: temporary || (!at.isMysql && name.schema === 'temp') ? 'temporary' : 'permanent',
    columns: [],
    constraints: [],
    parents: [],
  };
  if (virtual) {
    at.index = at.tokens.length;
    return { ...table, engine: 'virtual' };
  }
  let descending = false;
  function readElement(): void {
    if (at.isMysql && at.take('like')) table.columns.push(readLike(at));
    else if (at.isMysql && at.sees('period', 'for')) at.skipItem();
    else if (seesConstraint(at)) {
      // SQLite needs no commas between a table's constraints.
      while (seesConstraint(at)) table.constraints.push(readConstraint(at));
    } else {
      const read = readColumn(at);
      table.columns.push(read.column);
      table.constraints.push(...read.constraints);
      descending ||= read.descending ?? false;
    }
  }
  const seesQuery = () =>
    at.sees('select') || at.seesSubquery() || (at.sees('with') && at.peek(1) !== 'system');
  if (at.sees('like')) readElement();
  else if (at.sees('(') && !seesQuery()) at.enclosed(() => at.list(readElement));
  while (!at.done) {
    if (at.take('as') || seesQuery()) table.as = { query: at.query(), columnNames: [] };
    else readOption(at, table);
  }
  if (!table.columns.length && !table.as) at.fail('columns');
  if (!at.isMysql) settleSqliteKey(table, descending);
  return table;
}
