/** What the deferred policy costs a writer, a refresh and a reader, each against the same run's baseline. */
import { installScript } from '../../analyzers/emit/postgres/script.js';
import { valueOf } from '../support/logged.js';
import { plansOf } from '../support/maintained.js';
import { startPostgres } from '../support/postgres.js';
import { dataAt, median, QUERIES, rateOf, sizesAt, TABLES, WRITES } from './workload.js';

const ROUNDS = 5;
const VIEW = `CREATE VIEW spend AS ${QUERIES.sum};`;
const { customers, orders, items } = sizesAt(1);

const server = await startPostgres({
  shared_buffers: '1GB',
  max_wal_size: '8GB',
  autovacuum: 'off',
});

async function database(script) {
  const url = await server.createDatabase();
  const client = await server.connect(url);
  await client.query(TABLES + dataAt(1) + VIEW);
  await client.query(script);
  await client.query('VACUUM');
  return { url, client };
}

const plain = await database('SELECT');
const deferred = await database(
  installScript(await plansOf(TABLES + VIEW, { policy: 'deferred' })),
);
const { client } = deferred;
await client.query(`CREATE MATERIALIZED VIEW whole AS ${QUERIES.sum}`);

const medianOf = async (measure, rounds = ROUNDS) => {
  const values = [];
  for (let round = 1; round <= rounds; round++) values.push(await measure(round));
  return median(values).toFixed(2);
};

async function timeOf(sql) {
  const start = performance.now();
  await client.query(sql);
  return performance.now() - start;
}

/** Inserts, updates and deletes one in `every` of the items, and with `all` updates the other tables too. */
function change(every, round, all) {
  const picked = (size, parts = 1, part = 0) =>
    `SELECT 1 + (n * 104729::bigint + ${(round * 3 + part) * 7919}) % ${size} AS id
      FROM generate_series(1, ${Math.round(size / every / parts)}) n`;
  return `
    INSERT INTO item (order_id, qty, price) SELECT 1 + id % ${orders}, 2, 9.99 FROM (${picked(items, 3)}) p;
    UPDATE item SET qty = qty + 1 WHERE id IN (${picked(items, 3, 1)});
    DELETE FROM item WHERE id IN (${picked(items, 3, 2)});
    UPDATE orders SET customer_id = 1 + (id * 7 + ${round}) % ${customers} WHERE ${all} AND id IN (${picked(orders)});
    UPDATE customer SET name = name || '.' WHERE ${all} AND id IN (${picked(customers)})`;
}

let changes = 0;
async function compareRefreshes(name, every, all, rounds) {
  const ratio = await medianOf(async () => {
    await client.query(change(every, ++changes, all));
    const own = await timeOf('SELECT spend_refresh()');
    return (await timeOf('REFRESH MATERIALIZED VIEW whole')) / own;
  }, rounds);
  const method = await valueOf(client, 'SELECT method FROM spend_lag');
  console.log(`REFRESH MATERIALIZED VIEW over a refresh, after ${name}: ${ratio} (${method})`);
}

console.log('Targets: at least 20 after 0.1%, and at least 0.65 for inserting one row');
await compareRefreshes('0.1% of the items', 1000, false);
await compareRefreshes('0.1% of each table', 1000, true);

await client.query(change(1000, ++changes, false));
const readAll = (relation) => timeOf(`SELECT sum(total) FROM ${relation}`);
const read = await medianOf(async () => (await readAll('spend')) / (await readAll('spend_live')));
console.log(`Reading the view over reading _live, with 0.1% of the items pending: ${read}`);

for (const kind of ['insert one row', 'update one row', 'insert 1,000 rows']) {
  const rate = ({ url }, seed) => rateOf(server, url, WRITES[kind], { seed });
  const share = await medianOf((seed) => rate(deferred, seed) / rate(plain, seed));
  console.log(`Share of the unmaintained rate, ${kind}: ${share}`);
  await client.query('SELECT spend_refresh()');
}

await client.query('VACUUM');
await compareRefreshes('1% of each table', 100, true, 3);
await compareRefreshes('3% of each table', 33, true, 3);
await compareRefreshes('20% of each table', 5, true, 1);

if (await valueOf(client, 'SELECT EXISTS (SELECT FROM spend_check())'))
  throw new Error('The maintained view drifted.');
await server.stop();
