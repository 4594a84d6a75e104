/** Resolves a view of a schema given as SQL text. */
import { displayName } from '../../analyzers/catalog/model.js';
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { catalogOf } from './catalog.js';

/** The view of that name, bare or qualified; by default the last one. */
export async function resolved(sql: string, viewName?: string, dialect = 'postgres') {
  const { catalog } = await catalogOf(sql, undefined, dialect);
  const view = [...catalog.relations.values()]
    .filter((relation) => relation.kind === 'view')
    .findLast((each) => !viewName || each.name === viewName || displayName(each) === viewName);
  if (!view) throw new Error(`There is no view ${viewName ?? ''} in: ${sql}`);
  return { catalog, view: resolveView(catalog, view) };
}
