/** The worked examples of the papers, and the reference values of the maintenance width. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { classify } from '../../analyzers/complexity/classes.js';
import { starConfiguration } from '../../analyzers/complexity/maintenance/star.js';
import { maintenanceWidth } from '../../analyzers/complexity/maintenance/width.js';
import { widthsOf } from '../../analyzers/complexity/widths.js';
import { checkClasses, checkMaintenance, checkWidths } from './checker.js';
import { cycle, disguised, figuresOf, loomisWhitney, parseQuery, path, star } from './notation.js';

function gives(text: string, expected: object) {
  test(text, () => {
    const query = parseQuery(text);
    checkClasses(query, classify(query));
    checkWidths(query, classify(query), widthsOf(query));
    for (const variant of [disguised(query, 1), disguised(query, 2)]) {
      const figures = figuresOf(variant);
      assert.deepEqual(figures, { ...figures, ...expected });
    }
  });
}

describe('static and dynamic relations', () => {
  gives('Q(A,B,C) = R(A,D), S(A,B), T^s(B,C)', {
    class: 'lin',
    preprocessing: '1',
    qHierarchical: false,
    maintenance: '0',
  });
  gives('Q(A,C,D) = R(A,D), S^s(A,B), T^s(B,C), U(D)', {
    class: 'poly',
    preprocessing: '2',
    freeConnex: false,
    maintenance: '0',
  });
  gives('Q(A,B) = R(A), S^s(A,B), T(B)', { class: 'exp', preprocessing: null, freeConnex: true });
  gives('Q(A,B,C) = R(A,B), S(A,C), T^s(B,C)', { class: 'none' });
  gives('Q(B,C) = R(A,B), S(A,C), T^s(B,C)', { class: 'none' });
  gives('Q(A,B) = R(A), S(A,B), T(B,C), U^s(C)', { class: 'none' });
  gives('Q(A,B,C) = R^s(A,B), S^s(B,C), T^s(A,C), U(A,B,C)', {
    class: 'lin',
    preprocessing: '1',
    fhtw: '1',
    acyclic: true,
    bergeAcyclic: false,
  });
  gives('Q(A,B,C) = R^s(A,B), S^s(B,C), T^s(A,C)', { fhtw: '3/2', edgeCover: '3/2' });
  gives('Q(A,C) = R^s(A,B), S^s(B,C), T(A,C)', {
    class: 'poly',
    preprocessing: '2',
    fhtw: '3/2',
    freeConnexFhtw: '3/2',
  });
  gives('Q(A,C) = R^s(A,B), S^s(B,C)', { freeConnexFhtw: '2', fhtw: '1' });
  gives('Q(A,B) = R(A,B), S(A,C), Y^s(A,D), Z^s(C,D)', { class: 'poly', preprocessing: '2' });
  gives('Q() = R(A), S^s(A,B), T(B)', { class: 'exp' });
  gives('Q(A) = S^s(A,B), T(B)', { class: 'exp' });

  test('the rewriting precomputes the static join, and only looks it up', () => {
    const { preprocessing } = widthsOf(parseQuery('Q(A,C,D) = R(A,D), S^s(A,B), T^s(B,C), U(D)'));
    const text = (node) =>
      node.atom ??
      `${node.dynamic ? 'd' : 's'}${node.variables.toSorted().join('')}[${node.children.map(text).sort()}]`;
    assert.deepEqual(preprocessing.rewriting.map(text), ['dD[U,dD[dAD[R,sA[sAC[sABC[S,T]]]]]]']);
  });
});

describe('free access patterns', () => {
  gives('Q(A,C|B,D) = R(A,B), S(B,C), T(C,D), U(A,D)', { access: 'CQAP1', hierarchical: false });
  gives('Q(A|B) = S(A,B), T(B)', { access: 'CQAP0', static: '1', dynamic: '0' });
  gives('Q(B|A) = S(A,B), T(B)', { access: 'CQAP1', dynamic: '1' });
  gives('Q(A) = R(A,B), S(B)', { access: 'CQAP1' });
  gives('Q(|A) = R(A,B), S(B)', { access: 'CQAP1' });
  gives('Q(A,B) = R(A), S(A,B), T(B)', { access: 'none' });
  gives('Q(B,C|A) = R(A,B), S(B,C), T(C,A)', { access: 'none', static: '3/2', dynamic: '1' });
  gives('Q(B,C|A1,A2) = R(A1,B), S(B,C), T(C,A2)', { static: '2' });
  gives('Q(|A,B,C) = R(A,B), S(B,C), T(C,A)', { access: 'CQAP0', acyclic: false });
  gives('Q(|I,J) = S(I,X), T(J,X)', { access: 'CQAP1', static: '2', dynamic: '1' });
  gives('Q(D|A,C) = R(A,B,C), S(A,B,D)', { access: 'CQAP1', static: '2', dynamic: '1' });
  for (const [head, fixed, dynamic] of [
    ['C,D,E|A,B', '1', '0'],
    ['A,C,D,E|B', '1', '1'],
    ['A,C,D|B,E', '2', '1'],
    ['A,E|B,C,D', '2', '2'],
    ['A,B|C,D,E', '3', '2'],
    ['A,B,C,D,E', '1', '0'],
    ['|A,B,C,D,E', '1', '0'],
    ['B,C,D,E|A', '1', '0'],
    ['E,D|A,C', '2', '1'],
  ]) {
    gives(`Q(${head}) = R(A,B,C), S(A,B,D), T(A,E)`, { static: fixed, dynamic });
  }

  test('the fracture copies an input for each part that it alone connects', () => {
    const { access } = classify(parseQuery('Q(B,C,D,E|A) = R(A,B,C), S(A,B,D), T(A,E)'));
    assert.deepEqual(
      access.fracture.atoms.map((atom) => atom.variables[0]),
      ['A', 'A', 'A#2'],
    );
    assert.deepEqual(
      access.origins.map(({ of }) => of),
      ['A', 'A'],
    );
  });

  test('a triangle gets an indicator at its lowest variable', () => {
    const [root] = widthsOf(parseQuery('Q(B,C|A) = R(A,B), S(B,C), T(C,A)')).access.order;
    const [middle] = root.children;
    assert.equal(root.variable, 'A');
    assert.deepEqual(
      middle.children[0].indicators.map(({ variables }) => variables.toSorted()),
      [['A', middle.variable]],
    );
  });

  test('the trade-off is N^(1+(w−1)ε), N^(δε) and N^(1−ε)', () => {
    assert.deepEqual(
      widthsOf(parseQuery('Q(A,B|C,D,E) = R(A,B,C), S(A,B,D), T(A,E)')).access.tradeOff,
      {
        preprocessing: { constant: '1', slope: '2' },
        update: { constant: '0', slope: '2' },
        delay: { constant: '1', slope: '-1' },
      },
    );
    assert.equal(widthsOf(parseQuery(cycle(3))).access.tradeOff, undefined);
  });
});

describe('maintenance width', () => {
  gives('R(A,B), S(B,C)', { maintenance: '0', epsilon: null, unpartitioned: '0' });
  gives('R(A,B), S(A,C), T(A,D), U(A,E)', { maintenance: '0', unpartitioned: '0' });
  gives('R(A), S(A,B), T(B)', { maintenance: '1/2', epsilon: '1/2', unpartitioned: '1' });
  gives('Q(A,B) = R(A), S(A,B), T(B)', { maintenance: '1/2', epsilon: '1/2' });
  gives(path(3), { maintenance: '1/2', epsilon: '1/2' });
  gives(path(4), { maintenance: '1/2', epsilon: '1/2' });
  gives(cycle(3), { maintenance: '1/2', epsilon: '1/2', unpartitioned: '1' });
  gives(loomisWhitney(4), { maintenance: '1/2', epsilon: '1/2', edgeCover: '4/3' });
  gives(cycle(4), { maintenance: '2/3', epsilon: '1/3', unpartitioned: '1', fhtw: '2' });
  gives(cycle(5), { maintenance: '1', epsilon: '1/2', unpartitioned: '2', edgeCover: '5/2' });
  gives('R(A1,A2), S(A1,A2,B), T(B)', { maintenance: '1/2' });
  gives('Q(A) = R(A,B), S(B)', { maintenance: '1', epsilon: null });
  gives('O(O*,C), C(C*,N), N(N*)', { qHierarchical: false, withKeys: true, maintenance: '0' });
  gives(star(4), { withKeys: false, maintenance: '3/4', epsilon: '3/4' });

  // T's key says nothing of R and S: deleting T's row and inserting another can pick any V.
  gives('R(X,Y), S(X,Y,V), T(X*,V)', { withKeys: true, maintenance: '1/2' });

  test('the rule for stars gives the width that the search finds, in every configuration', () => {
    const query = parseQuery(`${star(5)}, E^s(X0), G^s(X1)`);
    const byRule = maintenanceWidth(query, 0);
    assert.deepEqual([byRule.lower, byRule.upper], ['4/5', '4/5']);
    assert.equal(maintenanceWidth(parseQuery(star(5))).upper, '4/5');
    const variables = byRule.star.partitions.flat();
    const configurations = Array.from({ length: 2 ** variables.length }, (_, choice) =>
      starConfiguration(
        query,
        variables.filter((_, i) => choice & (1 << i)),
      ),
    );
    checkMaintenance(query, { ...byRule, configurations });
  });
});
