/**
 * Joins with skewed data of about `n` rows, and the one-row writes that are dearest on it. Each has
 * a value that most rows share, which is the worst case for `delta`. Those for heavy/light also have
 * a light value just below the point where it would turn heavy, or as many heavy values as fit.
 */

const table = (name, columns, mark = '') =>
  `${mark}CREATE TABLE ${name} (${columns.map((column) => `${column} int NOT NULL`).join(', ')});\n` +
  [...new Set([columns.join(), columns.toReversed().join()])]
    .map((key) => `CREATE INDEX ON ${name} (${key});\n`)
    .join('');

/** Rows for i from 1 to `count`. */
const rows = (name, values, count) =>
  `INSERT INTO ${name} SELECT ${values} FROM generate_series(1, ${Math.floor(count)}) AS i;`;

export const CASES = [
  {
    name: 'q-hierarchical count',
    schema: `${table('r', ['a', 'b'])}${table('s', ['a', 'c'])}
      CREATE VIEW v AS SELECT count(*) FROM r JOIN s USING (a);`,
    data: (n) => rows('r', '1, i', n / 2) + rows('s', '2, i', n / 2),
    writes: [
      ['r', { a: 2, b: 0 }],
      ['s', { a: 1, c: 0 }],
    ],
  },
  {
    name: 'C_lin, not q-hierarchical',
    schema: `${table('r', ['a', 'd'])}${table('s', ['a', 'b'])}
      ${table('t', ['b', 'c'], '\n-- viewsmith: static\n')}
      CREATE VIEW v AS SELECT a, b, c, count(*) FROM r JOIN s USING (a) JOIN t USING (b)
      GROUP BY a, b, c;`,
    data: (n) =>
      rows('r', '-i, i', n / 4) +
      rows('s', '1, i', n / 4) +
      rows('t', 'i, i', n / 4) +
      rows('t', '0, i', n / 4),
    writes: [
      ['r', { a: 1, d: 0 }],
      ['s', { a: -1, b: 0 }],
    ],
  },
  {
    name: 'R(A), S(A,B), T(B)',
    schema: `${table('r', ['a'])}${table('s', ['a', 'b'])}${table('t', ['b'])}
      CREATE VIEW v AS SELECT count(*) FROM r JOIN s USING (a) JOIN t USING (b);`,
    data: (n) => rows('s', '1, i', n / 2) + rows('t', 'i', n / 2),
    later: (n) => rows('s', '2, i', 1.45 * Math.sqrt(n) - 2),
    writes: [
      ['r', { a: 1 }],
      ['r', { a: 2 }],
      ['t', { b: 1 }],
      ['s', { a: 1, b: 0 }],
    ],
  },
  {
    name: 'triangle count',
    schema: `${table('r', ['a', 'b'])}${table('s', ['b', 'c'])}${table('t', ['c', 'a'])}
      CREATE VIEW v AS SELECT count(*) FROM r JOIN s USING (b) JOIN t USING (c, a);`,
    data: (n) => rows('s', '1, i', n / 2) + rows('t', 'i, 1', n / 2),
    later: (n) =>
      rows('s', '2, i', 1.45 * Math.sqrt(n) - 2) + rows('t', 'i, 2', 1.45 * Math.sqrt(n) - 2),
    writes: [
      ['r', { a: 1, b: 1 }],
      ['r', { a: 2, b: 2 }],
      ['r', { a: 1, b: 2 }],
      ['r', { a: 2, b: 1 }],
      ['s', { b: 3, c: 1 }],
    ],
  },
  {
    name: '4-cycle count',
    schema: `${table('r', ['a', 'b'])}${table('s', ['b', 'c'])}${table('t', ['c', 'd'])}
      ${table('u', ['d', 'a'])}
      CREATE VIEW v AS SELECT count(*)
      FROM r JOIN s USING (b) JOIN t USING (c) JOIN u USING (d, a);`,
    data(n) {
      const degree = Math.ceil(1.2 * Math.cbrt(n));
      return (
        rows('s', '1, i', n / degree) +
        rows('t', `1 + i / ${degree}, 1 + i % ${degree}`, n) +
        rows('u', 'i, 1', degree)
      );
    },
    writes: [
      ['r', { a: 1, b: 1 }],
      ['r', { a: 2, b: 1 }],
      ['u', { d: 1, a: 2 }],
      ['s', { b: 2, c: 1 }],
    ],
  },
];
