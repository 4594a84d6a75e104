/**
 * Validates certificates against the definitions. It shares no code with the searches: it only adds
 * fractions and compares sets. Each function throws if the certificate does not prove its claim.
 */
import assert from 'node:assert/strict';
import Fraction from 'fraction.js';

const subset = (inner, outer) => inner.every((each) => outer.includes(each));
const same = (a, b, what) => assert.deepEqual(a.toSorted(), b.toSorted(), what);
const unique = (items) => [...new Set<string>(items)];
const sum = (items) => items.reduce((total, { weight }) => total.add(weight), new Fraction(0));
const greatest = (widths, floor = '0') =>
  widths.reduce((a, b) => (new Fraction(a).lt(b) ? b : a), floor);
const named = (query, name) => query.atoms.find((atom) => atom.name === name);
const nodesOf = (forest) => forest.flatMap((node) => [node, ...nodesOf(node.children ?? [])]);

export const allVariables = (atoms) => unique(atoms.flatMap((atom) => atom.variables));

export function closed(atoms, known) {
  const fired = atoms.filter((atom) => atom.keys.some((key) => subset(key, known)));
  const more = unique([...known, ...allVariables(fired)]);
  return more.length > unique(known).length ? closed(atoms, more) : more;
}

/** The nodes that hold any one variable have one top. */
function checkConnected(forest, variablesAt) {
  const tops = (nodes, above) =>
    nodes.flatMap((node) => [
      ...variablesAt(node).filter((variable) => !above.includes(variable)),
      ...tops(node.children, variablesAt(node)),
    ]);
  const found = tops(forest, []);
  same(found, unique(found), 'a variable is in two parts of the tree');
}

function checkJoinForest(atoms, forest) {
  same(
    nodesOf(forest).map(({ atom }) => atom),
    atoms.map(({ name }) => name),
    'each atom once',
  );
  checkConnected(forest, (node) => named({ atoms }, node.atom).variables);
}

/** Acyclicity survives restriction to some variables, and an acyclic hypergraph has an ear. */
function checkEarless(atoms, variables) {
  assert.ok(variables.length);
  for (const variable of variables) {
    const around = allVariables(atoms.filter((atom) => atom.variables.includes(variable)));
    const left = around.filter((other) => variables.includes(other));
    assert.ok(!atoms.some((atom) => subset(left, atom.variables)), `${variable} is in an ear`);
  }
}

/** `tiers` must each stand above all other variables. Returns each atom's path from its root. */
export function checkOrder(query, order, tiers: string[][] = []) {
  same(
    nodesOf(order).map(({ variable }) => variable),
    allVariables(query.atoms),
    'each variable once',
  );
  const paths = new Map<string, string[]>();
  const visit = (node, above) => {
    for (const tier of tiers) assert.ok(!tier.includes(node.variable) || subset(above, tier));
    const below = nodesOf([node]).map(({ variable }) => variable);
    const touched = query.atoms.filter((atom) => atom.variables.some((v) => below.includes(v)));
    same(
      node.dependsOn,
      above.filter((v) => allVariables(touched).includes(v)),
      'dependencies',
    );
    const path = [...above, node.variable];
    for (const name of node.atoms) {
      const { variables } = named(query, name);
      assert.ok(
        subset(variables, path) && variables.includes(node.variable),
        `${name} is misplaced`,
      );
      paths.set(name, path);
    }
    for (const child of node.children) visit(child, path);
  };
  for (const root of order) visit(root, []);
  assert.equal(paths.size, query.atoms.filter((atom) => atom.variables.length).length);
  return paths;
}

function checkWitness(query, witness, top) {
  const holds = (name, variable) => named(query, name).variables.includes(variable);
  const pattern = (variable) => witness.atoms.map((name) => +holds(name, variable)).join('');
  if (witness.kind === 'crossing')
    return assert.deepEqual(witness.variables.map(pattern), ['110', '011']);
  assert.deepEqual([witness.dominant, witness.dominated].map(pattern), ['11', '10']);
  assert.ok(top.some((set) => set.includes(witness.dominated) && !set.includes(witness.dominant)));
}

function checkHierarchy(query, verdict, tiers) {
  if (!verdict.holds) return checkWitness(query, verdict.witness, tiers);
  for (const [name, path] of checkOrder(query, verdict.order, tiers)) {
    same(path, named(query, name).variables, 'the order is canonical');
  }
}

function checkBerge(query, verdict) {
  if (verdict.holds) {
    // A forest has as many links as nodes, less one for each tree.
    const trees = query.atoms.reduce((parts, atom) => {
      const met = parts.filter((part) => part.some((v) => atom.variables.includes(v)));
      return [...parts.filter((part) => !met.includes(part)), [...met.flat(), ...atom.variables]];
    }, []);
    const links = query.atoms.flatMap((atom) => atom.variables).length;
    return assert.equal(
      links,
      query.atoms.length + allVariables(query.atoms).length - trees.length,
    );
  }
  const { atoms, variables } = verdict;
  assert.ok(atoms.length > 1 && unique(atoms).length === atoms.length);
  assert.equal(unique(variables).length, atoms.length);
  variables.forEach((variable, i) => {
    for (const name of [atoms[i], atoms[(i + 1) % atoms.length]]) {
      assert.ok(named(query, name).variables.includes(variable));
    }
  });
}

function checkShape(query, { acyclic, bergeAcyclic, freeConnex, hierarchical, qHierarchical }) {
  if (acyclic.holds) checkJoinForest(query.atoms, acyclic.forest);
  else checkEarless(query.atoms, acyclic.variables);
  const headed = [...query.atoms, { name: freeConnex.head, variables: query.free }];
  if (freeConnex.holds) checkJoinForest(headed, freeConnex.forest);
  else checkEarless(freeConnex.cause === 'head' ? headed : query.atoms, freeConnex.variables);
  assert.ok(acyclic.holds || !freeConnex.holds);
  checkBerge(query, bergeAcyclic);
  checkHierarchy(query, hierarchical, []);
  checkHierarchy(query, qHierarchical, [query.free]);
}

function checkUnsafePath(query, { kind, from, to, path }) {
  const start = named(query, from);
  const end = kind === 'atom-to-atom' ? named(query, to) : { dynamic: true, variables: query.free };
  assert.ok(start.dynamic && end.dynamic);
  assert.ok(start.variables.includes(path[0]) && end.variables.includes(path.at(-1)));
  assert.ok(!path.some((v) => start.variables.includes(v) && end.variables.includes(v)));
  path
    .slice(1)
    .forEach((v, i) => assert.ok(query.atoms.some((a) => subset([path[i], v], a.variables))));
}

export function checkClasses(query, classes) {
  checkShape(query, classes);
  const { extended, staticDynamic, access } = classes;
  same(extended.free, closed(query.atoms, query.free), 'the extended head');
  query.atoms.forEach((atom, i) => {
    same(extended.atoms[i].variables, closed(query.atoms, atom.variables), 'an extended atom');
  });
  checkShape(extended, classes.withKeys);
  if (staticDynamic.unsafe) checkUnsafePath(query, staticDynamic.unsafe);
  const fixed = allVariables(query.atoms.filter((atom) => !atom.dynamic));
  if (staticDynamic.class === 'exp') assert.ok(subset(allVariables(query.atoms), fixed));
  if (staticDynamic.class === 'none') assert.ok(!fixed.includes(staticDynamic.uncovered));
  const { fracture, witness } = access;
  assert.equal(witness === undefined, access.class === 'CQAP0');
  if (witness) checkWitness(fracture, witness, [fracture.free, fracture.inputs]);
}

export function checkCover(atoms, variables, { width, weights, packing }) {
  assert.ok([...weights, ...packing].every(({ weight }) => new Fraction(weight).gt(0)));
  assert.ok(sum(weights).equals(width) && sum(packing).equals(width), 'the weights add up');
  assert.ok(
    subset(
      packing.map(({ variable }) => variable),
      variables,
    ),
  );
  for (const variable of variables) {
    const over = weights.filter(({ atom }) => named({ atoms }, atom).variables.includes(variable));
    assert.ok(sum(over).gte(1), `${variable} is not covered`);
  }
  for (const atom of atoms) {
    assert.ok(sum(packing.filter(({ variable }) => atom.variables.includes(variable))).lte(1));
  }
}

function checkDecomposition(query, top, { decomposition, upper }) {
  const bags = nodesOf(decomposition);
  for (const bag of bags) checkCover(query.atoms, bag.variables, bag.cover);
  for (const { variables } of query.atoms) {
    assert.ok(!variables.length || bags.some((bag) => subset(variables, bag.variables)));
  }
  checkConnected(decomposition, (bag) => bag.variables);
  const upperPart = (nodes) =>
    nodes.flatMap((bag) => (subset(bag.variables, top) ? [bag, ...upperPart(bag.children)] : []));
  same(allVariables(upperPart(decomposition)), top, 'the top bags hold the free variables');
  assert.equal(
    greatest(
      bags.map((bag) => bag.cover.width),
      query.atoms.length ? '1' : '0',
    ),
    upper,
  );
}

/** The correctness, update and enumeration properties of a safe rewriting. */
export function checkRewriting(query, forest) {
  const atomsBelow = (node) => nodesOf([node]).flatMap(({ atom }) => atom ?? []);
  same(
    forest.flatMap(atomsBelow),
    query.atoms.map(({ name }) => name),
    'each atom once',
  );
  for (const node of nodesOf(forest)) {
    const inside = atomsBelow(node);
    assert.equal(
      node.dynamic,
      inside.some((name) => named(query, name).dynamic),
    );
    const outside = allVariables(query.atoms.filter(({ name }) => !inside.includes(name)));
    const given = allVariables(node.children ?? [named(query, node.atom)]);
    assert.ok(subset(node.variables, given));
    if (node.kind !== 'projection')
      same(node.variables, given, 'only a projection drops variables');
    assert.ok(
      subset(
        given.filter((v) => outside.includes(v)),
        node.variables,
      ),
      'dropped too early',
    );
    for (const child of node.kind === 'join' ? node.children : []) {
      assert.ok(!child.dynamic || subset(node.variables, child.variables), 'an update fans out');
    }
  }
  const listed = (nodes) =>
    nodes.flatMap((n) => (subset(n.variables, query.free) ? [n, ...listed(n.children ?? [])] : []));
  same(allVariables(listed(forest)), query.free, 'the top views hold the free variables');
}

/** The variables that a set of atoms must keep. Each of `tops` is listed above the other variables. */
export function mustKeep(query, inside, tops) {
  const reach = (atoms, top) => {
    const links = allVariables(atoms).filter((v) => !top.includes(v));
    const next = query.atoms.filter(
      (a) => atoms.includes(a) || a.variables.some((v) => links.includes(v)),
    );
    return next.length > atoms.length
      ? reach(next, top)
      : allVariables(atoms).filter((v) => top.includes(v));
  };
  const outside = query.atoms.filter((atom) => !inside.includes(atom));
  const needed = [...allVariables(outside), ...tops.flatMap((top) => reach(outside, top))];
  return allVariables(inside).filter((variable) => needed.includes(variable));
}

function checkUpdate(atoms, variables, { atom, cost, order, cover }, { heavy, light }, epsilon) {
  const row = named({ atoms }, atom).variables;
  same(
    order,
    variables.filter((v) => !row.includes(v)),
    'the order has what the row lacks',
  );
  const price = { rows: new Fraction(1), light: epsilon, heavy: epsilon.neg().add(1) };
  const covers = (limit, variable) => {
    const among = (groups) => groups.some((group) => `${group}` === `${limit.variables}`);
    if (limit.kind === 'heavy') return among(heavy) && limit.variables.includes(variable);
    const own = named({ atoms }, limit.atom).variables;
    const earlier = [...row, ...order.slice(0, order.indexOf(variable))];
    const bounded =
      limit.kind === 'rows' ||
      (among(light) && subset(limit.variables, earlier) && subset(limit.variables, own));
    return bounded && own.includes(variable);
  };
  order.forEach((variable, place) => {
    if (closed(atoms, [...row, ...order.slice(0, place)]).includes(variable)) return;
    assert.ok(
      sum(cover.filter((limit) => covers(limit, variable))).gte(1),
      `${variable} is not covered`,
    );
  });
  assert.ok(cover.every(({ weight }) => new Fraction(weight).gt(0)));
  assert.ok(
    sum(cover.map(({ kind, weight }) => ({ weight: price[kind].mul(weight) }))).equals(cost),
  );
}

/** Returns the cost of the tree's dearest update. */
export function checkViewTree(query, tree, split = { heavy: [], light: [] }, epsilon = '0') {
  const tops = [closed(query.atoms, query.free), query.inputs];
  const atomsBelow = (node) =>
    nodesOf([node]).flatMap(({ atom }) => (atom ? named(query, atom) : []));
  same(
    atomsBelow(tree).map(({ name }) => name),
    query.atoms.map(({ name }) => name),
    'each atom once',
  );
  for (const node of nodesOf([tree])) {
    const atoms = atomsBelow(node);
    same(node.keeps, mustKeep(query, atoms, tops), 'what a block keeps');
    if (node.kind === 'atom') continue;
    same(node.variables, unique(node.children.flatMap(({ keeps }) => keeps)), "a node's variables");
    const dynamic = atoms.filter((atom) => atom.dynamic).map(({ name }) => name);
    same(
      node.updates.map(({ atom }) => atom),
      dynamic,
      'a bound for each dynamic atom',
    );
    for (const update of node.updates)
      checkUpdate(atoms, node.variables, update, split, new Fraction(epsilon));
  }
  return greatest(nodesOf([tree]).flatMap(({ updates = [] }) => updates.map(({ cost }) => cost)));
}

export function checkMaintenance(query, { configurations, epsilon, upper, unpartitioned, star }) {
  const plain = { ...query, inputs: [] };
  assert.equal(checkViewTree(plain, unpartitioned.tree), unpartitioned.upper);
  if (star && !configurations.length) return;
  for (const each of configurations) {
    assert.equal(checkViewTree(plain, each.tree, each, epsilon ?? '0'), each.cost);
  }
  assert.equal(greatest(configurations.map(({ cost }) => cost)), upper);
  // Disjoint parts whose shares add up to 1 leave nothing out.
  const clash = (a, b) =>
    a.heavy.some((group) => b.light.some((other) => `${other}` === `${group}`));
  configurations.forEach((a, i) => {
    assert.ok(!clash(a, a) && configurations.slice(0, i).every((b) => clash(a, b) || clash(b, a)));
  });
  const shares = configurations.map(({ heavy, light }) => ({
    weight: `1/${2 ** (heavy.length + light.length)}`,
  }));
  assert.ok(sum(shares).equals(1), 'the configurations are exhaustive');
}

export function checkWidths(query, classes, widths) {
  checkCover(query.atoms, allVariables(query.atoms), widths.edgeCover);
  checkDecomposition(query, [], widths.fhtw);
  checkDecomposition(query, query.free, widths.freeConnexFhtw);
  assert.equal(
    widths.preprocessing !== null,
    ['lin', 'poly'].includes(classes.staticDynamic.class),
  );
  if (widths.preprocessing) {
    for (const [name, path] of checkOrder(query, widths.preprocessing.order, [query.free])) {
      if (named(query, name).dynamic)
        same(path, named(query, name).variables, 'canonical if dynamic');
    }
    checkRewriting(query, widths.preprocessing.rewriting);
  }
  const { fracture } = classes.access;
  checkOrder(fracture, widths.access.order, [fracture.inputs, fracture.free]);
  checkMaintenance(query, widths.maintenance);
}
