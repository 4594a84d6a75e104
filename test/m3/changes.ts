/** Seeded inserts and deletes, made on a real server too. Values are few, so that rows join. */
import fc from 'fast-check';
import { qualified } from '../../analyzers/emit/postgres/quote.js';

const VALUES = {
  text: ['x', 'y', 'z'],
  date: ['2024-01-31', '2024-02-01'],
  float8: [-1, 1.5],
  numeric: [0.5, 2, 3],
};

/** `tables` have `columns` with types. Each call of `next` makes one change, and tells it. */
export function changer(client, seed, { nulls = false } = {}) {
  const draws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 5000 });
  let drawn = 0;
  const pick = (items) => items[draws[drawn++ % draws.length] % items.length];
  const held = new Map();
  return {
    pick,
    async next(table, sign = pick(['+', '+', '-'])) {
      const rows = held.get(table) ?? [];
      if (sign === '-' && rows.length) {
        const gone = pick(rows);
        held.set(
          table,
          rows.filter((each) => each !== gone),
        );
        await client.query(`DELETE FROM ${qualified(table)} WHERE ctid = $1`, [gone.place]);
        return { sign, row: gone.row };
      }
      const row = table.columns.map(({ type, notNull }) =>
        nulls && !notNull && pick([1, 0, 0, 0, 0]) ? null : pick(VALUES[type.name] ?? [1, 2]),
      );
      const holes = row.map((_, i) => `$${i + 1}`);
      const inserted = await client.query(
        `INSERT INTO ${qualified(table)} VALUES (${holes}) RETURNING ctid`,
        row,
      );
      held.set(table, [...rows, { row, place: inserted.rows[0].ctid }]);
      return { sign: '+', row };
    },
  };
}

/** The rows as arrays: numbers as numbers, and all else as text. */
export async function rowsOf(client, text) {
  const isNumber = (oid) => [20, 21, 23, 700, 701, 1700].includes(oid);
  const types = { getTypeParser: (oid) => (isNumber(oid) ? Number : String) };
  return (await client.query({ text, rowMode: 'array', types })).rows;
}
