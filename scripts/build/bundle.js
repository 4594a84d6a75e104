/** Bundles the command line, the language server's worker, the library and the VS Code client. */
import { build } from 'esbuild';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../paths.js';

/** Bundled CommonJS packages expect these; libpg-query finds its WASM file through `__dirname`. */
const COMMONJS_GLOBALS = `import { createRequire as __createRequire } from 'node:module';
import { fileURLToPath as __toPath } from 'node:url';
const require = __createRequire(import.meta.url);
const __filename = __toPath(import.meta.url);
const __dirname = __toPath(new URL('.', import.meta.url));`;

/**
 * Writes the bundles into `outdir`, and returns the files that went into them. For npm, packages
 * stay imports. With `standalone`, for the .vsix, all but those that it lists are bundled too.
 */
export async function bundle(outdir, standalone) {
  const common = {
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'node20',
    metafile: true,
    logLevel: 'warning',
    ...(standalone
      ? { external: ['vscode', 'pg-native', ...standalone.except] }
      : { packages: 'external' }),
  };
  const results = await Promise.all([
    build({
      ...common,
      entryPoints: {
        cli: 'server/cli/main.ts',
        worker: 'server/lsp/worker.ts',
        index: 'analyzers/library.ts',
      },
      outdir,
      format: 'esm',
      splitting: true,
      ...(standalone && { banner: { js: COMMONJS_GLOBALS } }),
    }),
    build({
      ...common,
      entryPoints: ['client/extension.ts'],
      outfile: join(outdir, 'extension.cjs'),
      format: 'cjs',
    }),
  ]);
  chmodSync(join(outdir, 'cli.js'), 0o755);
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
