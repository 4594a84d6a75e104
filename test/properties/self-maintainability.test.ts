import assert from 'node:assert/strict';
import { test } from 'node:test';
import { propertiesOfQuery, SHOP } from '../support/properties.js';

const MORE = `
  CREATE TABLE pet (id int PRIMARY KEY);
  CREATE TABLE cat () INHERITS (pet);
  CREATE TABLE staff (id int PRIMARY KEY, boss int REFERENCES staff ON DELETE CASCADE, name text);
  CREATE TABLE gift (id int PRIMARY KEY, customer_id int REFERENCES customer DEFERRABLE);
  CREATE TABLE fee (id int PRIMARY KEY, kind text, amount int NOT NULL CHECK (amount > 0));`;
const JOIN = 'FROM orders o JOIN customer c ON c.id = o.customer_id';

/** For each alias: insert, delete and update, as y, n or ?. */
const CASES: [title: string, query: string, expected: string][] = [
  ['selection and projection', 'SELECT page FROM visit v WHERE customer_id > 3', 'v:yyy'],
  [
    'UNION ALL of such',
    'SELECT id FROM orders o UNION ALL SELECT tip FROM orders p',
    'o:yyy p:yyy',
  ],
  ['DISTINCT hides the count', 'SELECT DISTINCT status FROM orders o', 'o:ynn'],
  ['DISTINCT with a key', 'SELECT DISTINCT id, status FROM orders o', 'o:yyy'],
  ['a join with both keys', `SELECT o.id, c.id AS c, c.name ${JOIN}`, 'o:nyn c:yyy'],
  ['a join without keys', `SELECT o.total, c.name ${JOIN}`, 'o:nnn c:yyn'],
  ['the partner is in the view', `SELECT o.total, c.id, c.name ${JOIN}`, 'o:nyn c:yyy'],
  ['a parent that adds nothing', `SELECT o.total ${JOIN}`, 'o:yyy c:yyy'],
  ['a filter on the parent', `SELECT o.id, c.id AS c ${JOIN} WHERE c.name = 'x'`, 'o:nyn c:yyn'],
  [
    'a key that equals a constant',
    'SELECT v.page FROM customer c JOIN visit v ON v.customer_id = c.id WHERE c.id = 1',
    'c:ny? v:ny?',
  ],
  [
    'a key that is only determined',
    'SELECT c.id FROM customer c JOIN odd d ON d.big = c.region_id',
    'c:nyn d:nnn',
  ],
  [
    'no foreign key',
    'SELECT c.id, v.page FROM customer c JOIN visit v ON v.customer_id = c.id',
    'c:nyn v:nyn',
  ],
  [
    'a deferrable foreign key',
    'SELECT g.id, c.id AS c FROM gift g JOIN customer c ON c.id = g.customer_id',
    'g:?y? c:?y?',
  ],
  [
    'a cascade along the join',
    'SELECT o.id, l.quantity FROM orders o JOIN line l ON l.order_id = o.id',
    'o:yyy l:yyy',
  ],
  [
    'a cascade that the view cannot place',
    'SELECT l.quantity FROM orders o JOIN line l ON l.order_id = o.id',
    'o:y?y l:yyy',
  ],
  ['a cascade within the table', 'SELECT id, name FROM staff s', 's:y?y'],
  [
    'a self-join',
    'SELECT a.id, b.id AS b FROM orders a JOIN orders b ON a.total = b.tip',
    'a:?y? b:?y?',
  ],
  [
    'a parent under EXISTS',
    'SELECT id FROM orders o WHERE EXISTS (SELECT FROM customer c WHERE c.id = o.customer_id)',
    'o:?y? c:yyy',
  ],
  [
    'counts and sums',
    'SELECT status, count(*), sum(total), avg(total) FROM orders o GROUP BY status',
    'o:yyy',
  ],
  ['a sum without a count', 'SELECT status, sum(total) FROM orders o GROUP BY status', 'o:ynn'],
  [
    'unless a check keeps it from zero',
    'SELECT kind, sum(amount) FROM fee f GROUP BY kind',
    'f:y??',
  ],
  ['a minimum', 'SELECT status, count(*), min(total) FROM orders o GROUP BY status', 'o:ynn'],
  ['a sum of floats', 'SELECT count(*), sum(approximate) FROM odd d', 'd:???'],
  [
    'an ungrouped row that outlives its key',
    'SELECT count(*) * (SELECT count(*) FROM visit v) FROM fee f WHERE id = 1',
    'f:??? v:???',
  ],
  ['a child table may repeat the key', 'SELECT p.id, r.title FROM pet p, region r', 'p:n?? r:n??'],
  ['the clock', 'SELECT id FROM orders o WHERE placed = current_date', 'o:???'],
];
for (const [title, query, expected] of CASES) {
  test(title, async () => {
    const { references } = await propertiesOfQuery(SHOP + MORE, query);
    const letters = references.map(({ alias, selfMaintainable }) => {
      const verdicts = Object.values(selfMaintainable);
      for (const { reason } of verdicts) assert.ok(reason);
      return `${alias}:${verdicts.map(({ holds }) => (holds === null ? '?' : holds ? 'y' : 'n')).join('')}`;
    });
    assert.equal(letters.join(' '), expected);
  });
}
