/** Eight connections that write to the shop's tables at random. */
import { Random } from '../../server/verify/random.js';

/** Deadlocks, serialization failures, the schema's own constraints, and killed connections. */
const EXPECTED = /^(40P01|40001|23503|57P0[123])$/;

function statementOf(n) {
  const [customer, order, item] = [() => n(4), () => n(7), () => n(16)];
  return [
    () =>
      `INSERT INTO customer VALUES (${customer()}, 'c${n(3)}') ON CONFLICT (id) DO UPDATE SET name = excluded.name`,
    () => `INSERT INTO orders VALUES (${order()}, ${customer()}) ON CONFLICT DO NOTHING`,
    () => `INSERT INTO orders VALUES (${order()}, ${customer()}) ON CONFLICT DO NOTHING`,
    () => `INSERT INTO item VALUES (${item()}, ${order()}, ${n(4)}) ON CONFLICT DO NOTHING`,
    () =>
      `INSERT INTO item SELECT ${item()} + 20 * id, id, ${n(4)} FROM orders LIMIT 3 ON CONFLICT DO NOTHING`,
    () => `UPDATE customer SET name = 'c${n(3)}' WHERE id = ${customer()}`,
    () => `UPDATE orders SET customer_id = ${customer()} WHERE id = ${order()}`,
    () => `UPDATE item SET order_id = ${order()}, qty = ${n(4)} WHERE id % 20 = ${item()}`,
    () => `DELETE FROM item WHERE id % 20 = ${item()}`,
    () => `DELETE FROM ${n(4) ? 'orders' : 'customer'} WHERE id = ${order()}`,
    () => `WITH o AS (UPDATE orders SET customer_id = ${customer()} WHERE id = ${order()} RETURNING id)
      UPDATE item SET qty = ${n(4)} FROM o WHERE order_id = o.id`,
  ][n(11)]();
}

/** Each connection tries `transactions`, or stops once the server is gone. */
export async function storm(server, url, { seed, levels, transactions, onCommit = () => {} }) {
  let committed = 0;
  async function writer(number) {
    const random = new Random(seed * 100 + number);
    const n = (limit) => random.between(0, limit - 1);
    let client;
    for (let i = 0; i < transactions; i++) {
      client ??= await server.connect(url).catch(() => undefined);
      if (!client) return;
      try {
        await client.query(`BEGIN ISOLATION LEVEL ${levels[n(levels.length)]}`);
        for (let left = n(3); left >= 0; left--) await client.query(statementOf(n));
        const ending = n(20);
        if (ending === 0) await client.query('SELECT pg_terminate_backend(pg_backend_pid())');
        await client.query(ending < 3 ? 'ROLLBACK' : 'COMMIT');
        if (ending >= 3) onCommit(++committed);
      } catch (error) {
        if (error.severity && !EXPECTED.test(error.code)) throw error;
        await client.query('ROLLBACK').catch(() => (client = undefined));
      }
    }
    await client?.end();
  }
  await Promise.all(Array.from({ length: 8 }, (_, number) => writer(number)));
  return { committed };
}
