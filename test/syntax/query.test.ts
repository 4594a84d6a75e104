import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { shapeOf } from '../../analyzers/catalog/expressions.js';
import { loadParsers, readSource } from '../../analyzers/syntax/read.js';
import { walkQuery } from '../../analyzers/syntax/walk.js';
import { sharedFile } from '../support/shared.js';

await loadParsers();
const fixture = readFileSync(new URL('fixtures/queries.sql', import.meta.url), 'utf8');
const read = (sql) => readSource('q.sql', sql, 'postgres');
const queryOf = (select) => read(`CREATE VIEW v AS ${select}`).statements[0]?.query;
const expressionOf = (text) => queryOf(`SELECT ${text}`)?.items[0].expression;

/** A span is exact if its text alone reads as the same tree, with nothing to spare. */
function checkSpans(sql) {
  const { statements, problems } = read(sql);
  assert.deepEqual(problems, []);
  const wrong = [];
  let checked = 0;
  const check = (node, prefix, pick, suffix = '') => {
    const text = sql.slice(node.span.start, node.span.end);
    const again = pick(queryOf(prefix + text + suffix));
    const isExact = again && again.span.end - again.span.start === text.length;
    if (!isExact || shapeOf(again) !== shapeOf(node)) wrong.push(text);
    checked++;
  };
  for (const statement of statements.flatMap((one) => one.elements ?? [one])) {
    if (statement.kind !== 'create-view' || statement.name.name === 'v15') continue;
    // What the parser makes up, such as the comparisons of BETWEEN, has no text of its own.
    const implied = new Set();
    walkQuery(statement.query, {
      query: (query) => check(query, '', (again) => again),
      from: (item) => check(item, 'SELECT FROM ', (again) => again?.from[0]),
      expression(node) {
        const text = sql.slice(node.span.start, node.span.end);
        for (const part of node.args)
          if (part.span.start === node.span.start && part.span.end === node.span.end)
            implied.add(part);
        if (node.kind === 'call' && /_escape$/.test(node.name.name)) return;
        if (node.kind === 'literal' && !/^(?:null|true|false)$|['\d$]/i.test(text)) return;
        if (implied.has(node) || /^(?:\[|table$)/i.test(text) || node.over) return;
        check(node, 'SELECT ', (again) => again?.items[0]?.expression);
      },
    });
  }
  assert.deepEqual(wrong, []);
  return checked;
}

test('every query, FROM item and expression has an exact span', () => {
  assert.ok(checkSpans(fixture) > 300);
  assert.ok(checkSpans(fixture.replaceAll('\n', '\r\n')) > 300);
});

for (const file of ['sakila/postgres-schema', 'pagila/schema', 'adventureworks/schema']) {
  test(`spans are exact in ${file}`, (t) => {
    const path = sharedFile(t, `corpus/${file}.sql`);
    if (path) assert.ok(checkSpans(readFileSync(path, 'utf8')) > 100);
  });
}

test('the fixture has nothing unsupported', () => {
  assert.deepEqual(JSON.stringify(read(fixture)).match(/"construct":"[^"]*"/g), null);
});

test('CRLF reads as LF, also inside a string', () => {
  assert.equal(shapeOf(read(fixture.replaceAll('\n', '\r\n'))), shapeOf(read(fixture)));
  assert.equal(expressionOf("'a\r\nb'").value, 'a\nb');
});

test('select items and window calls cover their aliases and windows', () => {
  const sql =
    'CREATE VIEW v AS SELECT (a) AS "é", rank() OVER w x, sum(b) OVER (ORDER BY a) FROM t WINDOW w AS ()';
  assert.deepEqual(
    read(sql).statements[0].query.items.map(({ span }) => sql.slice(span.start, span.end)),
    ['(a) AS "é"', 'rank() OVER w x', 'sum(b) OVER (ORDER BY a)'],
  );
});

test('shorthand arrives as what it stands for', () => {
  for (const [short, long] of [
    ['a BETWEEN 1 AND 2', 'a >= 1 AND a <= 2'],
    ['a NOT BETWEEN 1 AND 2', 'a < 1 OR a > 2'],
    ['a BETWEEN SYMMETRIC 1 AND 2', '(a >= 1 AND a <= 2) OR (a >= 2 AND a <= 1)'],
    ['a NOT IN (SELECT 1)', 'NOT a = ANY (SELECT 1)'],
    ["a NOT ILIKE 'x'", "a !~~* 'x'"],
    ['CASE WHEN a THEN 1 END', 'CASE WHEN a THEN 1 ELSE NULL END'],
    ['0xFFFF_FFFF_FF', '1099511627775'],
    ["X'1f'", "B'00011111'"],
    ['a::integer', 'a::pg_catalog.int4'],
  ]) {
    assert.equal(shapeOf(expressionOf(short)), shapeOf(expressionOf(long)), short);
  }
  assert.deepEqual(
    ['0', '-7', '1.50'].map((text) => expressionOf(text).value),
    ['0', '-7', '1.50'],
  );
});

test('a named window is expanded, with its frame', () => {
  const { items } = queryOf(
    `SELECT f() OVER w, f() OVER (PARTITION BY a ORDER BY b GROUPS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING EXCLUDE GROUP)
     FROM t WINDOW p AS (PARTITION BY a), w AS (p ORDER BY b GROUPS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING EXCLUDE GROUP)`,
  );
  assert.equal(shapeOf(items[0]), shapeOf(items[1]));
  const { unit, start, end, exclude } = items[0].expression.over.frame;
  assert.deepEqual(
    [unit, start.kind, start.offset.value, end.kind, exclude],
    ['groups', 'following', '1', 'unbounded following', 'group'],
  );
  assert.match(read('CREATE VIEW v AS SELECT f() OVER nope').problems[0].message, /"nope"/);
});

test('special syntax is a template whose holes are its operands', () => {
  for (const text of [
    'a[1][b:]',
    'CURRENT_TIME(2)',
    "JSON_VALUE(a, '$.x' PASSING b AS n RETURNING numeric(5, 2) DEFAULT 0 ON ERROR)",
    "JSON_QUERY(a, '$' WITH CONDITIONAL WRAPPER)",
    "JSON_EXISTS(a, '$.x')",
    "JSON_OBJECT('k': a, 'l': b ABSENT ON NULL RETURNING jsonb)",
    'JSON_ARRAY(a, b NULL ON NULL)',
    'a IS JSON OBJECT WITH UNIQUE KEYS',
    'JSON_SCALAR(a)',
    'XMLELEMENT(NAME "a$", XMLATTRIBUTES(a AS b), b)',
  ]) {
    const template = expressionOf(text);
    assert.equal(template.kind, 'template', text);
    const operands = template.args.map(({ path, literal, value }) =>
      path ? path[0] : literal === 'string' ? `'${value}'` : value,
    );
    assert.equal(
      shapeOf(expressionOf(String.raw({ raw: template.parts }, ...operands))),
      shapeOf(template),
    );
  }
});

test('what has no form is named, not dropped', () => {
  assert.deepEqual(
    ['JSON_ARRAYAGG(a)', '(p).*', '$1', ':wanted AS x'].map((text) => expressionOf(text).construct),
    ['JSON_ARRAYAGG', '(…).*', 'a parameter', 'a psql variable'],
  );
  const { from } = queryOf(
    `SELECT FROM t x TABLESAMPLE system (1), XMLTABLE('/r' PASSING d COLUMNS a int) y,
     JSON_TABLE(j, '$' COLUMNS (NESTED PATH '$.b' COLUMNS (b int), a int))`,
  );
  assert.deepEqual(
    from.map(({ construct, alias, columns }) => [construct, alias.name, columns]),
    [
      ['TABLESAMPLE', 'x', []],
      ['XMLTABLE', 'y', ['a']],
      ['JSON_TABLE', 'json_table', ['a', 'b']],
    ],
  );
  const cycle = queryOf('WITH RECURSIVE r(n) AS (SELECT 1) CYCLE n SET seen USING path TABLE r');
  assert.deepEqual(cycle.with.tables[0].unsupported, {
    construct: 'CYCLE',
    columns: ['seen', 'path'],
  });
});
