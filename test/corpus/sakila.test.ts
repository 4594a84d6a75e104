/** Sakila with its real rows, loaded by psql, and all seven views maintained at once. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openWorkspace, publicNames, qualified } from '../../analyzers/index.js';
import { differenceOf } from '../../server/verify/compare.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { sharedFile } from '../support/shared.js';

/** By table, parents first: a new row that the views show, an update, and the row's delete. */
const CHANGES = {
  country: [
    `(country_id, country) VALUES (900, 'Atlantis')`,
    `country = 'Mu' WHERE country_id IN (20, 900)`,
    'country_id = 900',
  ],
  city: [
    `(city_id, city, country_id) VALUES (900, 'Ys', 900)`,
    'country_id = 8 WHERE city_id IN (300, 1)',
    'city_id = 900',
  ],
  address: [
    `(address_id, address, district, city_id, phone) VALUES (900, '1 Quay', 'Port', 900, '5')`,
    'city_id = 2 WHERE address_id IN (1, 3, 5)',
    'address_id = 900',
  ],
  staff: [
    `(staff_id, first_name, last_name, address_id, store_id, username) VALUES (9, 'A', 'B', 900, 1, 'ab')`,
    `last_name = 'Renamed' WHERE staff_id = 1`,
    'staff_id = 9',
  ],
  store: [
    '(store_id, manager_staff_id, address_id) VALUES (9, 9, 900)',
    'address_id = 7 WHERE store_id = 2',
    'store_id = 9',
  ],
  customer: [
    `(customer_id, store_id, first_name, last_name, address_id) VALUES (900, 9, 'C', 'D', 900)`,
    'activebool = false WHERE customer_id < 50',
    'customer_id = 900',
  ],
  category: [
    `(category_id, name) VALUES (90, 'Silent')`,
    `name = 'Action' WHERE category_id = 2`,
    'category_id = 90',
  ],
  actor: [
    `(actor_id, first_name, last_name) VALUES (900, 'E', 'F')`,
    'actor_id = 901 WHERE actor_id = 3',
    'actor_id = 900',
  ],
  film: [
    `(film_id, title, language_id) VALUES (9000, 'G', 1)`,
    `title = title || ' II' WHERE film_id < 20`,
    'film_id = 9000',
  ],
  film_category: [
    '(film_id, category_id) VALUES (9000, 90), (1, 90)',
    'category_id = 3 WHERE film_id BETWEEN 2 AND 9',
    'category_id = 90 OR film_id = 30',
  ],
  film_actor: [
    '(actor_id, film_id) VALUES (900, 9000), (900, 1)',
    'film_id = 9000 WHERE actor_id = 1 AND film_id = 23',
    'actor_id = 900 OR film_id IN (9000, 40)',
  ],
  inventory: [
    '(inventory_id, film_id, store_id) VALUES (9000, 9000, 9)',
    'store_id = 2, film_id = 5 WHERE inventory_id < 9',
    'inventory_id = 9000',
  ],
  rental: [
    `(rental_id, rental_date, inventory_id, customer_id, staff_id) VALUES (90000, '2007-02-01', 9000, 900, 9)`,
    'inventory_id = 100 WHERE rental_id IN (1, 2, 3)',
    'rental_id = 90000',
  ],
  payment: [
    // A rule sends the first row to a child table.
    `(customer_id, staff_id, rental_id, amount, payment_date) VALUES (900, 9, 90000, 5, '2007-02-02'), (900, 9, 90000, 7, '2020-01-01')`,
    'amount = amount + 1 WHERE customer_id IN (1, 900)',
    'customer_id IN (2, 900)',
  ],
};

const ONE_ROW_CHANGES = {
  payment: [
    `INSERT INTO payment VALUES (90001, 5, 1, 76, 3, '2020-01-01')`,
    'UPDATE payment SET amount = 4 WHERE customer_id = 5 AND payment_id = 90001',
    'DELETE FROM payment WHERE customer_id = 5 AND payment_id = 90001',
  ],
  film_actor: [
    'INSERT INTO film_actor (actor_id, film_id) VALUES (10, 2)',
    'UPDATE film_actor SET film_id = 3 WHERE actor_id = 10 AND film_id = 2',
    'DELETE FROM film_actor WHERE actor_id = 10 AND film_id = 3',
  ],
};

test('Sakila with its data', needsPostgres, async (t) => {
  const schema = sharedFile(t, 'corpus/sakila/postgres-schema.sql');
  const data = schema && sharedFile(t, 'corpus/sakila/postgres-data.sql');
  if (!data) return;
  const server = await startPostgres({ max_parallel_workers_per_gather: 0 });
  t.after(() => server.stop());
  execFileSync(join(server.binDir, 'psql'), ['-Xq', '-f', schema, '-f', data, server.url()], {
    stdio: 'ignore',
  });
  const client = await server.connect();
  const rowsOf = async (text: string) =>
    (await client.query({ text, rowMode: 'array', types: { getTypeParser: () => String } })).rows;
  assert.deepEqual(await rowsOf('SELECT count(*) FROM payment'), [['16049']]);

  const workspace = await openWorkspace({
    files: [{ path: schema, text: readFileSync(schema, 'utf8') }],
  });
  const { sql, plans } = workspace.generate(workspace.views());
  assert.equal(plans.length, 7);
  await client.query('ANALYZE');
  await client.query(sql);
  await client.query('ANALYZE');
  const readersOf = (table: string) =>
    plans.filter(({ view }) => workspace.describe(view).tables.includes(`public.${table}`));

  async function assertEqual(readers: typeof plans, after: string) {
    for (const { view, summary } of readers) {
      const { live, healthy } = publicNames(view);
      const expected = await rowsOf(`TABLE ${qualified(view)}`);
      const difference = differenceOf(
        expected,
        await rowsOf(`TABLE ${live}`),
        summary.latitude.columns,
      );
      assert.equal(difference, undefined, `${view.name} after ${after}`);
      assert.deepEqual(await rowsOf(`SELECT ${healthy}()`), [['t']], `${view.name} after ${after}`);
    }
  }

  /** Of every table, the generated ones included. */
  async function rowsReadBy(statement: string): Promise<number> {
    const counter = `SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class
      WHERE oid >= 16384 AND relkind IN ('r', 'i')`;
    await client.query('BEGIN');
    const before = Number(await rowsOf(counter));
    await client.query(statement);
    await client.query('SET CONSTRAINTS ALL IMMEDIATE');
    const read = Number(await rowsOf(counter)) - before;
    await client.query('COMMIT');
    return read;
  }

  for (const [table, statements] of Object.entries(ONE_ROW_CHANGES)) {
    await t.test(`one row of ${table} costs under a tenth of the definition's reads`, async (t) => {
      const definitions: number[] = [];
      for (const { view } of readersOf(table))
        definitions.push(await rowsReadBy(`TABLE ${qualified(view)}`));
      // The triggers of all the views together are held to the cheapest definition.
      const whole = Math.min(...definitions);
      for (const statement of statements) {
        const read = await rowsReadBy(statement);
        t.diagnostic(`${statement.split(' ')[0]}: ${read} rows, against ${definitions.join(', ')}`);
        assert.ok(read > 0 && read < whole / 10, `${statement} read ${read} of ${whole}`);
      }
      await assertEqual(readersOf(table), `one-row changes to ${table}`);
    });
  }

  await t.test('the views stay equal through changes to each of their tables', async () => {
    const changes = Object.entries(CHANGES);
    const read = new Set(plans.flatMap(({ view }) => workspace.describe(view).tables));
    assert.deepEqual(new Set(changes.map(([table]) => `public.${table}`)), read);
    for (const [table, statement] of [
      ...changes.map(([table, [rows]]) => [table, `INSERT INTO ${table} ${rows}`]),
      ...changes.map(([table, [, set]]) => [table, `UPDATE ${table} SET ${set}`]),
      ...changes
        .toReversed()
        .map(([table, [, , where]]) => [table, `DELETE FROM ${table} WHERE ${where}`]),
    ]) {
      assert.ok((await client.query(statement)).rowCount! > 0, statement);
      await assertEqual(readersOf(table), statement);
    }
    await assertEqual(plans, 'all the changes');
  });
});
