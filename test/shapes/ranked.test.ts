import assert from 'node:assert/strict';
import { test } from 'node:test';
import { rankedEnumeration } from '../../analyzers/complexity/shapes/ranked.js';
import { forEachDisguise, parseRanking } from '../support/shape-queries.js';

function expectBounds(join, ranking, expected) {
  forEachDisguise(join, (query, rename) => {
    const { fits, preprocessing, constantDelay } = rankedEnumeration(
      query,
      parseRanking(ranking, rename),
    );
    assert.deepEqual([fits, preprocessing, constantDelay], expected, `${join} by ${ranking}`);
  });
}

test('the paper’s weighted paths and trees need linear preprocessing', () => {
  expectBounds('R#1(x, y, w1), R#2(y, z, w2), R#3(z, u, w3)', 'w1 + w2 + w3', [true, '1', null]);
  expectBounds('R(x, y), S(y, z)', 'x*y + y*z', [true, '1', null]);
  expectBounds('R(x, y), S(y, z), T(z, p), U(z, u)', 'x*y + y*z + z*p + z*u', [true, '1', null]);
});

test('a lexicographic order always fits, but constant delay needs one that follows the tree', () => {
  expectBounds('R(x, y), S(y, z)', 'z, x, y', [true, '1', '2']);
  expectBounds('R(x, y), S(y, z)', 'x, y, z', [true, '1', '1']);
  expectBounds('R(x, y), S(y, z)', 'x, z', [true, '1', '2']);
  expectBounds('R(a, x), S(a, y), T(a, z)', 'x, y, z, a', [true, '1', '3']);
});

test('a cyclic join pays its fractional hypertree width', () => {
  expectBounds('R(a, b), S(b, c), T(c, a)', 'a + b + c', [true, '3/2', null]);
  expectBounds('R(a, b), S(b, c), T(c, d), U(d, a)', 'a + c', [true, '2', null]);
});

test('a weight across tables adds its variables to the width, up to the size of the join', () => {
  expectBounds('R(a, x), S(a, y), T(a, z), U(a, w)', 'x*y', [false, '3', null]);
  expectBounds('R(a, x), S(a, y)', 'x*y', [false, '2', null]);
  expectBounds('R(a, x), S(a, y)', 'max x + y', [false, '2', null]);
});

test('keys bring a weight into one table', () => {
  expectBounds('R(a, x), S(a*, y)', 'x*y', [true, '1', null]);
  expectBounds('R(a, x), S(a*, y)', 'y, x', [true, '1', '1']);
});
