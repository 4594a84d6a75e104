/** Random schemas, views and changes, under the policies that go through logs. */
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { runDifferential } from '../differential/run.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';

describe('logged views equal recomputation', needsPostgres, () => {
  let server;
  before(async () => (server = await startPostgres()));
  after(() => server.stop());

  async function expectRight(run) {
    const { counts, findings } = await runDifferential({ url: server.url(), steps: 12, ...run });
    const faults = findings.filter(({ verdict }) => verdict !== 'refused');
    assert.equal(faults.length, 0, faults.map(({ text }) => text).join('\n\n'));
    assert.ok(counts.passed >= 0.6 * run.views, JSON.stringify(counts));
  }
  const generate = { policy: 'deferred' };

  /** With a refresh that mostly does nothing, reads meet the changes of several transactions. */
  const seldom = (sql) =>
    sql.replaceAll(
      /PERFORM (\S+_vs_step)\('catch up'\);/g,
      (call, step) =>
        `IF txid_current() % 5 = 0 OR (SELECT rebuild_wanted FROM ${step.replace(/step$/, 'progress')}) THEN ${call} END IF;`,
    );

  it('after each refresh of a snapshot view', () =>
    expectRight({ views: 24, seed: 101, generate: { policy: 'snapshot' } }));

  it('when a deferred view is read with changes pending', () =>
    expectRight({ views: 24, seed: 201, generate, tamper: seldom }));

  it('but not when a read leaves the outdated rows in', async () => {
    const tamper = (sql) =>
      seldom(sql).replaceAll('WHERE stored.ctid NOT IN', 'WHERE true OR stored.ctid IN');
    const run = { url: server.url(), views: 40, seed: 201, generate, tamper, stopAtFailure: true };
    const { findings } = await runDifferential(run);
    assert.ok(findings.some(({ text }) => text.includes('the maintained rows differ')));
  });
});
