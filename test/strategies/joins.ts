/** Views over many-to-many joins, and random writes to their tables. */
import { Random } from '../../server/verify/random.js';

/** Every table has the columns `a` and `b`, which join, and `x`, `m` and `note`. */
export const TABLES = ['r', 's', 't', 'u'];

export const tablesSql = (marks = {}, type = 'int') =>
  TABLES.map(
    (name) =>
      `${marks[name] ? `-- viewsmith: ${marks[name]}\n` : ''}CREATE TABLE ${name} (a ${type}, b ${type}, x int, m numeric(6, 2), note text);\n`,
  ).join('');

export const TRIANGLE = 'r JOIN s ON r.b = s.a JOIN t ON s.b = t.a AND t.b = r.a';
export const SQUARE = 'r JOIN s ON r.b = s.a JOIN t ON s.b = t.a JOIN u ON t.b = u.a AND u.b = r.a';
export const PATH = 'r JOIN s ON r.a = s.a JOIN t ON s.b = t.b';

/** Statements on `tables`: of one row, of many, and on two tables at once. Value 0 is the commonest. */
export function writesFrom(seed, tables, values = 5) {
  const random = new Random(seed);
  const n = (limit) => random.between(0, limit - 1);
  const orNull = (value) => (n(8) ? `'${value}'` : 'NULL');
  const key = () => orNull(n(2) * n(values));
  const money = () => (n(25) ? orNull(`${n(9) - 3}.${n(4) * 25}`) : "'NaN'");
  const row = () => `(${key()}, ${key()}, ${orNull(n(7) - 2)}, ${money()}, ${orNull(`n${n(3)}`)})`;
  const column = () => 'ab'[n(2)];
  const insert = (table, count) =>
    `INSERT INTO ${table} VALUES ${Array.from({ length: count }, row).join(', ')}`;
  const single = (table) =>
    [
      () => insert(table, 1),
      () => insert(table, 1 + n(6)),
      () => insert(table, 1 + n(6)),
      () => `DELETE FROM ${table} WHERE ctid = (SELECT min(ctid) FROM ${table})`,
      () => `DELETE FROM ${table} WHERE ${column()} = ${key()} OR m = 'NaN'`,
      () => `UPDATE ${table} SET ${column()} = ${key()} WHERE x = ${n(5)}`,
      () => `UPDATE ${table} SET x = x + 1, m = ${money()} WHERE ${column()} = ${key()}`,
    ][n(7)]();
  return {
    n,
    fill: (count) => tables.map((table) => insert(table, count)).join(';'),
    next() {
      const [first, second] = [tables[n(tables.length)], tables[n(tables.length)]];
      if (first === second || n(3)) return single(first);
      return `WITH other AS (${single(second)}) ${single(first)}`;
    },
  };
}
