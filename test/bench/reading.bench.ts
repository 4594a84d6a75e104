/** Reading against the bare parser, re-reading after an edit, growth with size, and skimming a dump. */
import { parseSync } from 'libpg-query';
import { buildCatalog } from '../../analyzers/catalog/build.js';
import { loadParsers, readSource } from '../../analyzers/syntax/read.js';
import { createSkimmer } from '../../analyzers/syntax/skim.js';

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');

const schemaOf = (tables) =>
  repeat(
    tables,
    (i) => `CREATE TABLE t${i} (id int PRIMARY KEY, parent int NOT NULL REFERENCES t${i >> 1},
      name text UNIQUE, amount numeric(10, 2) CHECK (amount > 0), at timestamptz);`,
  ) +
  repeat(
    tables / 2,
    (i) => `CREATE VIEW v${i} AS SELECT a.name, count(*), sum(b.amount * 2) AS total
      FROM t${i} a JOIN t${2 * i} b ON b.parent = a.id WHERE b.amount > ${i} GROUP BY a.name;`,
  );

/** The least processor time of three runs, in milliseconds. */
function time(run) {
  const once = () => {
    const start = process.cpuUsage();
    run();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  };
  return Math.min(once(), once(), once());
}

await loadParsers();
for (const tables of [1000, 10_000]) {
  const text = schemaOf(tables);
  const cache = new Map();
  const fold = (source, known?) =>
    buildCatalog([readSource('s.sql', source, 'postgres', known)], 'postgres');
  fold(text, cache);
  const parse = time(() => parseSync(text));
  const first = time(() => fold(text));
  let edits = 0;
  const edit = time(() =>
    fold(text.replace(`> ${tables / 4} GROUP`, `> ${'1'.repeat(++edits)} GROUP`), cache),
  );
  console.log(
    `${tables} tables: first read ${first.toFixed(0)} ms, ${(first / parse).toFixed(1)} times the parser;`,
    `after an edit ${edit.toFixed(0)} ms, ${(edit / first).toFixed(2)} of the first`,
  );
}

const chunk = `${repeat(10_000, (i) => `${i}\t${'some text '.repeat(10)}`)}\n`;
const chunks = Math.ceil(500e6 / chunk.length);
let kept = 0;
const skim = time(() => {
  const skimmer = createSkimmer();
  skimmer.push('COPY t FROM stdin;\n');
  for (let i = 0; i < chunks; i++) skimmer.push(chunk);
  skimmer.push('\\.\n');
  kept = skimmer.end().length;
});
console.log(
  `500 MB of COPY data: skimmed in ${skim.toFixed(0)} ms, ${(kept / 5e6).toFixed(1)}% kept`,
);
