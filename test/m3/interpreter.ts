/** Runs an M3 program. A product is evaluated from the left, and passes its variables on. */
import assert from 'node:assert/strict';
import { parseM3 } from './parse.js';

const TESTS = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** Entries by their keys as JSON. One of value 0 is not there. */
export function add(map, keys, value) {
  const key = JSON.stringify(keys);
  const total = (map.get(key) ?? 0) + value;
  if (total) map.set(key, total);
  else map.delete(key);
}

/** The entries that agree with `scope`, each as a wider scope and a value. */
export function matches(map, names, scope) {
  return [...map].flatMap(([key, value]) => {
    const wider = { ...scope };
    const fits = JSON.parse(key).every((part, i) => (wider[names[i]] ??= part) === part);
    return fits ? [[wider, value]] : [];
  });
}

/** `tables` are the rows of the static sources, by name. Streams can be seen in triggers alone. */
export function startM3(text, tables = {}) {
  const program = parseM3(text);
  const declared = new Map(program.maps.map((map) => [map.name, map]));
  const maps = new Map(program.maps.map(({ name }) => [name, new Map()]));
  const sources = new Map(program.sources.map(({ name }) => [name, new Map()]));
  const streams = program.sources.filter(({ stream }) => stream).map(({ name }) => name);
  let checking = false;

  const valueOf = (name, scope) => scope[name] ?? assert.fail(`${name} is not bound`);
  const scalar = (expr, scope) => {
    const found = evaluate(expr, scope).map(([, value]) => value);
    return found.length ? found.reduce((a, b) => a + b) : 0;
  };
  function mapOf({ name, type, keys }) {
    assert.deepEqual(
      [type, keys.length],
      [declared.get(name)?.type, declared.get(name)?.keys.length],
    );
    return maps.get(name);
  }
  function grouped(body, names, scope) {
    const groups = new Map();
    for (const [inner, value] of evaluate(body, scope)) {
      add(
        groups,
        names.map((name) => valueOf(name, inner)),
        value,
      );
    }
    return groups;
  }

  function evaluate(expr, scope) {
    switch (expr.kind) {
      case 'constant':
        return [[scope, expr.value]];
      case 'variable':
        return [[scope, valueOf(expr.name, scope)]];
      case 'map':
        return matches(mapOf(expr), expr.keys, scope);
      case 'table':
        assert.ok(
          checking || !streams.includes(expr.name),
          `the stream ${expr.name} is not stored`,
        );
        assert.equal(new Set(expr.keys).size, expr.keys.length);
        return matches(sources.get(expr.name), expr.keys, scope);
      case 'add':
        return [...evaluate(expr.left, scope), ...evaluate(expr.right, scope)];
      case 'multiply':
        return evaluate(expr.left, scope).flatMap(([wider, a]) =>
          evaluate(expr.right, wider).map(([widest, b]) => [widest, a * b]),
        );
      case 'aggsum':
        return matches(grouped(expr.body, expr.keys, scope), expr.keys, scope);
      case 'exists':
        return evaluate(expr.body, scope).map(([wider]) => [wider, 1]);
      case 'reciprocal':
        return [[scope, 1 / scalar(expr.body, scope)]];
      case 'compare':
        return [
          [scope, Number(TESTS[expr.test](scalar(expr.left, scope), scalar(expr.right, scope)))],
        ];
    }
  }

  function run(statements, scope) {
    for (const { target, replaces, value } of statements) {
      const changes = grouped(value, target.keys, scope);
      const map = mapOf(target);
      if (replaces) map.clear();
      for (const [key, change] of changes) {
        assert.ok(target.type === 'double' || Number.isInteger(change), `${target.name} is whole`);
        add(map, JSON.parse(key), change);
      }
    }
  }

  for (const [name, rows] of Object.entries(tables)) {
    for (const row of rows) add(sources.get(name), row, 1);
  }
  run(program.ready, {});

  const firstMap = (expr) =>
    expr &&
    (expr.kind === 'map' ? expr : (firstMap(expr.left ?? expr.body) ?? firstMap(expr.right)));
  return {
    program,
    apply(sign, source, row) {
      const trigger = program.triggers.find((each) => each.sign === sign && each.source === source);
      run(trigger.statements, Object.fromEntries(trigger.row.map((name, i) => [name, row[i]])));
      add(sources.get(source), row, sign === '+' ? 1 : -1);
    },
    /** The query's entries. */
    read(name) {
      const { value } = program.queries.find((query) => query.name === name);
      return grouped(value, firstMap(value).keys, {});
    },
    /** Every map holds what its declaration says. */
    checkDeclarations() {
      checking = true;
      for (const { name, keys, definition } of program.maps) {
        assert.deepEqual(maps.get(name), grouped(definition, keys, {}), name);
      }
      checking = false;
    },
  };
}
