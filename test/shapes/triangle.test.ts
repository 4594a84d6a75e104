import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exponentAt } from '../../analyzers/complexity/shapes/curve.js';
import { triangleTradeoff } from '../../analyzers/complexity/shapes/triangle.js';
import { forEachDisguise, parseJoin } from '../support/shape-queries.js';

const BODY = 'R(a, b), S(b, c), T(c, a)';
const at = (found, epsilon) =>
  [found.update, found.space, found.delay].map((curve) => exponentAt(curve, epsilon).toFraction());

for (const [head, atQuarter, atHalf, optimality] of [
  ['', ['3/4', '5/4', '0'], ['1/2', '1', '0'], 'strong'],
  ['a', ['3/4', '5/4', '1/2'], ['1/2', '3/2', '1'], 'weak'],
  ['b, c', ['3/4', '5/4', '1/4'], ['1/2', '3/2', '1/2'], 'weak'],
  ['a, b, c', ['3/4', '3/2', '0'], ['1/2', '3/2', '0'], 'strong'],
]) {
  test(`update time, space and delay of Q(${head})`, () => {
    forEachDisguise(`Q(${head}) = ${BODY}`, (query) => {
      const found = triangleTradeoff(query);
      assert.deepEqual(at(found, '1/4'), atQuarter);
      assert.deepEqual(at(found, found.epsilon), atHalf);
      assert.equal(at(found, '1')[0], '1');
      assert.equal(found.preprocessing, '3/2');
      assert.equal(found.optimality, optimality);
    });
  });
}

test('the count needs most space at ε = 1/3, and linear space from 1/2 on', () => {
  assert.deepEqual(triangleTradeoff(parseJoin(BODY)).space, [
    ['0', '1'],
    ['1/3', '4/3'],
    ['1/2', '1'],
    ['1', '1'],
  ]);
});

test('a corner may have several columns, and a table columns of its own', () => {
  const free = (text) => triangleTradeoff(parseJoin(text)).freeCorners;
  assert.equal(free('Q(a, x) = R(a, x, b, w), S(b, c), T(c, a, x)'), 1);
  assert.equal(free('Q(a, b, w) = R(a, b, w), S(b, c), T(c, a)'), 2);
});

test('optimality is claimed only where the lower bound applies', () => {
  const optimality = (query) => triangleTradeoff(query).optimality;
  assert.equal(optimality(parseJoin('E#1(a, b), E#2(b, c), E#3(c, a)')), null);
  assert.equal(optimality(parseJoin('R(a*, b), S(b, c), T(c, a)')), null);
  assert.equal(optimality(parseJoin('R(a*, b*), S(b, c, id*), T(c, a)')), 'strong');
  const query = parseJoin(BODY);
  query.atoms[0].dynamic = false;
  assert.equal(optimality(query), null);
});

test('a head outside the theorem is unknown', () => {
  const reason = (text) => triangleTradeoff(parseJoin(text)).reason;
  assert.match(reason('Q(w) = R(a, b, w), S(b, c), T(c, a)'), /keeps `w`/);
  assert.match(reason('Q(a) = R(a, x, b), S(b, c), T(c, a, x)'), /keeps `a`/);
  assert.match(reason(`Q(b | a) = ${BODY}`), /input/);
});

test('other joins are no triangles', () => {
  for (const text of [
    'R(a, b), S(b, c), T(c, d)',
    'R(a, b), S(a, c), T(a, b, c)',
    'R(a, b, z), S(b, c, z), T(c, a, z)',
    'R(a, b), S(b, c), T(c, d), U(d, a)',
  ]) {
    assert.equal(triangleTradeoff(parseJoin(text)), undefined, text);
  }
});
