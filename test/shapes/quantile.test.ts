import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { acyclicity } from '../../analyzers/complexity/acyclicity.js';
import { quantileOver } from '../../analyzers/complexity/shapes/quantile.js';
import { forEachDisguise, parseJoin, parseRanking } from '../support/shape-queries.js';

function inWords({ kind, ranking, logs, obstacle, exactIsHard }) {
  if (kind === 'tractable') return `${ranking}, log^${logs}`;
  if (kind !== 'approximable') return kind;
  return `${obstacle.kind} of ${obstacle.variables.length}${exactIsHard ? ', exact is hard' : ''}`;
}

const expectVerdict = (join, ranking, expected) =>
  forEachDisguise(join, (query, rename) =>
    assert.equal(inWords(quantileOver(query, parseRanking(ranking, rename))), expected),
  );

const PATH = 'R(x1, x2), S(x2, x3), T(x3, x4)';
const STAR = 'R(a, x), S(a, y), T(a, z)';

test('the paper’s tractable sums', () => {
  expectVerdict('Admin(u1, e), Share(u2, e, l2), Attend(u3, e, l3)', 'l2 + l3', 'sum, log^2');
  expectVerdict('R(x1, x2), S(x2, x3)', 'x1 + x2 + x3', 'sum, log^2');
  expectVerdict(PATH, 'x1 + x2 + x3', 'sum, log^2');
});

test('MIN, MAX and lexicographic orders are tractable over any acyclic join', () => {
  expectVerdict(STAR, 'max x + y + z', 'max, log^1');
  expectVerdict(PATH, 'min x1 + x4', 'min, log^1');
  expectVerdict(PATH, 'x4, x1, x2', 'lexicographic, log^1');
});

test('other sums can only be approximated', () => {
  expectVerdict(PATH, 'x1 + x2 + x3 + x4', 'chordless-path of 4, exact is hard');
  expectVerdict(PATH, 'x1 + x4', 'chordless-path of 4, exact is hard');
  expectVerdict(STAR, 'x + y + z', 'independent of 3, exact is hard');
  // The ends have a common neighbour, and a long way round it as well.
  expectVerdict(
    'R(u, c, p), S(p, c, q), T(q, c, v)',
    'u + v',
    'chordless-path of 4, exact is hard',
  );
});

test('a cyclic join is hard under any order', () => {
  expectVerdict('R(a, b), S(b, c), T(c, a)', 'a', 'hard');
});

test('no lower bound is claimed with self-joins, keys or computed weights', () => {
  expectVerdict('E#1(a, b), E#2(b, c), E#3(c, a)', 'a', 'unknown');
  expectVerdict('R#1(a, x), R#2(a, y), R#3(a, z)', 'x + y + z', 'independent of 3');
  expectVerdict('R(a, x, w), S(a, y), T(a, z)', 'x*w + y + z', 'independent of 3');
  expectVerdict('R(a*, x), S(a, y), T(a, z)', 'x + y + z', 'sum, log^2');
  expectVerdict('R(a, b), S(b*, c), T(c, a)', 'a', 'lexicographic, log^1');
});

test('an order outside the theorems is unknown', () => {
  assert.match(quantileOver(parseJoin(STAR), parseRanking('x*y')).reason, /combines `x` and `y`/);
  assert.match(quantileOver(parseJoin(STAR), parseRanking('x + y, z')).reason, /several keys/);
});

test('a sum is tractable exactly if two atoms that can be neighbours in a join tree hold it', () => {
  const variables = ['a', 'b', 'c', 'd', 'e', 'f'];
  const atoms = fc.array(fc.subarray(variables, { minLength: 2, maxLength: 3 }), {
    minLength: 2,
    maxLength: 4,
  });
  const seen = new Set();
  fc.assert(
    fc.property(atoms, fc.subarray(variables, { minLength: 2 }), (edges, drawn) => {
      const query = parseJoin(edges.map((edge, index) => `R${index}(${edge})`).join());
      const summed = drawn.filter((variable) => edges.flat().includes(variable));
      fc.pre(summed.length > 0 && acyclicity(query).holds);
      const spanningTrees = ([first, ...rest], placed) =>
        first === undefined
          ? [[]]
          : [first, ...rest].flatMap((node) =>
              placed.flatMap((parent) =>
                spanningTrees(
                  [first, ...rest].filter((other) => other !== node),
                  [...placed, node],
                ).map((tree) => [[parent, node], ...tree]),
              ),
            );
      const isJoinTree = (tree) =>
        variables.every((variable) => {
          const holds = (node) => edges[node].includes(variable);
          const holders = [...edges.keys()].filter(holds).length;
          return !holders || tree.filter((pair) => pair.every(holds)).length === holders - 1;
        });
      const expected = spanningTrees([...edges.keys()].slice(1), [0])
        .filter(isJoinTree)
        .flat()
        .some(([a, b]) => summed.every((v) => edges[a].includes(v) || edges[b].includes(v)));
      const { kind } = quantileOver(query, parseRanking(summed.join(' + ')));
      seen.add(kind);
      assert.equal(kind, expected ? 'tractable' : 'approximable');
    }),
    { seed: 5, numRuns: 1500 },
  );
  assert.equal(seen.size, 2);
});
