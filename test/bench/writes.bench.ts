/** Write throughput with a maintained view, as a share of the same run's rate without one. */
import { installScript } from '../../analyzers/emit/postgres/script.js';
import { plansOf } from '../support/maintained.js';
import { startPostgres } from '../support/postgres.js';
import { dataAt, median, QUERIES, rateOf, TABLES, WRITES } from './workload.js';

const ROUNDS = 5;

const server = await startPostgres({
  shared_buffers: '1GB',
  max_wal_size: '8GB',
  autovacuum: 'off',
});

/** A database with the data, and with `query` maintained if there is one. */
async function database(scale, query) {
  const url = await server.createDatabase();
  const client = await server.connect(url);
  await client.query(TABLES + dataAt(scale));
  if (query) {
    const view = `CREATE VIEW spend AS ${query};`;
    await client.query(view);
    await client.query(installScript(await plansOf(TABLES + view)));
  }
  await client.query('VACUUM');
  return { url, client, scale };
}

/** The median ratio of two databases' rates, which take turns. */
function ratio(write, measured, baseline) {
  const rate = ({ url, scale }, seed) => rateOf(server, url, write, { scale, seed });
  return median(
    Array.from({ length: ROUNDS }, (_, i) => rate(measured, i + 1) / rate(baseline, i + 1)),
  );
}

async function expectNoDrift({ client }) {
  const { rows } = await client.query(
    'SELECT spend_vs_healthy() AND NOT EXISTS (SELECT FROM spend_check()) AS right',
  );
  if (!rows[0].right)
    throw new Error('The maintained view drifted, or fell back on its definition.');
}

const shares = {};
for (const [name, query] of Object.entries(QUERIES)) {
  const [plain, maintained] = [await database(1), await database(1, query)];
  shares[name] = {};
  for (const [kind, write] of Object.entries(WRITES)) {
    shares[name][kind] = Number(ratio(write, maintained, plain).toFixed(2));
  }
  await expectNoDrift(maintained);
  await plain.client.query(`CREATE MATERIALIZED VIEW spend AS ${query}`);
  const refresh = { script: 'REFRESH MATERIALIZED VIEW spend;', transactions: 3 };
  const inserts =
    rateOf(server, maintained.url, WRITES['insert one row']) / rateOf(server, plain.url, refresh);
  shares[name]['inserts per REFRESH'] = Math.round(inserts);
}
console.log(
  'Share of the unmaintained rate (targets for sum: 0.50, 0.55 and 0.85 for the first three)',
);
console.table(shares);

const [small, large] = [await database(1, QUERIES.sum), await database(10, QUERIES.sum)];
console.log('Cost of a change at ten times the data (target: at most 1.5)');
for (const kind of ['insert one row', 'update one row', 'delete one row']) {
  console.log(`  ${kind}: ${ratio(WRITES[kind], small, large).toFixed(2)}`);
}
await expectNoDrift(large);
await server.stop();
