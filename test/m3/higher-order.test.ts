import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { joinCoresOf } from '../../analyzers/algebra/hypergraph.js';
import { boundExprSql } from '../../analyzers/emit/postgres/query.js';
import { higherOrderRules } from '../../analyzers/plan/higher-order/rules.js';
import { sumQueryOf } from '../../analyzers/plan/higher-order/sums.js';
import { deltaRulesSection } from '../../analyzers/report/sections/delta-rules.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { resolved } from '../support/resolve.js';
import { changer, rowsOf } from './changes.js';
import { add, matches } from './interpreter.js';
import { QUERIES, TABLES } from './queries.js';

async function sectionOf(sql) {
  const { catalog, view } = await resolved(sql);
  return deltaRulesSection({ catalog, resolved: view })[0];
}
const plain = (text) => text.map((part) => part.text ?? part).join('');
const tablesIn = ({ blocks }) =>
  blocks
    .filter(({ kind }) => kind === 'table')
    .map(({ rows }) => rows.map((row) => row.map(plain)));

test("the three-table example of the DBToaster paper gives that paper's maps and handlers", async () => {
  const [maps, rules] = tablesIn(
    await sectionOf(`CREATE TABLE r (a int, b int); CREATE TABLE s (b int, c int); CREATE TABLE t (c int, d int);
      CREATE VIEW q AS SELECT sum(r.a * t.d) FROM r JOIN s ON r.b = s.b JOIN t ON s.c = t.c`),
  );
  assert.deepEqual(maps, [
    ['m1', 'sum(a × d) over r(a, b) ⋈ s(b, c) ⋈ t(c, d)'],
    ['m2[b]', 'sum(d) over s(b, c) ⋈ t(c, d)'],
    ['m3[b]', 'sum(a) over r(a, b)'],
    ['m4[c]', 'sum(d) over t(c, d)'],
    ['m5[c]', 'sum(a) over r(a, b) ⋈ s(b, c)'],
    ['m6[b, c]', 'count(*) over s(b, c)'],
  ]);
  assert.deepEqual(rules, [
    ['public.r', 'm1 ±= :a × m2[:b]'],
    ['public.r', 'm5[c] ±= :a × m6[:b, c] for each c'],
    ['public.r', 'm3[:b] ±= :a'],
    ['public.s', 'm1 ±= m3[:b] × m4[:c]'],
    ['public.s', 'm2[:b] ±= m4[:c]'],
    ['public.s', 'm5[:c] ±= m3[:b]'],
    ['public.s', 'm6[:b, :c] ±= 1'],
    ['public.t', 'm1 ±= :d × m5[:c]'],
    ['public.t', 'm2[b] ±= :d × m6[b, :c] for each b'],
    ['public.t', 'm4[:c] ±= :d'],
  ]);
});

test('no rules are shown where they would be wrong', async () => {
  for (const select of [
    'SELECT sum(a) FROM r LEFT JOIN s USING (b)',
    'SELECT count(DISTINCT a), max(c) FROM r JOIN s USING (b)',
    'SELECT sum(w) FROM s JOIN t USING (c) WHERE day < current_date',
    'SELECT sum(a) FROM r JOIN s USING (b) WHERE EXISTS (SELECT FROM t)',
    'SELECT * FROM (SELECT b, sum(a) FROM r JOIN s USING (b) GROUP BY b LIMIT 3) q WHERE b > 1',
  ]) {
    assert.equal(await sectionOf(`${TABLES} CREATE VIEW v AS ${select}`), undefined, select);
  }
});

test('a star of many tables says that it needs too many maps', async () => {
  const points = [...Array(12).keys()];
  const section = await sectionOf(`CREATE TABLE hub (${points.map((i) => `k${i} int`)});
    ${points.map((i) => `CREATE TABLE p${i} (k${i} int);`).join('')}
    CREATE VIEW v AS SELECT count(*) FROM hub ${points.map((i) => `NATURAL JOIN p${i}`).join(' ')}`);
  assert.match(plain(section.blocks[0].text), /too large/);
});

describe('the rules keep each sum, with NULLs and duplicates', needsPostgres, () => {
  let server, client;
  before(async () => (client = await (server = await startPostgres()).connect()));
  after(() => server.stop());

  const computed = new Map();
  async function valueOf({ kind, expr }, values) {
    const sqlOf = (value) => (typeof value === 'string' ? `'${value}'` : value);
    const typed = (part) =>
      part.kind === 'column' && part.type.name !== 'unknown'
        ? { kind: 'cast', to: part.type, type: part.type, args: [part] }
        : { ...part, args: part.args.map(typed) };
    const outer = new Map(
      values.map((value, i) => [i, value === null ? 'NULL' : `(${sqlOf(value)})`]),
    );
    const sql = `SELECT coalesce((${boundExprSql(typed(expr), { outer })})${kind === 'test' ? '::int' : ''}, 0)`;
    if (!computed.has(sql)) computed.set(sql, (await rowsOf(client, sql))[0][0]);
    return computed.get(sql);
  }

  for (const [keys, select] of QUERIES) {
    test(select, async () => {
      // Static tables have no rules, and so nothing would fill their maps.
      const schema = `${TABLES.replaceAll('static', 'rows 9')} CREATE VIEW v AS ${select}`;
      await client.query(`DROP SCHEMA public CASCADE; CREATE SCHEMA public; ${schema}`);
      const { catalog, view } = await resolved(schema);
      const [core] = joinCoresOf(catalog, view);
      const { maps, results, triggers } = higherOrderRules(sumQueryOf(core));
      const stored = maps.map(() => new Map());
      const changes = changer(client, 3, { nulls: true });
      const seen = new Set();
      for (let step = 0; step < 120; step++) {
        const { table, rules } = changes.pick(triggers);
        const { sign, row } = await changes.next(table);
        const nameOf = ({ kind, name }) => `${kind} ${name}`;
        // NULL can be a map's key, though no look-up finds it.
        const scope = Object.fromEntries(
          table.columns.map(({ name }, i) => [`column ${name}`, row[i] ?? 'NULL']),
        );
        for (const rule of rules) {
          let found = [[scope, rule.replaced.length % 2 && sign === '-' ? -1 : 1]];
          for (const { map, keys } of rule.reads) {
            found = found
              .filter(([known]) => keys.every((key) => known[nameOf(key)] !== 'NULL'))
              .flatMap(([known, a]) =>
                matches(stored[map], keys.map(nameOf), known).map(([wider, b]) => [wider, a * b]),
              );
          }
          for (const [known, weight] of found) {
            const read = (operands) => operands.map((each) => known[nameOf(each)]);
            let value = weight;
            for (const factor of rule.factors) {
              value *= await valueOf(
                factor,
                read(factor.operands).map((each) => (each === 'NULL' ? null : each)),
              );
            }
            add(stored[rule.target.map], read(rule.target.keys), value);
          }
        }
        const rows = await rowsOf(client, 'TABLE v');
        for (const [position, call] of core.aggregates.entries()) {
          const [first, second] = results
            .filter(({ sum }) => sum.call === call)
            .map(
              ({ terms }) =>
                (key) =>
                  terms.reduce(
                    (total, { map, negated }) =>
                      total + (negated ? -1 : 1) * (stored[map].get(key) ?? 0),
                    0,
                  ),
            );
          for (const each of rows) {
            const key = JSON.stringify(each.slice(0, keys).map((part) => part ?? 'NULL'));
            const value = second ? first(key) / (second(key) || 1) : first(key);
            const wanted = each[keys + position] ?? 0;
            assert.ok(
              Math.abs(value - wanted) < 1e-9,
              `step ${step}, ${key}: ${value} for ${wanted}`,
            );
            seen.add(wanted);
          }
        }
      }
      assert.ok(seen.size > 3, 'the result changes');
    });
  }
});
