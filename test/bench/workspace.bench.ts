/** A first analysis against parsing the same text, and an edit against the first analysis. */
import { parseSync } from 'libpg-query';
import { openSchemas } from '../../analyzers/index.js';

function filesOf(tables: number) {
  const table = (n) =>
    `CREATE TABLE t${n} (id int PRIMARY KEY, parent int NOT NULL${n % 2 ? ` REFERENCES t${n - 1}` : ''},
  name text NOT NULL, kind text, amount numeric(10, 2), made date);\n`;
  const view = (n) =>
    `CREATE VIEW v${n} AS SELECT a.id, a.name, sum(b.amount) AS total
FROM t${2 * n} a JOIN t${2 * n + 1} b ON b.parent = a.id WHERE b.kind = 'x' GROUP BY a.id, a.name;\n`;
  const text = (length, make) => Array.from({ length }, (_, n) => make(n)).join('');
  return [
    { path: 'tables.sql', text: text(tables, table) },
    { path: 'views.sql', text: text(tables / 2, view) },
  ];
}

function timed(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

const median = (times: number[]) => times.toSorted((a, b) => a - b)[times.length >> 1];

for (const tables of [1000, 10_000]) {
  const read = await openSchemas();
  const diagnose = (files) => {
    const [{ workspace }] = read(files.map((file) => ({ file, apart: false })));
    for (const { path } of files) workspace.diagnosticsIn(path);
  };
  const [schema, views] = filesOf(tables);
  const parse = timed(() => [schema, views].forEach(({ text }) => parseSync(text)));
  const first = timed(() => diagnose([schema, views]));
  // The first view is edited, so that every statement below it moves.
  const edits = [1, 2, 3, 4, 5, 6, 7].map((length) => {
    const text = views.text.replace("'x'", `'${'y'.repeat(length + 1)}'`);
    return timed(() => diagnose([schema, { ...views, text }]));
  });
  globalThis.gc?.();
  console.log(
    `${tables} tables, ${tables / 2} views: first analysis ${(first / parse).toFixed(1)} × parsing;`,
    `an edit ${((100 * median(edits)) / first).toFixed(1)}% of the first analysis (${median(edits).toFixed(0)} ms);`,
    `heap ${(process.memoryUsage().heapUsed / 1e6).toFixed(0)} MB`,
  );
}
