import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { RULES } from '../../analyzers/catalog/annotations.js';
import { readConfig } from '../../analyzers/catalog/config.js';
import { catalogOf } from '../support/catalog.js';

const text = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const annotationsOf = ({ relations }) =>
  Object.fromEntries([...relations.values()].map(({ name, annotations }) => [name, annotations]));
const marked = (source, problems) => problems.map(({ span }) => source.slice(span.start, span.end));

test('comments annotate the statement below them', async () => {
  const { catalog, problems } = await catalogOf(`
    -- viewsmith: insert-only, rows 5e6
    -- The clicks.
    /* viewsmith: degrees "Page" (2, 9), source eu-west */
    CREATE TABLE t ("Page" int);
    CREATE SCHEMA s
      -- viewsmith: policy deferred, input (A, "B"), ignore cyclic-join, missing-index, group g, every '5 minutes'
      CREATE VIEW v AS SELECT 1
      CREATE VIEW w AS SELECT '-- viewsmith: static';`);
  assert.deepEqual(problems, []);
  assert.deepEqual(annotationsOf(catalog), {
    t: { insertOnly: true, rows: 5e6, degrees: { Page: [9, 2] }, source: 'eu-west' },
    v: {
      policy: 'deferred',
      input: ['a', 'B'],
      ignore: ['cyclic-join', 'missing-index'],
      group: 'g',
      every: '5 minutes',
    },
    w: {},
  });
});

test('a wrong annotation is reported at its place, and the others count', async () => {
  const sql = `
    -- viewsmith: statik, rows many, policy deferred, insert-only
    CREATE TABLE t (a int); -- viewsmith: static
    CREATE TABLE u (a int);
    -- viewsmith: rows 1
    CREATE INDEX ON t (a);`;
  const { catalog, problems } = await catalogOf(sql);
  assert.deepEqual(marked(sql, problems), [
    'statik',
    'rows many',
    'policy deferred',
    'static',
    'rows 1',
  ]);
  assert.match(problems[0].message, /A table takes: static, insert-only/);
  assert.deepEqual(annotationsOf(catalog), { t: { insertOnly: true }, u: {} });
});

test('viewsmith.json overrides comments, and adds to their lists', async () => {
  const { config, problems } = readConfig('viewsmith.json', text('fixtures/viewsmith.json'));
  const folded = await catalogOf(text('../syntax/fixtures/script.sql'), config);
  assert.deepEqual(
    [problems, folded.problems, config.severities],
    [[], [], { 'missing-index': 'hint' }],
  );
  assert.deepEqual(annotationsOf(folded.catalog), {
    one: { static: false, insertOnly: true, rows: 20, degrees: { id: [3, 1] } },
    two: {
      policy: 'snapshot',
      every: '1 hour',
      input: ['id'],
      ignore: ['may-have-duplicates', 'cyclic-join'],
    },
    three: {},
  });
});

test('a wrong entry of viewsmith.json is reported at its place', async () => {
  const json =
    '{"dialect": "oracle", "tabels": {}, "views": [], "tables": {"t": {"rows": -1}, "gone": {}, "a.t": {"degrees": {"no": []}}}}';
  const { config, problems } = readConfig('c', json);
  assert.deepEqual(marked(json, problems), ['"oracle"', '"tabels"', '[]', '"rows": -1']);
  const folded = await catalogOf('CREATE TABLE a.t (); CREATE TABLE b.t ();', config);
  assert.deepEqual(marked(json, folded.problems), ['"t"', '"gone"', '"a.t"']);
  assert.deepEqual(marked('{"a": ?}', readConfig('c', '{"a": ?}').problems), ['?']);
  assert.equal(readConfig('c', '['.repeat(100_000)).problems.length, 1);
});

test('the JSON Schema lists the annotations that are read', () => {
  const { definitions } = JSON.parse(text('../../schemas/viewsmith.schema.json'));
  for (const subject of ['table', 'view']) {
    const keys = Object.keys(RULES).filter((key) => RULES[key].on.includes(subject));
    assert.deepEqual(Object.keys(definitions[subject].properties).sort(), keys.sort());
  }
});

test('the examples of the manual are read without a problem', async () => {
  const manual = text('../../docs/reading.md');
  const example = (language) => manual.split(`\`\`\`${language}\n`)[1].split('```')[0];
  const { config, problems } = readConfig('viewsmith.json', example('json'));
  const folded = await catalogOf(example('sql'), config);
  assert.deepEqual([...problems, ...folded.problems], []);
  assert.equal(annotationsOf(folded.catalog).spend.policy, 'snapshot');
});
