/** The names that MySQL gives to keys, which later statements rely on. */
import type { Index, Table } from '../model.js';

export function mysqlIndexName(
  table: Table,
  { primary }: Index,
  [first = 'key']: string[],
): string {
  if (primary) return 'PRIMARY';
  const taken = new Set(table.indexes.map(({ name }) => name?.toLowerCase()));
  let name = first;
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${first}_${copy}`;
  return name;
}

export function mysqlForeignKeyName({ name, foreignKeys }: Table): string {
  const numbers = foreignKeys.map((key) => Number(/_ibfk_(\d+)$/.exec(key.name ?? '')?.[1] ?? 0));
  return `${name}_ibfk_${Math.max(0, ...numbers) + 1}`;
}
