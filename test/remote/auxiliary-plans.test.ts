import assert from 'node:assert/strict';
import { test } from 'node:test';
import { baseTablesRead, planAuxiliary } from '../../analyzers/plan/auxiliary/plan.js';
import { auxiliarySentences } from '../../analyzers/plan/auxiliary/sentences.js';
import { planView } from '../../analyzers/plan/plan.js';
import { resolved } from '../support/resolve.js';
import { supplyTables } from './schemas.js';

async function planned(tables, query, options = {}) {
  const { catalog, view } = await resolved(`${tables} CREATE VIEW v AS ${query};`);
  return planAuxiliary(catalog, view, options);
}

/** Each auxiliary view as `table(columns)`, with `σ` if it is filtered and `⋉parent` for a semi-join. */
async function auxiliaries(tables, query) {
  const planning = await planned(tables, query);
  assert.deepEqual(planning.refusals, undefined);
  return planning.auxiliaries
    .map(({ table, columns, filtered, within }) =>
      [`${table.name}(${columns})`, filtered && 'σ', ...within.map(({ name }) => `⋉${name}`)]
        .filter(Boolean)
        .join(' '),
    )
    .sort();
}

const CHANGING = supplyTables('');
const GROWING = supplyTables('-- viewsmith: insert-only');
const STAR = `FROM supply s JOIN part p ON p.id = s.part_id JOIN supplier u ON u.id = s.supplier_id
  JOIN orders o ON o.id = s.order_id WHERE p.price > 10`;
const TOTALS = `SELECT p.name, u.city, o.day, sum(s.qty) ${STAR} GROUP BY 1, 2, 3`;

test('a view that follows from its changes gets none', async () => {
  for (const query of [
    'SELECT id, name FROM part WHERE price > 10',
    'SELECT part_id, count(*), sum(qty) FROM supply GROUP BY 1',
    'SELECT name FROM part UNION ALL SELECT city FROM supplier',
    'SELECT p.id, s.qty FROM supply s JOIN part p ON p.id = s.part_id',
  ]) {
    assert.deepEqual(await auxiliaries(CHANGING, query), [], query);
  }
});

test('a maximum needs the values behind it', async () => {
  assert.deepEqual(await auxiliaries(CHANGING, 'SELECT part_id, max(qty) FROM supply GROUP BY 1'), [
    'supply(id,part_id,qty)',
  ]);
});

test('a star keeps its referenced tables, and nothing of the referencing one', async () => {
  assert.deepEqual(await auxiliaries(GROWING, TOTALS), [
    'orders(id,day)',
    'part(id,name) σ',
    'supplier(id,city)',
  ]);
});

test('tables that can be updated allow no semi-join', async () => {
  assert.deepEqual(await auxiliaries(CHANGING, TOTALS), [
    'orders(id,day)',
    'part(id,name) σ',
    'supplier(id,city)',
    'supply(id,part_id,supplier_id,order_id,qty)',
  ]);
});

const HIGHEST = `SELECT p.name, max(s.qty) FROM supply s JOIN part p ON p.id = s.part_id
  WHERE p.price > 10 GROUP BY 1`;

test('a referencing table that is needed keeps only the rows with a partner', async () => {
  const planning = await planned(GROWING, HIGHEST);
  assert.deepEqual(auxiliarySentences(planning), [
    'Of `public.part` it keeps `id` and `name`, for the rows that pass the view’s conditions.',
    'Of `public.supply` it keeps `id`, `part_id`, and `qty`, for the rows that refer to a kept row of `public.part`.',
    'This relies on the rows of `public.part` staying as they are.',
  ]);
});

test('a foreign key that may not hold allows no semi-join', async () => {
  const deferrable = GROWING.replace('REFERENCES part', 'REFERENCES part DEFERRABLE');
  assert.deepEqual(await auxiliaries(deferrable, HIGHEST), [
    'part(id,name) σ',
    'supply(id,part_id,qty)',
  ]);
});

test('a table that is read twice has one auxiliary view, for both conditions', async () => {
  const query = `SELECT a.name, b.id FROM part a JOIN part b ON a.name = b.name
    WHERE a.price > 10 AND b.price < 5`;
  assert.deepEqual(await auxiliaries(CHANGING, query), ['part(id,name,price) σ']);
});

test('the preserved side of an outer join is not filtered by its ON', async () => {
  const query = `SELECT p.name, s.qty FROM part p
    LEFT JOIN supply s ON s.part_id = p.id AND p.price > 10 AND s.qty > 1`;
  assert.deepEqual(await auxiliaries(CHANGING, query), [
    'part(id,name,price)',
    'supply(id,part_id,qty) σ',
  ]);
});

test('the usual plan is seen to read its tables', async () => {
  const { catalog, view } = await resolved(`${CHANGING} CREATE VIEW v AS ${HIGHEST};`);
  const read = baseTablesRead(planView(catalog, view, {}, [], (_, relation) => relation).plan);
  assert.deepEqual(read.map(({ name }) => name).sort(), ['part', 'supply']);
});

test('other policies are refused', async () => {
  const { refusals } = await planned(CHANGING, TOTALS, { policy: 'deferred' });
  assert.equal(refusals[0].code, 'policy-conflict');
});
