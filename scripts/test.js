/** `npm test [word…]`: installs, builds, and runs the test files whose path holds a word, or all. */
import { availableParallelism } from 'node:os';
import { ensureDependencies } from './dependencies.js';
import { findFiles } from './find.js';
import { attempt, node } from './run.js';

// Many suites run a database or a browser beside the test's own process.
const concurrency = Math.min(availableParallelism(), 4);

const files = findFiles('test', '.test.ts', process.argv.slice(2));
ensureDependencies();
node(['scripts/build/dist.js']);
const flags = ['--test', `--test-concurrency=${concurrency}`, '--test-reporter=spec'];
if (!attempt(process.execPath, ['--import', 'tsx', ...flags, ...files])) process.exitCode = 1;
