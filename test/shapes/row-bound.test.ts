import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { rowBound } from '../../analyzers/complexity/shapes/row-bound.js';
import { forEachDisguise, parseJoin } from '../support/shape-queries.js';

const statistics = (tables, rename = (variable) => variable) =>
  new Map(
    Object.entries(tables).map(([name, { rows, multiplicity, ...degrees }]) => [
      name,
      {
        rows,
        multiplicity,
        degrees: new Map(Object.entries(degrees).map(([v, list]) => [rename(v), list])),
      },
    ]),
  );

const expectBound = (text, tables, rows, relaxed = false) =>
  forEachDisguise(text, (query, rename) =>
    assert.deepEqual(rowBound(query, statistics(tables, rename)), { kind: 'bound', rows, relaxed }),
  );

const PATH = 'R(x, u), S(x, y, v), T(y, z)';
const DEGREES = { R: { x: [3, 2, 2] }, S: { x: [5, 1], y: [3, 2, 1] }, T: { y: [2, 1, 1, 1] } };

test('the paper’s first example: 26 rows, 25 with multiplicity 2, and 210 from counts alone', () => {
  expectBound(PATH, DEGREES, '26');
  expectBound(PATH, { ...DEGREES, S: { ...DEGREES.S, multiplicity: 2 } }, '25');
  expectBound(PATH, { R: { rows: 7 }, S: { rows: 6 }, T: { rows: 5 } }, '210');
});

test('the paper’s worst-case matrix has 9 rows within its first two and three values', () => {
  const S = { x: [6, 3, 1], y: [4, 3, 2, 1] };
  expectBound('R(x), S(x, y), T(y)', { R: { x: [1, 1] }, S, T: { y: [1, 1, 1] } }, '9');
  expectBound('R(x), S(x, y), T(y)', { R: { x: [1, 1, 1] }, S, T: { y: [1] } }, '4');
});

test('keys, short lists and huge tables', () => {
  expectBound(
    'F(a, b), A(a*), B(b*)',
    { F: { rows: 5e9 }, A: { rows: 9 }, B: { rows: 7 } },
    '5000000000',
  );
  expectBound('R(a), S(a)', { R: { rows: 10, a: [4, 2] }, S: { a: [3, 1, 1, 1, 1] } }, '18');
  expectBound('R(a), S(a)', { R: { rows: 1e12 }, S: { rows: 1e12 } }, `1${'0'.repeat(24)}`);
  expectBound('R(a), S(a)', { R: { rows: 0 }, S: { rows: 5 } }, '0');
});

test('a cycle is bounded, and marked as relaxed', () => {
  const each = (a, b) => ({ rows: 100, [a]: [2], [b]: [2] });
  const tables = { R: each('a', 'b'), S: each('b', 'c'), T: each('c', 'a') };
  expectBound('R(a*, b*), S(b*, c*), T(c*, a*)', tables, '200', true);
});

test('missing and senseless statistics are named', () => {
  const reason = (tables) => rowBound(parseJoin('R(a), S(a)'), statistics(tables)).reason;
  assert.match(reason({ R: { rows: 1 } }), /No row count is given for `S`/);
  assert.match(reason({ R: { rows: -1 }, S: { rows: 1 } }), /statistics of `R`/);
});

const VARIABLES = ['a', 'b', 'c', 'd'];

const tableArbitrary = fc.record({
  variables: fc.subarray(VARIABLES, { minLength: 1, maxLength: 3 }),
  cells: fc.array(fc.array(fc.nat(2), { minLength: 3, maxLength: 3 }), {
    maxLength: 9,
    size: 'max',
  }),
  keyLength: fc.option(fc.nat(3), { freq: 2 }),
  // How much of each degree sequence is told.
  told: fc.array(fc.constantFrom(0, 1, 2, 9, 9, 9), { minLength: 3, maxLength: 3 }),
  tellMultiplicity: fc.boolean(),
});

function frequencies(rows, variables) {
  const counts = new Map();
  for (const row of rows) {
    const key = variables.map((variable) => row[variable]).join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return [...counts.values()].sort((a, b) => b - a);
}

const joinSize = ([rows, ...rest], fixed = {}) =>
  rows
    ? rows
        .filter((row) => Object.keys(row).every((v) => (fixed[v] ?? row[v]) === row[v]))
        .reduce((sum, row) => sum + joinSize(rest, { ...fixed, ...row }), 0)
    : 1;

test('the bound is never below the true number of rows', () => {
  let tight = 0;
  fc.assert(
    fc.property(fc.array(tableArbitrary, { minLength: 1, maxLength: 4 }), (drawn) => {
      const tables = drawn.map(({ variables, cells, keyLength, told, tellMultiplicity }, index) => {
        const keys = keyLength === null ? [] : [variables.slice(0, keyLength)];
        const rows = cells
          .map((row) => Object.fromEntries(variables.map((v, i) => [v, row[i]])))
          .filter((row, i, all) =>
            keys.every(
              (key) => all.findIndex((other) => key.every((v) => other[v] === row[v])) === i,
            ),
          );
        const shared = variables.filter((v) =>
          drawn.some((t, i) => i !== index && t.variables.includes(v)),
        );
        return {
          atom: { name: `T${index}`, relation: `T${index}`, variables, dynamic: true, keys },
          rows,
          figures: {
            rows: rows.length,
            degrees: new Map(
              variables.map((v, i) => [v, frequencies(rows, [v]).slice(0, told[i])]),
            ),
            multiplicity: tellMultiplicity ? frequencies(rows, shared)[0] : undefined,
          },
        };
      });
      const query = { atoms: tables.map(({ atom }) => atom), free: [], inputs: [] };
      const bound = rowBound(query, new Map(tables.map((t) => [t.atom.name, t.figures])));
      const actual = joinSize(tables.map(({ rows }) => rows));
      assert.ok(Number(bound.rows) >= actual, `${bound.rows} < ${actual}`);
      if (tables.length > 2 && actual > 0 && Number(bound.rows) === actual) tight++;
    }),
    { seed: 3, numRuns: 6000 },
  );
  assert.ok(tight > 50, 'too few cases reach the bound for it to be put to the test');
});

test('on a path the bound is the size of the join of the sorted tables', () => {
  const column = fc.array(fc.nat(4), { minLength: 12, maxLength: 12 });
  const ranked = (values) =>
    frequencies(
      values.map((v) => ({ v })),
      ['v'],
    ).flatMap((degree, rank) => Array(degree).fill(rank));
  fc.assert(
    fc.property(fc.array(column, { minLength: 6, maxLength: 6 }), (columns) => {
      const query = parseJoin('R(a), S(a, b), T(b, c), U(c)');
      const unused = columns.map(ranked);
      const tables = query.atoms.map(({ variables }) => {
        const own = unused.splice(0, variables.length);
        return own[0].map((_, row) =>
          Object.fromEntries(variables.map((v, i) => [v, own[i][row]])),
        );
      });
      const figures = query.atoms.map(({ name, variables }, index) => [
        name,
        { degrees: new Map(variables.map((v) => [v, frequencies(tables[index], [v])])) },
      ]);
      assert.equal(Number(rowBound(query, new Map(figures)).rows), joinSize(tables));
    }),
    { seed: 4, numRuns: 100 },
  );
});
