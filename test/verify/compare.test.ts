import assert from 'node:assert/strict';
import { test } from 'node:test';
import { likeMatches, regexMatches } from '../../server/verify/data/candidates.js';
import { differenceOf } from '../../server/verify/compare.js';

test('rows are a bag: order is free, multiplicity is not', () => {
  assert.equal(differenceOf([['a'], ['b']], [['b'], ['a']], ['exact']), undefined);
  assert.deepEqual(differenceOf([['a'], ['a'], ['b']], [['a'], ['b'], ['b']], ['exact']), {
    missing: [['a']],
    extra: [['b']],
  });
});

test('exact columns differ by any change of text', () => {
  for (const [a, b] of [
    ['1.0', '1.00'],
    [null, ''],
    [null, 'null'],
    ['a,b', 'b,a'],
  ]) {
    assert.ok(differenceOf([[a]], [[b]], ['exact']), `${a} and ${b}`);
  }
});

test('rounding is allowed only in its own column, and only so far', () => {
  const differs = (a, b) => Boolean(differenceOf([a], [b], ['exact', 'rounding']));
  assert.equal(differs(['1', '0.30000000000000004'], ['1', '0.3']), false);
  assert.equal(differs(['1', '{1e-17,2}'], ['1', '{0,2.0}']), false);
  assert.equal(differs(['1', '0.3'], ['1.0', '0.3']), true);
  assert.equal(differs(['1', '0.3'], ['1', '0.31']), true);
  assert.equal(differs(['1', 'NaN'], ['1', '0']), true);
  assert.equal(differs(['1', null], ['1', '0']), true);
});

test('parts may change places, but not go missing', () => {
  assert.equal(differenceOf([['x, y, y']], [['y, x, y']], ['order']), undefined);
  assert.ok(differenceOf([['x, y, y']], [['x, y, x']], ['order']));
});

test('texts are made to match patterns', () => {
  assert.deepEqual(likeMatches('%a\\%_b%'), ['a%xb', 'xa%xbx']);
  for (const pattern of ['^[A-Z]{2}-\\d{3}$', '^[^@ ]+@[a-z]+\\.(com|org)$', '^\\+?[0-9]{7,}$']) {
    for (const text of regexMatches(pattern)) assert.match(text, new RegExp(pattern));
  }
});
