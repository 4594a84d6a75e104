/**
 * How the cost of a one-row write grows with the database, under the chosen plan and under `delta`.
 * Fails if the exponent fitted to the rows read and written is not within 0.15 of the reported one.
 * Arguments: the smallest size, and a part of the names of the cases to run.
 */
import assert from 'node:assert/strict';
import { fractionOf } from '../../analyzers/complexity/fraction.js';
import { installScript } from '../../analyzers/emit/postgres/script.js';
import { plansOf, rowsOf } from '../support/maintained.js';
import { startPostgres } from '../support/postgres.js';
import { rowsTouched } from '../support/rows-touched.js';
import { CASES } from './growth-cases.js';
import { median } from './workload.js';

const [smallest = 2000, only = ''] = process.argv.slice(2);
const SIZES = [1, 10, 100].map((factor) => factor * Number(smallest));
const TOLERANCE = 0.15;

/** An insert and the delete that undoes it, per write. The first round makes the query plans. */
async function costOf(client, [table, values], rounds) {
  const insert = `INSERT INTO ${table} VALUES (${Object.values(values).join(', ')}) RETURNING ctid`;
  const samples = [];
  for (let round = 0; round <= rounds; round++) {
    const added = await rowsTouched(client, insert);
    const address = added.result[0].ctid;
    const removed = await rowsTouched(client, `DELETE FROM ${table} WHERE ctid = '${address}'`);
    if (round) samples.push([added, removed]);
  }
  const typical = (field) => median(samples.map(([a, b]) => (a[field] + b[field]) / 2));
  return Object.fromEntries(
    ['read', 'written', 'rows', 'milliseconds'].map((f) => [f, typical(f)]),
  );
}

/** The dearest of the case's writes, in rows and in time. */
async function measure(server, { schema, data, later, writes }, plan, n) {
  const client = await server.connect(await server.createDatabase());
  await client.query(`${schema};${data(n)} ANALYZE`);
  await client.query(installScript([plan]));
  await client.query(later?.(n) ?? '');
  await client.query('VACUUM ANALYZE');
  // On a table of a page or two, the DELETE itself would read every row.
  await client.query('SET enable_seqscan = off');
  const costs = [];
  const rounds = plan.summary.strategy === 'delta' && n > 50_000 ? 1 : 5;
  for (const write of writes) costs.push(await costOf(client, write, rounds));
  const [table, values] = writes[0];
  await client.query(`INSERT INTO ${table} VALUES (${Object.values(values).join(', ')})`);
  await client.query('RESET enable_seqscan');
  assert.deepEqual(await rowsOf(client, 'v_live'), await rowsOf(client, 'v'));
  await client.end();
  const dearest = costs.reduce((a, b) => (b.rows > a.rows ? b : a));
  return { ...dearest, milliseconds: Math.max(...costs.map((cost) => cost.milliseconds)) };
}

/** The least-squares slope on logarithmic axes. */
function exponentOf(costs, field) {
  const centred = (values) => {
    const logs = values.map(Math.log);
    return logs.map((log) => log - logs.reduce((a, b) => a + b) / logs.length);
  };
  const [x, y] = [centred(SIZES), centred(costs.map((cost) => cost[field]))];
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  return dot(x, y) / dot(x, x);
}

/** Where the two curves cross, with straight lines between the sizes on logarithmic axes. */
function overtaking(better, plain, field) {
  const leads = SIZES.map((_, i) => Math.log(plain[i][field] / better[i][field]));
  const first = leads.findIndex((lead) => lead > 0);
  if (first <= 0) return first ? `above ${SIZES.at(-1)}` : `below ${SIZES[0]}`;
  const share = leads[first - 1] / (leads[first - 1] - leads[first]);
  const size = SIZES[first - 1] * (SIZES[first] / SIZES[first - 1]) ** share;
  return `about ${Number(size.toPrecision(2))}`;
}

const server = await startPostgres({ autovacuum: 'off', work_mem: '64MB', max_wal_size: '4GB' });
try {
  for (const each of CASES.filter(({ name }) => name.includes(only))) {
    const [[chosen], [plain]] = [
      await plansOf(each.schema),
      await plansOf(each.schema, { strategy: 'delta' }),
    ];
    const { update } = chosen.summary.candidates.find(({ chosen }) => chosen);
    console.log(`${each.name}: reported exponent ${update}`);
    const curves = [];
    for (const plan of [chosen, plain]) {
      const costs = [];
      for (const n of SIZES) costs.push(await measure(server, each, plan, n));
      curves.push(costs);
      console.log(
        `  ${plan.summary.strategy}: exponent ${exponentOf(costs, 'rows').toFixed(2)} in rows, ${exponentOf(costs, 'milliseconds').toFixed(2)} in time`,
      );
      costs.forEach(({ read, written, milliseconds }, i) =>
        console.log(
          `    N = ${SIZES[i]}: ${read} read, ${written} written, ${milliseconds.toFixed(2)} ms`,
        ),
      );
    }
    console.log(
      `  overtakes delta at N ${overtaking(...curves, 'rows')} in rows, ${overtaking(...curves, 'milliseconds')} in time`,
    );
    if (Math.abs(exponentOf(curves[0], 'rows') - fractionOf(update).valueOf()) > TOLERANCE) {
      console.log(`  FAILED: the exponent is not within ${TOLERANCE} of ${update}`);
      process.exitCode = 1;
    }
  }
} finally {
  await server.stop();
}
