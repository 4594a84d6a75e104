/** `npm run bench [name…]`: runs the benchmarks one at a time, so that none disturbs another. */
import { ensureDependencies } from './dependencies.js';
import { findFiles } from './find.js';
import { attempt, node } from './run.js';

const files = findFiles('test/bench', '.bench.ts', process.argv.slice(2));
ensureDependencies();
node(['scripts/build/dist.js']);
for (const file of files) {
  console.log(`\n== ${file}\n`);
  if (!attempt(process.execPath, ['--expose-gc', '--import', 'tsx', file])) process.exitCode = 1;
}
