/** Reads the variable orders that F-IVM programs import. */
import { dirname, resolve } from 'node:path';
import type { SourceFile, View } from '../../analyzers/index.js';
import { readText } from './read.js';

/** One that cannot be read is left out: generating then refuses its view, and names the file. */
export async function readOrders(views: View[]): Promise<Map<View, SourceFile>> {
  const orders = new Map<View, SourceFile>();
  for (const view of views) {
    if (!view.orderFile) continue;
    const path = resolve(dirname(view.orderFile.span.file), view.orderFile.path);
    const text = await readText(path).catch(() => undefined);
    if (text !== undefined) orders.set(view, { path, text });
  }
  return orders;
}
