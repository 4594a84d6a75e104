/** Looks at deferred and snapshot views from outside. */
import assert from 'node:assert/strict';
import { publicNames } from '../../analyzers/emit/postgres/names.js';
import { qualified } from '../../analyzers/emit/postgres/quote.js';
import { derivedName } from '../../analyzers/plan/names.js';

/** The first cell of a query's last statement. */
export const valueOf = async (client, text) =>
  [await client.query({ text, rowMode: 'array' })].flat().at(-1).rows[0][0];

/** How many rows all logs hold together. */
export async function loggedRows(client) {
  const { rows } = await client.query(
    `SELECT oid::regclass::text AS log FROM pg_class WHERE relkind = 'r' AND relname LIKE '%vs\\_%log'`,
  );
  assert.ok(rows.length > 0, 'there is no log');
  const counts = rows.map(({ log }) => `(SELECT count(*) FROM ${log})`);
  return Number(await valueOf(client, `SELECT ${counts.join(' + ')}`));
}

/** Refreshes each view, and expects nothing to be left pending, so that reads show the stores. */
export async function refreshAll(client, plans, method) {
  for (const { view } of plans) {
    await client.query(`SELECT ${publicNames(view).refresh}()`);
    const lag = qualified(derivedName(view, 'lag'));
    const { rows } = await client.query(`SELECT pending::int, method FROM ${lag}`);
    assert.deepEqual(rows, [{ pending: 0, method: method ?? rows[0].method }], view.name);
  }
}

/** Resolves once `test` gives something true. Only a fault makes it run out of time. */
export async function until(test, what) {
  for (const end = Date.now() + 120_000; !(await test());) {
    assert.ok(Date.now() < end, `still waiting for ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}
