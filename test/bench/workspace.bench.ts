/**
 * A first analysis against parsing the same text, and an edit against the first analysis, on the
 * built library. Each measurement has a fresh process, so that both sides of a ratio start cold.
 */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../support/built.js';

const tables = process.argv.length > 2 ? process.argv.slice(2) : ['1000', '10000'];

const measure = (what: string, size: number) =>
  JSON.parse(
    execFileSync(process.execPath, [join(root, 'test/bench/workspace-run.js'), what, `${size}`], {
      encoding: 'utf8',
    }),
  );

const runs = tables.map(Number).map((size) => {
  const { parse } = measure('parse', size);
  const { read, first, edit, peak } = measure('analyse', size);
  console.log(
    `${size} tables, ${size / 2} views: first analysis ${(first / parse).toFixed(1)} × parsing`,
    `(${first.toFixed(0)} ms; target 4), of which reading ${(read / parse).toFixed(1)} ×;`,
    `an edit ${((100 * edit) / first).toFixed(1)}% of it (${edit.toFixed(0)} ms; target 5%);`,
    `peak memory ${peak.toFixed(0)} MB${size === 1000 ? ' (target 300)' : ''}`,
  );
  return { size, first, edit, peak };
});

const [small, large] = runs;
if (large) {
  const growth = (name: string) => `${(large[name] / small[name]).toFixed(1)} ×`;
  console.log(
    `At ${growth('size')} the size: first analysis ${growth('first')}, an edit ${growth('edit')}, memory ${growth('peak')}`,
  );
}
