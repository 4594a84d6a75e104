/** From SQL to costs per table, lower bounds and advice. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { classesOf, complexityOf } from '../../analyzers/complexity/view.js';
import { resolved } from '../support/resolve.js';
import { checkViewTree } from './checker.js';

const SCHEMA = `
CREATE TABLE product (id int PRIMARY KEY, name text); CREATE TABLE store (id int PRIMARY KEY, city text);
CREATE TABLE sale (product int REFERENCES product, store int REFERENCES store, amount int);
CREATE TABLE r (a int, x int);
CREATE TABLE s (a int, b int);
CREATE TABLE t (b int, y int);
CREATE TABLE "Order" ("user" int, "Total" int);
`;
const SALES = 'FROM sale JOIN product p ON p.id = product JOIN store o ON o.id = store';
const RST = 'FROM r JOIN s USING (a) JOIN t USING (b)';

async function analyse(query: string, schema = SCHEMA) {
  const sql = `${schema}CREATE VIEW v AS ${query};`;
  const { catalog, view } = await resolved(sql);
  return { sql, classes: classesOf(catalog, view), ...complexityOf(catalog, view) };
}

const marked = (mark: string, ...tables: string[]) =>
  tables.reduce(
    (sql, name) => sql.replace(`CREATE TABLE ${name} `, `\n-- viewsmith: ${mark}\n$&`),
    SCHEMA,
  );

/** By table: insert, delete and update. */
const costsOf = ({ costs }) =>
  Object.fromEntries(
    costs.map((cost) => [
      cost.table.name,
      [cost.insert, cost.delete, cost.update].map((each) => each.exponent ?? each.kind).join(' '),
    ]),
  );

test('facts are constant, and a foreign key makes new dimension rows free', async () => {
  const view = await analyse(`SELECT name, city, sum(amount) ${SALES} GROUP BY name, city`);
  assert.deepEqual(costsOf(view), { sale: '0 0 0', product: '0 0 1', store: '0 0 1' });
  assert.match(
    view.costs[1].sentence,
    /^Updating one `product` row takes O\(N\) time, in proportion to the `sale` rows/,
  );
  assert.deepEqual([view.summary.scope, view.worst, view.lowerBounds], ['exact', '1', []]);
  checkViewTree(view.blocks[0].query, view.blocks[0].costTree);
  assert.deepEqual(view.classes.blocks[0].classes, view.blocks[0].classes);
});

test('a deferrable foreign key frees nothing', async () => {
  const schema = SCHEMA.replace('REFERENCES product', '$& DEFERRABLE');
  const view = await analyse(`SELECT name, city, sum(amount) ${SALES} GROUP BY name, city`, schema);
  assert.equal(costsOf(view).product, '1 1 1');
});

test('a nullable unique column is a key where it is joined on, and not where it is only shown', async () => {
  const schema = SCHEMA.replace('r (a int', 'r (a int UNIQUE');
  const keys = async (query) => (await analyse(query, schema)).blocks[0].query.atoms[0].keys;
  assert.deepEqual(await keys('SELECT x FROM r JOIN s USING (a)'), [['a']]);
  assert.deepEqual(await keys('SELECT a, x FROM r'), []);
  assert.deepEqual(await keys('SELECT x FROM r WHERE a = 1'), [[]]);
});

test('static and insert-only tables', async () => {
  const fixed = await analyse(`SELECT count(*) ${RST}`, marked('static', 'r'));
  assert.deepEqual(costsOf(fixed), { r: 'never never never', s: '0 0 0', t: '0 0 0' });
  const growing = marked('insert-only', 'r', 's', 't');
  const listed = await analyse(`SELECT a, b ${RST}`, growing);
  assert.deepEqual(
    [listed.worst, listed.lowerBounds, costsOf(listed).r],
    ['0', [], '0 never never'],
  );
  assert.equal((await analyse(`SELECT count(*) ${RST}`, growing)).worst, '1');
});

test('a lower bound is stated only where its theorem applies', async () => {
  const conjectures = async (query, schema?) =>
    `${(await analyse(query, schema)).lowerBounds.map(({ conjecture }) => conjecture)}`;
  assert.equal(await conjectures(`SELECT count(*) ${RST}`), 'OMv');
  assert.equal(await conjectures(`SELECT count(*) ${RST}`, marked('static', 's')), 'OMv');
  assert.equal(await conjectures('SELECT DISTINCT a FROM s JOIN t USING (b)'), 'OMv');
  assert.equal(
    await conjectures('SELECT DISTINCT a, y FROM s JOIN t USING (b)', marked('static', 's', 't')),
    'BMM',
  );
  assert.equal(await conjectures('SELECT a FROM s JOIN t USING (b)'), '');
  assert.equal(await conjectures(`SELECT count(*) ${RST} WHERE a IN (1, 2)`), '');
  assert.equal(await conjectures(`SELECT count(*) ${RST} LIMIT 0`), '');
  assert.equal(
    await conjectures('SELECT count(*) FROM r JOIN s USING (a) JOIN r q ON q.a = s.b'),
    '',
  );
});

test('a self-join is minimised only if duplicates cannot be seen', async () => {
  const redundant = async (query) => (await analyse(query)).blocks[0].redundant;
  const from = 'FROM s one JOIN s two USING (b)';
  assert.deepEqual(await redundant(`SELECT DISTINCT one.a ${from}`), ['two']);
  assert.deepEqual(await redundant(`SELECT one.a ${from}`), []);
  assert.deepEqual(await redundant(`SELECT one.a, count(*) ${from} GROUP BY 1`), []);
  assert.deepEqual(await redundant(`SELECT DISTINCT one.a ${from} WHERE two.a > 1`), []);
  assert.deepEqual(await redundant(`SELECT DISTINCT one.a ${from} WHERE two.a = 1`), []);
});

test('blocks combine, and what lies outside them is named', async () => {
  const union = await analyse(`SELECT a FROM r UNION ALL SELECT a ${RST}`);
  assert.deepEqual([union.summary.scope, union.summary.hierarchical], ['join-core', false]);
  assert.match(union.remainders[0].message, /^UNION ALL/);
  const tested = await analyse('SELECT a FROM r WHERE x > (SELECT sum(y) FROM t)');
  assert.deepEqual(
    [tested.worst, costsOf(tested)],
    [null, { r: '0 0 0', t: 'unknown unknown unknown' }],
  );
  const totals =
    'SELECT * FROM product p JOIN (SELECT a, count(*) FROM r GROUP BY a) n ON n.a = p.id';
  assert.deepEqual(costsOf(await analyse(totals)), { product: '0 0 0', r: '0 0 0' });
  const spread =
    'SELECT * FROM product p JOIN (SELECT a, b FROM r JOIN s USING (a) GROUP BY a, b) n ON n.b = p.id';
  assert.equal(costsOf(await analyse(spread)).r, '1 1 1');
});

test('a view that does not resolve gets no verdict, and each null has a reason', async () => {
  const { summary, worst } = await analyse('SELECT 1 FROM r JOIN s ON r.a = s.missing');
  const undecided = Object.keys(summary).filter((field) => summary[field] === null);
  assert.deepEqual([summary.acyclic, summary.maintenanceWidth, worst], [null, null, null]);
  assert.deepEqual(Object.keys(summary.reasons), undecided);
});

test('a view without tables is constant', async () => {
  assert.equal((await analyse('SELECT 1')).worst, '0');
});

const ADVISED = {
  [`SELECT name, city, sum(amount) ${SALES} GROUP BY name, city`]: 'mark-static',
  [`SELECT count(*) ${RST}`]: 'mark-static declare-key',
  [`SELECT a, b ${RST}`]: 'mark-static declare-key fix-input',
  'SELECT (a + 0) AS b, sum(y) FROM s JOIN t USING (b) GROUP BY (a)':
    'mark-static declare-key add-output',
  'SELECT "Total", x FROM "Order" AS "select" JOIN r ON a = "user"': 'declare-key add-output',
};

for (const [query, kinds] of Object.entries(ADVISED)) {
  test(`each edit does what its advice says: ${query}`, async () => {
    const { sql, advice, worst } = await analyse(query);
    for (const kind of kinds.split(' '))
      assert.ok(
        advice.some(({ changes }) => changes[0].kind === kind),
        kind,
      );
    for (const { edits, before, after, changesResult, title } of advice) {
      const edited = edits
        .toSorted((a, b) => b.span.start - a.span.start)
        .reduce(
          (text, { span, text: added }) => text.slice(0, span.start) + added + text.slice(span.end),
          sql,
        );
      const [old, { catalog, view }] = [await resolved(sql), await resolved(edited)];
      const { summary, worst: update } = complexityOf(catalog, view);
      const { qHierarchicalWithKeys, staticDynamicClass, accessClass } = summary;
      assert.deepEqual(
        { update, qHierarchicalWithKeys, staticDynamicClass, accessClass },
        after,
        `${title}\n${edited}`,
      );
      assert.deepEqual([before.update, after.update], [worst, '0']);
      assert.equal(view.columns.length !== old.view.columns.length, changesResult);
      assert.doesNotMatch(edited, /;;|;\s*;/);
    }
  });
}
