/** The first cases are those of Ceri and Widom's airline database, with the paper's verdicts. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { propertiesOfQuery } from '../support/properties.js';

const AIRLINE = `
  CREATE TABLE flight (id int PRIMARY KEY, number int NOT NULL, day date NOT NULL, UNIQUE (number, day));
  CREATE TABLE booking (
    id int PRIMARY KEY, traveller_id int NOT NULL, flight_id int NOT NULL, seat text NOT NULL,
    UNIQUE (traveller_id, flight_id), UNIQUE (flight_id, seat));
  CREATE TABLE traveller (id int PRIMARY KEY, name text, phone text, meal text, card int NOT NULL UNIQUE);
  CREATE TABLE loyalty (card int PRIMARY KEY, miles int, badge int UNIQUE);`;

const of = (query: string) => propertiesOfQuery(AIRLINE, query);

/** `safe`; `insert` if only inserts are safe; or `unsafe`. */
async function verdicts(query: string) {
  const { references } = await of(query);
  return references
    .map(
      ({ alias, safety }) =>
        `${alias}:${safety.safe ? 'safe' : safety.insertSafe ? 'insert' : 'unsafe'}`,
    )
    .sort()
    .join(' ');
}

test('special meals on one flight: no duplicates, and both tables are safe', async () => {
  const query = `SELECT b.seat, t.meal FROM booking b, traveller t
    WHERE b.flight_id = 12 AND b.traveller_id = t.id AND t.meal IS NOT NULL`;
  assert.deepEqual((await of(query)).duplicates, { verdict: 'never', key: ['seat'] });
  assert.equal(await verdicts(query), 'b:safe t:safe');
});

test('cards with a booking: duplicates, and the bookings are unsafe even under DISTINCT', async () => {
  const rest = 't.card FROM traveller t, booking b WHERE t.id = b.traveller_id';
  const { duplicates, references } = await of(`SELECT ${rest}`);
  assert.equal(duplicates.verdict, 'possible');
  assert.deepEqual(
    references.map(({ boundColumns }) => boundColumns),
    [['id', 'name', 'phone', 'meal', 'card'], ['traveller_id']],
  );
  assert.equal(await verdicts(`SELECT ${rest}`), 'b:insert t:safe');
  assert.equal((await of(`SELECT DISTINCT ${rest}`)).duplicates.verdict, 'never');
  assert.equal(await verdicts(`SELECT DISTINCT ${rest}`), 'b:insert t:safe');
});

const CASES: [title: string, query: string, expected: string][] = [
  [
    'many miles: IN binds the key',
    'SELECT id FROM traveller t WHERE card IN (SELECT card FROM loyalty l WHERE miles > 50000)',
    'l:safe t:safe',
  ],
  [
    'bookings of no flight: NOT EXISTS is safe for every change',
    'SELECT id FROM booking b WHERE NOT EXISTS (SELECT * FROM flight f WHERE f.id = b.flight_id)',
    'b:safe f:safe',
  ],
  [
    'EXISTS without the key',
    'SELECT id FROM traveller t WHERE EXISTS (SELECT FROM booking b WHERE b.traveller_id = t.id)',
    'b:insert t:safe',
  ],
  [
    'EXISTS with a constant',
    'SELECT id FROM traveller t WHERE EXISTS (SELECT FROM booking b WHERE b.traveller_id = t.id AND b.flight_id = 3)',
    'b:safe t:safe',
  ],
  [
    'an open outer column is no constant',
    'SELECT meal FROM traveller t WHERE EXISTS (SELECT FROM loyalty l WHERE l.card = t.card)',
    'l:insert t:insert',
  ],
  [
    'nor two levels down',
    'SELECT meal FROM traveller t WHERE EXISTS (SELECT FROM flight f WHERE f.id = 1 AND EXISTS (SELECT FROM loyalty l WHERE l.card = t.card))',
    'f:safe l:insert t:insert',
  ],
  [
    'ANY with an inequality',
    'SELECT id FROM traveller t WHERE card < ANY (SELECT card FROM loyalty l)',
    'l:insert t:safe',
  ],
  [
    'NOT EXISTS without the key',
    'SELECT id FROM traveller t WHERE NOT EXISTS (SELECT FROM booking b WHERE b.traveller_id = t.id)',
    'b:insert t:safe',
  ],
  [
    'NOT EXISTS on an open column',
    'SELECT seat FROM booking b WHERE NOT EXISTS (SELECT FROM flight f WHERE f.id = b.flight_id)',
    'b:insert f:unsafe',
  ],
  [
    'NOT IN',
    'SELECT id FROM traveller t WHERE card NOT IN (SELECT card FROM loyalty l)',
    'l:safe t:safe',
  ],
  [
    'NOT IN over NULLs',
    'SELECT id FROM traveller t WHERE card NOT IN (SELECT badge FROM loyalty l)',
    'l:insert t:safe',
  ],
  [
    '<> ALL',
    'SELECT id FROM traveller t WHERE card <> ALL (SELECT card FROM loyalty l)',
    'l:safe t:safe',
  ],
  [
    '> ALL',
    'SELECT id FROM traveller t WHERE card > ALL (SELECT card FROM loyalty l)',
    'l:insert t:safe',
  ],
  [
    'ALL on an open column',
    'SELECT meal FROM traveller t WHERE card > ALL (SELECT card FROM loyalty l)',
    'l:unsafe t:insert',
  ],
  [
    'each side of a UNION',
    'SELECT id FROM traveller t UNION SELECT traveller_id FROM booking b',
    'b:insert t:safe',
  ],
  [
    'each side of an INTERSECT',
    'SELECT card FROM traveller t INTERSECT SELECT card FROM loyalty l',
    'l:safe t:safe',
  ],
  [
    'groups',
    'SELECT t.id, count(*) FROM traveller t JOIN booking b ON b.traveller_id = t.id GROUP BY t.id',
    'b:insert t:safe',
  ],
  [
    'a scalar subquery',
    'SELECT id, (SELECT miles FROM loyalty l WHERE l.card = t.card) FROM traveller t',
    'l:safe t:safe',
  ],
  ['LIMIT', 'SELECT id FROM traveller t ORDER BY name LIMIT 3', 't:unsafe'],
  ['a window', 'SELECT id, rank() OVER (ORDER BY name) FROM traveller t', 't:unsafe'],
];
for (const [title, query, expected] of CASES) {
  test(title, async () => assert.equal(await verdicts(query), expected));
}
