/**
 * The processor time of a whole complexity analysis, from a resolved view to its advice, against the
 * time allowed: a second up to 6 atoms and for key joins up to 20 tables, two seconds up to 64.
 */
import type { JoinQuery } from '../../analyzers/complexity/query.js';
import { complexityOf } from '../../analyzers/complexity/view.js';
import {
  cycle,
  loomisWhitney,
  parseQuery,
  path,
  randomKeyJoin,
  randomQuery,
  star,
} from '../complexity/notation.js';
import { resolved } from '../support/resolve.js';

function sqlOf({ atoms, free }: JoinQuery): string {
  const column = (v: string) => `${atoms.find((atom) => atom.variables.includes(v)).name}.${v}`;
  const tables = atoms.map(({ name, variables, keys, dynamic }) => {
    const parts = [
      ...variables.map((v) => `${v} int NOT NULL`),
      ...keys.filter((key) => key.length).map((key) => `UNIQUE (${key})`),
    ];
    return `${dynamic ? '' : '-- viewsmith: static\n'}CREATE TABLE ${name} (${parts});\n`;
  });
  const equalities = atoms.flatMap(({ name, variables }) =>
    variables.filter((v) => column(v) !== `${name}.${v}`).map((v) => `${name}.${v} = ${column(v)}`),
  );
  return `${tables.join('')}CREATE VIEW measured AS SELECT ${[...free.map(column), 'count(*)']}
    FROM ${atoms.map(({ name }) => name)} WHERE ${['true', ...equalities].join(' AND ')}
    ${free.length ? `GROUP BY ${free.map(column)}` : ''};`;
}

const seeded = (count: number, make: (seed: number) => JoinQuery) =>
  Array.from({ length: count }, (_, seed) => make(seed));

const CLIQUE = 'R(A,B), S(A,C), T(A,D), U(B,C), V(B,D), W(C,D)';
const groups: [string, number, JoinQuery[]][] = [
  [
    'named joins up to 6 atoms',
    1,
    [cycle(3), cycle(4), cycle(5), path(6), star(5), loomisWhitney(6), CLIQUE, cycle(6)].map(
      parseQuery,
    ),
  ],
  [
    'random joins of 6 atoms',
    1,
    seeded(30, (seed) =>
      randomQuery(seed, { atoms: 6, variables: 5 + (seed % 5), keys: 0.1, fixed: 0.1 }),
    ),
  ],
  [
    'key joins of 20 tables',
    1,
    [parseQuery(star(19)), ...seeded(12, (seed) => randomKeyJoin(seed, 20))],
  ],
  [
    'joins of 64 tables',
    2,
    [
      ...[path(64), cycle(64), star(63)].map(parseQuery),
      ...seeded(3, (seed) => randomKeyJoin(seed, 64)),
      ...seeded(2, (seed) => randomQuery(seed, { atoms: 64, variables: 60 })),
    ],
  ],
];

for (const [name, allowed, queries] of groups) {
  const seconds = [];
  const open = [];
  for (const query of queries) {
    const { catalog, view } = await resolved(sqlOf(query));
    const start = process.cpuUsage();
    const { summary } = complexityOf(catalog, view);
    const { user, system } = process.cpuUsage(start);
    seconds.push((user + system) / 1e6);
    open.push(
      Object.keys(summary.reasons).filter((field) => /between/.test(summary.reasons[field])),
    );
  }
  const slowest = Math.max(...seconds);
  const intervals = [...new Set(open.flat())].join(', ');
  console.log(
    `${name}: ${open.filter((fields) => !fields.length).length} of ${queries.length} exact${intervals && ` (intervals: ${intervals})`};`,
    `slowest ${slowest.toFixed(2)} s, ${(slowest / allowed).toFixed(2)} of the time allowed`,
  );
  if (process.argv.includes('--each'))
    console.log(seconds.map((each) => each.toFixed(2)).join(' '));
}
