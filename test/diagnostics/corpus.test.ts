/** Schemas that PostgreSQL accepts get no error, and no view gets a page of squiggles. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { diagnoseView } from '../../analyzers/diagnostics/diagnose.js';
import { planView } from '../../analyzers/plan/plan.js';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { catalogOf } from '../support/catalog.js';
import { sharedFile } from '../support/shared.js';

for (const name of [
  'sakila/postgres-schema.sql',
  'pagila/schema.sql',
  'adventureworks/schema.sql',
]) {
  test(name, async (t) => {
    const path = sharedFile(t, `corpus/${name}`);
    if (!path) return;
    const { catalog } = await catalogOf(readFileSync(path, 'utf8'));
    const views = [...catalog.relations.values()].filter((relation) => relation.kind === 'view');
    assert.ok(views.length >= 7);
    for (const view of views) {
      const resolved = resolveView(catalog, view);
      const properties = propertiesOf(catalog, resolved);
      const found = diagnoseView({
        catalog,
        resolved,
        properties,
        plan: planView(catalog, resolved, {}),
      });
      assert.ok(found.length <= 6, view.name);
      for (const { code, severity, span } of found) {
        assert.ok(
          ['hint', 'information'].includes(severity) || code === 'may-have-duplicates',
          `${view.name}: ${code}`,
        );
        assert.ok(view.statement.start <= span.start && span.end <= view.statement.end, view.name);
      }
    }
  });
}
