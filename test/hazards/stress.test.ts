/** Eight connections write at random, roll back, get killed, and lose their server. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { SHOP_DATA, SHOP_QUERIES, shopTables, shopViews } from '../support/shop.js';
import { storm } from '../support/storm.js';

describe('eight writers', needsPostgres, () => {
  const suite = suiteServer({ deadlock_timeout: '20ms' });
  const names = Object.keys(SHOP_QUERIES);
  const LEVELS = ['READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE'];

  // Few views at a time, since one view's locks would hide another's missing ones.
  for (const [i, name] of names.entries()) {
    it(`leave no drift in ${name}`, async (t) => {
      const action = i % 2 ? null : 'ON DELETE CASCADE ON UPDATE CASCADE';
      const { url, expectFresh } = await suite.maintain(t, shopTables(action) + shopViews([name]), {
        data: SHOP_DATA,
      });
      for (const levels of [...LEVELS.map((level) => [level]), LEVELS]) {
        const { committed } = await storm(suite.server, url, { seed: i, levels, transactions: 12 });
        assert.ok(committed > 8, `only ${committed} transactions committed`);
        await expectFresh(`at ${levels}`);
      }
    });
  }

  it('leave no drift when the server is killed under them', async (t) => {
    const { url, expectFresh } = await suite.maintain(
      t,
      shopTables() + shopViews(['totals', 'padded', 'ranked']),
      { data: SHOP_DATA },
    );
    let crash;
    const onCommit = (count) => count === 40 && (crash = suite.server.crash());
    await storm(suite.server, url, { seed: 1, levels: LEVELS, transactions: 500, onCommit });
    assert.ok(crash);
    await crash;
    await suite.server.restart();
    const on = await suite.server.connect(url);
    await expectFresh('after recovery', { on, stored: true });
    await storm(suite.server, url, { seed: 2, levels: LEVELS, transactions: 10 });
    await expectFresh('after further writes', { on, stored: true });
  });
});
