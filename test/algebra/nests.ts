/** Random nests of queries over the shop schema. Each has the two integer columns `a` and `b`. */
import fc from 'fast-check';

const LEAVES = [
  'SELECT id AS a, x AS b FROM loose',
  'SELECT src AS a, dst AS b FROM edge',
  'SELECT id AS a, qty::int AS b FROM sale',
];

const column = fc.constantFrom('l.a', 'l.b', 'r.a', 'r.b');
const value = fc.oneof(
  { arbitrary: column, weight: 4 },
  column.map((c) => `coalesce(${c}, 1)`),
  column.map((c) => `${c} + 1`),
  fc.tuple(column, column).map(([c, d]) => `CASE WHEN ${c} > 1 THEN ${d} END`),
  fc.constant('2'),
);

const { predicate } = fc.letrec<{ predicate: string }>((tie) => ({
  predicate: fc.oneof(
    { maxDepth: 2 },
    fc
      .tuple(value, fc.constantFrom('=', '<>', '<=', 'IS DISTINCT FROM'), value)
      .map((p) => p.join(' ')),
    fc
      .tuple(
        value,
        fc.constantFrom(
          'IS NULL',
          'IS NOT NULL',
          'NOT IN (3, 4)',
          'NOT IN (SELECT src FROM edge WHERE dst = r.b)',
        ),
      )
      .map((p) => p.join(' ')),
    fc
      .tuple(tie('predicate'), fc.constantFrom('AND', 'OR'), tie('predicate'))
      .map((p) => `(${p.join(' ')})`),
    fc
      .tuple(tie('predicate'), fc.constantFrom('IS NOT TRUE', 'IS FALSE', 'IS NOT UNKNOWN'))
      .map(([p, test]) => `((${p}) ${test})`),
    tie('predicate').map((p) => `(NOT ${p})`),
  ),
}));

const WRAPPERS = [
  'SELECT b AS a, a AS b FROM ($) t',
  'SELECT a, a AS b FROM ($) t',
  'SELECT DISTINCT * FROM ($) t',
  'SELECT a, max(b) AS b FROM ($) t GROUP BY a',
  'SELECT a, count(*)::int AS b FROM ($) t GROUP BY ROLLUP (a)',
  'SELECT a, count(b) OVER (PARTITION BY a)::int AS b FROM ($) t',
  'SELECT * FROM ($) t ORDER BY b, a LIMIT 4',
  'SELECT DISTINCT ON (a) * FROM ($) t ORDER BY a, b DESC',
];

export const { nests } = fc.letrec<{ nests: string; join: string }>((tie) => ({
  nests: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...LEAVES),
    { arbitrary: tie('join'), weight: 6 },
    {
      arbitrary: fc
        .tuple(fc.constantFrom(...WRAPPERS), tie('nests'))
        .map(([outer, inner]) => outer.replace('$', inner)),
      weight: 2,
    },
    fc
      .tuple(tie('nests'), fc.constantFrom('UNION ALL', 'UNION', 'EXCEPT ALL'), tie('nests'))
      .map(([l, operator, r]) => `(${l}) ${operator} (${r})`),
  ),
  join: fc
    .tuple(
      value,
      value,
      tie('nests'),
      fc.constantFrom('INNER', 'LEFT', 'RIGHT', 'FULL'),
      tie('nests'),
      fc.constantFrom('a', 'b'),
      fc.option(predicate, { freq: 2 }),
    )
    .map(
      ([a, b, left, type, right, key, where]) =>
        `SELECT ${a} AS a, ${b} AS b FROM (${left}) l ${type} JOIN (${right}) r ON l.${key} = r.a${where ? ` WHERE ${where}` : ''}`,
    ),
}));
