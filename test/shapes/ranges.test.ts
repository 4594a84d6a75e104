import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exponentAt } from '../../analyzers/complexity/shapes/curve.js';
import { rangeTradeoff } from '../../analyzers/complexity/shapes/ranges.js';
import { forEachDisguise, parseJoin } from '../support/shape-queries.js';

/** The head lists the ranged variables. `space` is for T = 1 and T = √N. */
function expectTradeoff(join, shape, space, optimalUnder = null) {
  forEachDisguise(join, (query) => {
    const found = rangeTradeoff(query, query.free);
    assert.equal(found.shape, shape);
    assert.deepEqual(
      ['0', '1/2'].map((at) => exponentAt(found.space, at).toFraction()),
      space,
    );
    assert.equal(found.optimalUnder, optimalUnder);
  });
}

test('a star of k takes N + N^k / T^k, which is optimal', () => {
  expectTradeoff('Q(x, y) = Sell(s, x, c), Buy(b, y, c)', 'star', ['2', '1'], 'set-disjointness');
  const star = 'Q(x, y, z) = R(x, b, c), S(y, b, c), T(z, b, c)';
  expectTradeoff(star, 'star', ['3', '3/2'], 'set-disjointness');
  const { space, preprocessing } = rangeTradeoff(parseJoin(star), ['x', 'y', 'z']);
  assert.equal(space.join(' '), '0,3 2/3,1 1,1');
  assert.equal(preprocessing.join(' '), '0,4 3/4,1 1,1');
});

test('a path of k takes N + N^2 / T^(2/(k-1)), which is optimal', () => {
  expectTradeoff('Q(x, y) = R(x, a), S(a, b), T(b, y)', 'path', ['2', '3/2'], 'reachability');
  expectTradeoff(
    'Q(x, y) = R(x, a), S(a, b), T(b, c), U(c, y)',
    'path',
    ['2', '5/3'],
    'reachability',
  );
});

test('a range on the centre of a star saves one power of T less', () => {
  expectTradeoff('Q(x, y, z, b) = R(x, b), S(y, b), T(z, b)', 'generalized-star', ['3', '2']);
});

test('the paper’s hierarchical joins of six tables take N^3.5 and N^4.75 at T = √N', () => {
  const head = 'Q(s, t, u, v, w, x)';
  const balanced = 'S(a, b, s), T(a, b, t), U(a, b, u), V(a, c, v), W(a, c, w), X(a, c, x)';
  expectTradeoff(`${head} = ${balanced}`, 'hierarchical', ['6', '7/2']);
  const unbalanced =
    'S(a, s), T(a, b, t), U(a, b, c, u), V(a, b, c, v), W(a, b, c, w), X(a, b, c, x)';
  expectTradeoff(`${head} = ${unbalanced}`, 'hierarchical', ['6', '19/4']);
});

test('the paper’s join of four tables comes down to N^2 space, at T = N^(2/3)', () => {
  const query = parseJoin('Q(d, e, f, g) = R(a, b, d), S(a, b, e), T(a, c, f), U(a, c, g)');
  assert.equal(rangeTradeoff(query, query.free).space.join(' '), '0,4 2/3,2 1,2');
});

test('under its keys, the paper’s social network is a star with a range on its centre', () => {
  const friends = 'R#1(a1, b), R#2(a2, b), R#3(a3, b)';
  const scores = 'S#1(a1*, c1), S#2(a2*, c2), S#3(a3*, c3), S#4(b*, c4)';
  expectTradeoff(`Q(c1, c2, c3, c4) = ${friends}, ${scores}`, 'generalized-star', ['3', '2']);
});

test('tables without a range only weigh the others', () => {
  expectTradeoff('Q(x) = R(x, a), S(a, b), T(b, y)', 'single', ['1', '1']);
  expectTradeoff('Q(x, y) = R(x, a), S(y, a), T(a, z)', 'star', ['2', '1'], 'set-disjointness');
  expectTradeoff('Q(x, y, z) = R(x, a), S(y, a), T(z)', 'product', ['2', '1']);
});

test('a self-join has no lower bound, and other shapes are unknown', () => {
  expectTradeoff('Q(x, y) = R#1(x, a), R#2(y, a)', 'star', ['2', '1']);
  for (const text of [
    'Q(a) = R(a, b), S(b, c), T(c, a)',
    'Q(x, m, y) = R(x, a), S(a, m, b), T(b, y)',
  ]) {
    const query = parseJoin(text);
    assert.match(rangeTradeoff(query, query.free).reason, /not a star/);
  }
});
