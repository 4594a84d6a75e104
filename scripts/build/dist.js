/** `npm run build`: makes dist/, the npm package's code and its type declarations. */
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from '../paths.js';
import { node } from '../run.js';
import { bundle } from './bundle.js';

const dist = join(root, 'dist');
rmSync(dist, { recursive: true, force: true });
await bundle(dist);
node([createRequire(import.meta.url).resolve('typescript/bin/tsc'), '-p', 'tsconfig.types.json']);
