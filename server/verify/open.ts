/** Opens the engine that a schema's dialect needs. */
import type { Engine } from './engine.js';
import { openPostgres } from './postgres/engine.js';
import { openRowEngine } from './row/engine.js';
import type { Schema } from './row/tables.js';

/** With a URL, in a scratch database of that server. Without, in the embedded one. */
export function openEngine(url: string | undefined, schema: Schema): Promise<Engine> {
  const { dialect, extensions } = schema.catalog;
  const names = extensions.map(({ name }) => name);
  return dialect === 'postgres' ? openPostgres(url, names) : openRowEngine(url, schema);
}
