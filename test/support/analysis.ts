/** Analyses the views of a schema given as SQL text, as a report needs them. */
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { shapesOf } from '../../analyzers/complexity/shapes/view.js';
import { complexityOf } from '../../analyzers/complexity/view.js';
import { planView } from '../../analyzers/plan/plan.js';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { catalogOf } from './catalog.js';

export async function analysesOf(sql: string, dialect = 'postgres') {
  const { catalog } = await catalogOf(sql, undefined, dialect);
  return [...catalog.relations.values()]
    .filter((relation) => relation.kind === 'view')
    .map((view) => {
      const resolved = resolveView(catalog, view);
      return {
        catalog,
        resolved,
        properties: propertiesOf(catalog, resolved),
        complexity: complexityOf(catalog, resolved),
        shapes: shapesOf(catalog, resolved),
        planning: planView(catalog, resolved, {}),
      };
    });
}
