/** Random views, evaluated by PostgreSQL, never contradict a verdict. `SEED` and `RUNS` vary the hunt. */
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import fc from 'fast-check';
import type pg from 'pg';
import type { ViewProperties } from '../../analyzers/properties/model.js';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { needsPostgres, type Postgres, startPostgres } from '../support/postgres.js';
import { PRELUDE, type Scenario, scenarios } from '../support/random-views.js';
import { createView, tryClaims } from '../support/refute.js';
import { resolved } from '../support/resolve.js';

const seed = Number(process.env.SEED ?? 1991);
const numRuns = Number(process.env.RUNS ?? 80);

describe('the hunt for counter-examples', needsPostgres, () => {
  let server: Postgres;
  let client: pg.Client;
  before(async () => {
    server = await startPostgres({ jit: 'off' });
    client = await server.connect(await server.createDatabase());
    await client.query(PRELUDE);
  });
  after(() => server.stop());

  async function hunt(scenario: Scenario, tamper = (properties: ViewProperties) => properties) {
    await client.query('BEGIN');
    try {
      // PostgreSQL rejects a few random queries, such as a full join without an equality.
      const statement = await createView(client, scenario).catch(() => undefined);
      if (!statement) return undefined;
      const { catalog, view } = await resolved(`${PRELUDE}\n${scenario.schema}\n${statement}`);
      assert.deepEqual(view.problems, [], statement);
      return await tryClaims(client, scenario, view, tamper(propertiesOf(catalog, view)));
    } finally {
      await client.query('ROLLBACK');
    }
  }

  it('finds none', async (t) => {
    const tried = new Map<string, number>();
    await fc.assert(
      fc.asyncProperty(scenarios, async (scenario) => {
        const trials = await hunt(scenario);
        fc.pre(trials !== undefined);
        for (const kind of new Set(trials.map(({ kind }) => kind)))
          tried.set(kind, (tried.get(kind) ?? 0) + 1);
        const refuted = trials.filter((trial) => trial.refuted);
        assert.deepEqual(
          refuted,
          [],
          `${JSON.stringify(refuted)}\n${scenario.schema}\n${scenario.query}`,
        );
      }),
      { seed, numRuns },
    );
    t.diagnostic(`views with a claim of each kind: ${JSON.stringify(Object.fromEntries(tried))}`);
    const kinds = [
      'not-null',
      'key',
      'never-duplicates',
      'dependency',
      'irrelevant-rows',
      'irrelevant-column',
      'confirmed-false',
      ...['insert', 'delete', 'update'].map((change) => `self-maintainable-${change}`),
    ];
    for (const kind of kinds) assert.ok((tried.get(kind) ?? 0) >= 5, `too few trials of ${kind}`);
  });

  const forEachReference =
    (edit: (reference: ViewProperties['references'][number]) => object) => (p: ViewProperties) => ({
      ...p,
      references: p.references.map((reference) => ({ ...reference, ...edit(reference) })),
    });
  const claiming = (change: string) =>
    forEachReference((r) => ({
      selfMaintainable: { ...r.selfMaintainable, [change]: { holds: true } },
    }));
  const lies: Record<string, (properties: ViewProperties) => ViewProperties> = {
    'not-null': (p) => ({ ...p, notNull: ['c0'] }),
    key: (p) => ({ ...p, keys: [['c0']] }),
    'never-duplicates': (p) => ({ ...p, duplicates: { verdict: 'never', key: [] } }),
    'irrelevant-column': forEachReference((r) => ({
      relevance: { ...r.relevance, irrelevantColumns: ['a'] },
    })),
    'irrelevant-rows': forEachReference(({ relevance }) => ({
      relevance: {
        ...relevance,
        conditions: relevance.conditions.map(({ predicate }) => ({
          predicate: { kind: 'not', args: [predicate], type: predicate.type },
        })),
      },
    })),
    'self-maintainable-insert': claiming('insert'),
    'self-maintainable-delete': claiming('delete'),
    'self-maintainable-update': claiming('update'),
  };
  for (const [kind, lie] of Object.entries(lies)) {
    it(`catches a wrong ${kind} verdict`, async () => {
      for (const scenario of fc.sample(scenarios, { seed, numRuns: 60 })) {
        const trials = await hunt(scenario, lie);
        if (trials?.some((trial) => trial.kind === kind && trial.refuted)) return;
      }
      assert.fail('The lie went unnoticed.');
    });
  }
});
