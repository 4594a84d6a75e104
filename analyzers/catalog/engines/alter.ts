/** Folds the changes of ALTER TABLE that MySQL alone has. */
import type { Alteration } from '../../syntax/statement.js';
import { remove } from '../change-constraint.js';
import { columnOf, type Fold } from '../fold.js';
import type { Table } from '../model.js';
import { spelled } from '../spelling.js';
import { freezeColumns } from '../views.js';

type Named = { name?: string };

const isCalled = (wanted: string) => (object: Named) =>
  object.name?.toLowerCase() === wanted.toLowerCase();

/** Servers number unnamed constraints in several ways, so an unknown name may mean any of those. */
function dropKey(
  fold: Fold,
  table: Table,
  { name, of }: Extract<Alteration, { kind: 'drop-key' }>,
) {
  const { indexes, foreignKeys, checks } = table;
  const candidates: Named[] = {
    index: indexes,
    'foreign-key': foreignKeys,
    check: checks,
    constraint: [...foreignKeys, ...checks, ...indexes.filter(({ unique }) => unique)],
  }[of];
  const named = candidates.filter(isCalled(name));
  if (named.length || !/_\d+$|^\d+$/.test(name)) {
    for (const object of named) remove(fold, table, object, false);
    return;
  }
  for (const object of candidates.filter((each) => fold.unnamed.has(each))) {
    // A foreign key that may still be there may still cascade.
    if ('valid' in object) object.valid = false;
    else remove(fold, table, object, false);
  }
}

/** False if the change is one that every dialect has. */
export function alterEngineTable(fold: Fold, table: Table, change: Alteration): boolean {
  switch (change.kind) {
    case 'drop-key':
      dropKey(fold, table, change);
      return true;
    case 'rename-constraint':
      for (const index of table.indexes.filter(isCalled(change.name))) index.name = change.to;
      return true;
    case 'set-invisible': {
      const column = columnOf(table, change.column);
      if (column && change.invisible) column.invisible = true;
      else delete column?.invisible;
      return true;
    }
    case 'place-column': {
      const column = columnOf(table, change.column);
      const after = change.after && spelled(fold, table, change.after);
      freezeColumns(fold, table);
      const others = table.columns.filter((other) => other !== column);
      const position = others.findIndex(({ name }) => name === after) + 1;
      if (column) table.columns = others.toSpliced(position, 0, column);
      return true;
    }
    case 'table-options': {
      const { engine, collation, convert } = change;
      Object.assign(table, engine && { engine }, collation && { collation });
      for (const column of convert && collation ? table.columns : []) {
        if (column.collation && column.collation !== 'binary') column.collation = collation;
      }
      return true;
    }
    default:
      return false;
  }
}
