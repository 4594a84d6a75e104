/** The options of a MySQL or SQLite table, and the collation that they give its columns. */
import {
  BINARY_OF_TABLE,
  binaryCollationOf,
  defaultCollationOf,
} from '../../syntax/engines/types.js';
import type { ColumnDefinition, CreateTable } from '../../syntax/statement.js';
import type { Fold } from '../fold.js';
import type { Table } from '../model.js';

export function optionsOf(fold: Fold, create: CreateTable): Partial<Table> {
  const like = create.columns.find((column) => column.kind === 'like');
  const { engine, collation, withoutRowid, strict } = (like && fold.table(like.source)) ?? create;
  return {
    ...(engine && { engine }),
    ...(engine === 'virtual' && { incomplete: true }),
    ...(collation && { collation }),
    ...(withoutRowid && { withoutRowid }),
    ...(strict && { strict }),
  };
}

export function collationFor(
  { engine }: Fold,
  table: Table,
  { type, collation }: Pick<ColumnDefinition, 'type' | 'collation'>,
): string | undefined {
  if (engine === 'sqlite' && collation === 'binary') return undefined;
  if (engine !== 'mysql') return collation;
  if (type?.name !== 'text') return undefined;
  const inherited = table.collation ?? defaultCollationOf('database');
  return collation === BINARY_OF_TABLE ? binaryCollationOf(inherited) : (collation ?? inherited);
}
