/** Reads a column's definition. Its own constraints become constraints of the table. */
import type { ColumnDefinition, Constraint } from '../statement.js';
import {
  indexOver,
  readCheck,
  readConflict,
  readConstraintName,
  readReference,
} from './constraint.js';
import type { Cursor } from './cursor.js';
import { levelOf } from './precedence.js';
import { collationName, readType } from './types.js';

export const notNull = (column: string): Constraint => ({
  kind: 'not-null',
  column,
  valid: true,
  noInherit: false,
});

/** MySQL's attributes that say nothing of the values, each with the number of tokens after it. */
const SILENT = new Map(
  Object.entries({
    comment: 1,
    column_format: 1,
    storage: 1,
    srid: 1,
    visible: 0,
    compressed: 0,
    with: 2,
    without: 2,
    ref_system_id: 2,
    engine_attribute: 2,
  }),
);

export function skipDefault(at: Cursor): void {
  if (at.sees('(')) at.skip();
  else if (at.choose('next value for')) at.name();
  else at.expression(levelOf(at.mode, 'collate'));
}

export interface Column {
  column: ColumnDefinition;
  constraints: Constraint[];
  /** SQLite's `PRIMARY KEY DESC`, which by an old mistake is no name for the rowid. */
  descending?: boolean;
}

export function readColumn(at: Cursor): Column {
  const { name, span } = at.name();
  const isSerial = at.isMysql && at.sees('serial');
  const column: ColumnDefinition = {
    kind: 'column',
    name,
    ...readType(at),
    hasDefault: false,
    span,
  };
  const result: Column = { column, constraints: [] };
  const { constraints } = result;
  if (isSerial) {
    column.generated = 'identity';
    constraints.push(notNull(name), indexOver([name], 'unique', span));
  }
  for (;;) {
    const first = at.index;
    const label = readConstraintName(at);
    const key = at.choose('primary key', 'unique key', 'unique', 'key');
    if (key) {
      result.descending ||= at.choose('asc', 'desc') === 'desc';
      const index = indexOver(
        [name],
        key.startsWith('unique') ? 'unique' : 'primary',
        at.span(first),
      );
      constraints.push({ ...index, name: label, ...readConflict(at) });
    } else if (at.take('not', 'null')) constraints.push({ ...notNull(name), name: label });
    else if (at.take('check')) constraints.push({ ...readCheck(at), name: label });
    else if (at.take('references')) {
      // MySQL before 9.0 reads this and ignores it.
      constraints.push({ ...readReference(at, [name], first), name: label, enforced: !at.isMysql });
    } else if (at.take('default')) {
      column.hasDefault = true;
      skipDefault(at);
    } else if (at.take('on', 'update')) skipDefault(at);
    else if (at.take('collate')) column.collation = collationName(at.identifier());
    else if (at.choose('auto_increment', 'autoincrement')) column.generated = 'identity';
    else if (at.take('invisible')) column.invisible = true;
    else if (at.choose('generated always as', 'as')) {
      if (at.take('row')) at.next();
      else at.skip();
      column.generated = /^(?:stored|persistent)$/.test(
        at.choose('stored', 'persistent', 'virtual') ?? '',
      )
        ? 'stored'
        : 'virtual';
    } else if (at.isMysql && SILENT.has(at.peek())) at.index += 1 + SILENT.get(at.peek())!;
    else if (!at.take('null') && !readConflict(at).onConflict && label === undefined) return result;
  }
}
