/** On random hypergraphs, the searches agree with brute force, and their certificates check. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { classify } from '../../analyzers/complexity/classes.js';
import { fractionOf } from '../../analyzers/complexity/fraction.js';
import { maintenanceWidth } from '../../analyzers/complexity/maintenance/width.js';
import { accessWidths } from '../../analyzers/complexity/orders/access.js';
import {
  freeConnexWidth,
  hypertreeWidth,
  preprocessingWidth,
} from '../../analyzers/complexity/orders/hypertree.js';
import { widthsOf } from '../../analyzers/complexity/widths.js';
import {
  accessWidthsOf,
  bruteAccessWidths,
  bruteHypertreeWidth,
  bruteMaintenance,
  brutePreprocessingWidth,
  preprocessingWidthOf,
} from './brute-force.js';
import { checkClasses, checkMaintenance, checkWidths } from './checker.js';
import {
  cycle,
  disguised,
  figuresOf,
  parseQuery,
  path,
  randomKeyJoin,
  randomQuery,
  star,
} from './notation.js';

/** Raise it to try more queries than a quick run does. */
const EFFORT = Number(process.env.WIDTHS_EFFORT ?? 1);

function forQueries(count, make, check) {
  for (let seed = 0; seed < count * EFFORT; seed++) {
    const query = make(seed);
    try {
      check(query, seed);
    } catch (cause) {
      throw new Error(`Seed ${seed}: ${JSON.stringify(query)}`, { cause });
    }
  }
}

const value = (width) => fractionOf(width).valueOf();
const near = (width, expected) =>
  assert.ok(Math.abs(value(width) - expected) < 1e-6, `${width} is not ${expected}`);
const exactly = ({ lower, upper }, expected) => [lower, upper].forEach((w) => near(w, expected));
const contains = ({ lower, upper }, expected) =>
  assert.ok(
    value(lower) <= expected + 1e-6 && expected <= value(upper) + 1e-6,
    `${expected} is not in [${lower}, ${upper}]`,
  );

const mixed = (seed) =>
  randomQuery(seed, { atoms: 2 + (seed % 5), variables: 3 + (seed % 4), fixed: (seed % 3) * 0.35 });

test('every class comes with a certificate or a witness that checks', () => {
  forQueries(1500, mixed, (query) => checkClasses(query, classify(query)));
});

test('every width comes with a certificate that checks, also when the search is cut short', () => {
  forQueries(80, mixed, (query, seed) =>
    checkWidths(query, classify(query), widthsOf(query, seed % 2 ? 20_000 : 200)),
  );
});

test('the checker rejects certificates that prove nothing', () => {
  const query = parseQuery(cycle(3));
  const forgeries = [
    (w) => (w.edgeCover.weights[0].weight = '1/3'),
    (w) => (w.fhtw.upper = '1'),
    (w) => w.fhtw.decomposition[0].variables.pop(),
    (w) => w.access.order[0].children.pop(),
    (w) => w.maintenance.configurations.pop(),
    (w) => (w.maintenance.epsilon = '1/3'),
    (w) => (w.maintenance.upper = '1/3'),
    (w) => w.maintenance.configurations.forEach((c) => ([c.heavy, c.light] = [c.light, c.heavy])),
    (w) => w.maintenance.unpartitioned.tree.updates.pop(),
  ];
  const honest = widthsOf(query);
  checkWidths(query, classify(query), honest);
  for (const forge of forgeries) {
    const widths = structuredClone(honest);
    forge(widths);
    assert.throws(
      () => checkWidths(query, classify(query), widths),
      assert.AssertionError,
      `${forge}`,
    );
  }
});

test('hypertree and preprocessing widths agree with trying every order', () => {
  forQueries(200, mixed, (query) => {
    const { acyclic, freeConnex, staticDynamic } = classify(query);
    const [plain, connex] = [[], query.free].map((top) => bruteHypertreeWidth(query, top));
    exactly(hypertreeWidth(query), plain);
    exactly(freeConnexWidth(query), connex);
    assert.deepEqual([acyclic.holds, freeConnex.holds], [plain < 1.001, connex < 1.001]);
    const found = preprocessingWidth(query);
    const least = brutePreprocessingWidth(query);
    assert.equal(found === null, least === Infinity);
    assert.equal(staticDynamic.class === 'lin', least < 1.001);
    if (!found) return;
    exactly(found, least);
    near(found.upper, preprocessingWidthOf(query, found.order));
  });
});

test('dynamic and static widths agree with trying every access-top order', () => {
  forQueries(
    200,
    (seed) => randomQuery(seed, { atoms: 2 + (seed % 4), variables: 4 + (seed % 2) }),
    (query) => {
      const { access } = classify(query);
      if (new Set(access.fracture.atoms.flatMap((atom) => atom.variables)).size > 6) return;
      const [dynamic, fixed] = bruteAccessWidths(access.fracture);
      const found = accessWidths(access);
      exactly(found.dynamic, dynamic);
      exactly(found.static, fixed);
      const attained = accessWidthsOf(access.fracture, found.order);
      near(found.dynamic.upper, attained[0]);
      near(found.static.upper, attained[1]);
      assert.equal(access.class === 'CQAP0', dynamic < 0.001);
      assert.equal(access.class === 'CQAP1', access.hierarchical && Math.abs(dynamic - 1) < 0.001);
    },
  );
});

function agreesOnMaintenance(query) {
  const brute = bruteMaintenance(query);
  const found = maintenanceWidth(query);
  checkMaintenance(query, found);
  exactly(found.unpartitioned, brute());
  if (found.upper === '0') return;
  const best = brute(found.epsilon === null ? undefined : value(found.epsilon));
  exactly(found, best);
  for (const epsilon of [1 / 3, 1 / 2, 2 / 3, 4 / 5])
    assert.ok(brute(epsilon) >= best - 1e-6, `ε = ${epsilon}`);
  const unsearched = maintenanceWidth(query, 0);
  contains(unsearched, best);
  contains(unsearched.unpartitioned, brute());
}

test('the maintenance width agrees with trying every tree, order and configuration', () => {
  forQueries(
    80,
    (seed) => randomQuery(seed, { atoms: 3 + (seed % 2), fixed: (seed % 3) * 0.15 }),
    agreesOnMaintenance,
  );
  // Each output column multiplies the orders that brute force must try.
  const narrow = (query) => ({ ...query, free: query.free.slice(0, 1) });
  forQueries(6, (seed) => narrow(randomKeyJoin(seed, 5)), agreesOnMaintenance);
});

test('a hub whose key another table refers to is bounded by its other branches', () => {
  const atom = (name, ...variables) => ({
    name,
    relation: name,
    variables,
    dynamic: true,
    keys: [[variables[0]]],
  });
  const atoms = [
    atom('P', 'p', 'h'),
    atom('H', 'h', 'a', 'b', 'c'),
    atom('A', 'a'),
    atom('B', 'b'),
    atom('C', 'c'),
  ];
  const query = { atoms, free: [], inputs: [] };
  agreesOnMaintenance(query);
  assert.equal(maintenanceWidth(query, 0).lower, '2/3');
  forQueries(
    12,
    (seed) => randomKeyJoin(seed, 20),
    (large) => {
      const { lower, upper } = maintenanceWidth(large);
      assert.equal(lower, upper);
    },
  );
});

test('without keys, the maintenance width is 0 exactly when the paths are safe', () => {
  forQueries(
    400,
    (seed) => ({ ...mixed(seed), atoms: mixed(seed).atoms.map((a) => ({ ...a, keys: [] })) }),
    (query) => {
      const { staticDynamic, qHierarchical } = classify(query);
      const { lower, upper } = maintenanceWidth(query, 0);
      assert.equal(upper === '0', staticDynamic.class === 'lin' || staticDynamic.class === 'poly');
      assert.equal(lower === '0', upper === '0');
      if (query.atoms.every((atom) => atom.dynamic))
        assert.equal(upper === '0', qHierarchical.holds);
    },
  );
});

test('renaming and reordering change no figure, also when the search is cut short', () => {
  forQueries(60, mixed, (query, seed) => {
    const steps = seed % 2 ? 10_000 : 300;
    assert.deepEqual(figuresOf(disguised(query, seed), steps), figuresOf(query, steps));
  });
});

test('large joins get intervals whose upper ends are certified', () => {
  for (const query of [...[path(24), cycle(16), star(20)].map(parseQuery), randomKeyJoin(1, 20)]) {
    const widths = widthsOf(query, 20_000);
    checkWidths(query, classify(query), widths);
    assert.ok(value(widths.maintenance.lower) <= value(widths.maintenance.upper));
  }
  const { lower, upper } = maintenanceWidth(parseQuery(cycle(16)), 20_000);
  assert.deepEqual([lower, upper], ['1/2', '2']);
});
