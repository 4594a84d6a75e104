/** Random joins, heads, keys and marks, each under a strategy that builds view trees. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Random } from '../../server/verify/random.js';
import { planningsOf, rowsOf, suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { TABLES, writesFrom } from './joins.js';

const [FIRST, COUNT] = (process.env.STRATEGY_SEEDS ?? '1,16').split(',').map(Number);

function caseOf(seed) {
  const random = new Random(seed);
  const n = (limit) => random.between(0, limit - 1);
  const pick = (items) => items[n(items.length)];
  const several = (most, make) => Array.from({ length: n(most + 1) }, make);
  const types = pick([['int'], ['int', 'bigint'], ['text', 'varchar(5)'], ['numeric(4, 1)']]);
  const statics = TABLES.slice(1).filter(() => !n(5));
  const tables = TABLES.map(
    (name) => `${statics.includes(name) ? '-- viewsmith: static' : ''}
      CREATE TABLE ${name} (a ${pick(types)}, b ${pick(types)}, x int, m numeric(6, 2), note text
        ${pick(['', '', ', UNIQUE (a)', ', UNIQUE (a, b)'])});
      ${n(2) ? `CREATE INDEX ON ${name} (b);` : ''}\n`,
  );
  const aliases = ['e', 'f', 'g', 'h'].slice(0, 2 + n(3));
  const used = aliases.map((_, i) => (i ? pick(TABLES) : 'r'));
  const key = (alias) => `${alias}.${pick('ab')}`;
  const any = (column) => `${pick(aliases)}.${column}`;
  const tests = [
    'true',
    ...aliases.slice(1).flatMap((a, i) => (n(8) ? `${key(a)} = ${key(aliases[n(i + 1)])}` : [])),
    ...(n(3) ? [] : [`${key('e')} = ${key(aliases.at(-1))}`]),
    ...(n(3) ? [] : [pick([`${any('x')} > 0`, `${any('a')} = '0'`])]),
  ];
  const keys = several(3, () => pick([any('a'), any('b'), any('note'), `${any('x')} > 1`]));
  const sums = several(2, () =>
    pick([
      `sum(${any('x')} * ${any('m')} - ${any('x')})`,
      `avg(-${any('m')} + ${any('x')})`,
      `count(${any('note')}) FILTER (WHERE ${any('x')} < 2)`,
      `sum(CASE WHEN f.x > 0 THEN f.m ELSE 1 END)`,
    ]),
  );
  const grouped = n(2) || !keys.length;
  const outputs = [...keys, ...(grouped ? [...sums, 'count(*)'] : [])];
  const schema = `${tables.join('')}${keys.length && !n(3) ? '-- viewsmith: input (c0)' : ''}
    CREATE VIEW v AS SELECT ${!grouped && n(2) ? 'DISTINCT' : ''}
      ${outputs.map((output, i) => `${output} AS c${i}`).join(', ')}
    FROM ${aliases.map((alias, i) => `${used[i]} ${alias}`).join(', ')} WHERE ${tests.join(' AND ')}
    ${grouped && keys.length ? `GROUP BY ${keys.map((_, i) => i + 1).join(', ')}` : ''};`;
  return { schema, dynamic: used.filter((name) => !statics.includes(name)) };
}

describe('random joins equal recomputation', needsPostgres, () => {
  const suite = suiteServer();
  for (let seed = FIRST; seed < FIRST + COUNT; seed++) {
    test(`seed ${seed}`, async (t) => {
      const { schema, dynamic } = caseOf(seed);
      const [split] = await planningsOf(schema, { strategy: 'heavy-light' });
      const strategy = split.ok ? 'heavy-light' : 'view-tree';
      const rows = writesFrom(seed, TABLES, 3).fill(7).split(';');
      const data = rows.map((insert) => `${insert} ON CONFLICT DO NOTHING;`).join('');
      const { client, expectFresh } = await suite.maintain(t, schema, { data, strategy });
      const writes = writesFrom(-seed, dynamic, 3);
      for (let step = 0; step < 20; step++) {
        const statement = writes.next();
        await client.query(statement).catch((error) => {
          // Only the schema's own keys may reject a write.
          if (error.code !== '23505' || !TABLES.includes(error.table)) throw error;
        });
        const [live, expected] = [await rowsOf(client, 'v_live'), await rowsOf(client, 'v')];
        assert.deepEqual(live, expected, `${schema}\nafter ${statement}`);
      }
      await expectFresh();
    });
  }
});
