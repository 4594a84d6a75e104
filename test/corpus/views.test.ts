import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import { decode, displayName, openWorkspace } from '../../analyzers/index.js';
import { needsPostgres, type Postgres, startPostgres } from '../support/postgres.js';
import { sharedFile } from '../support/shared.js';
import { assertPassed, verified } from '../support/verify.js';

const SCHEMAS = ['sakila/postgres-schema.sql', 'pagila/schema.sql', 'adventureworks/schema.sql'];

function corpusText(t, name: string): string | undefined {
  const path = sharedFile(t, `corpus/${name}`);
  return path && decode(readFileSync(path));
}

test('at least 95% of the corpus views are maintained incrementally', async (t) => {
  const [all, others] = [[], []] as string[][];
  for (const path of SCHEMAS) {
    const text = corpusText(t, path);
    if (!text) return;
    const workspace = await openWorkspace({ files: [{ path, text }] });
    for (const view of workspace.views()) {
      const strategy = workspace.generate([view]).plans[0]?.summary.strategy ?? 'full-refresh';
      all.push(displayName(view));
      if (strategy === 'full-refresh') others.push(displayName(view));
    }
  }
  t.diagnostic(`${all.length - others.length} of ${all.length}; not: ${others.join(', ')}`);
  assert.equal(all.length, 104);
  assert.ok(others.length <= 0.05 * all.length, others.join(', '));
});

test('the views of Pagila pass verify on the embedded database', async (t) => {
  // Its tables need PostgreSQL 18.
  const text = corpusText(t, 'pagila/schema.sql');
  if (text) assertPassed(await verified(undefined, text, { steps: 15 }), 8);
});

describe('on a server', needsPostgres, () => {
  let server: Postgres;
  before(async () => (server = await startPostgres()));
  after(() => server.stop());

  test('the 22 TPC-H shapes pass verify', async () => {
    const text = readFileSync(new URL('tpch.sql', import.meta.url), 'utf8');
    assertPassed(await verified(server.url(), text, { steps: 30 }), 22);
  });

  test('the views of Sakila pass verify', async (t) => {
    const text = corpusText(t, 'sakila/postgres-schema.sql');
    if (text) assertPassed(await verified(server.url(), text, { steps: 30 }), 7);
  });

  test('the views of AdventureWorks pass verify', async (t) => {
    const text = corpusText(t, 'adventureworks/schema.sql');
    if (!text) return;
    const outcomes = await verified(server.url(), text, { steps: 12 });
    // Since PostgreSQL 12 a relative XPath starts above the root, so `step` matches no Location.
    const barren = outcomes.find(({ view }) => view.name === 'vproductmodelinstructions');
    assert.ok(barren?.verdict === 'inconclusive' && barren.reason === 'empty');
    // This one reads its tables through a query in a string, which no trigger can follow.
    const crosstab = outcomes.find(({ view }) => view.name === 'vsalespersonsalesbyfiscalyears');
    assert.equal(crosstab?.verdict, 'refused');
    assertPassed(
      outcomes.filter((outcome) => outcome !== barren && outcome !== crosstab),
      87,
    );
  });
});
