/** `viewsmith worker` and `viewsmith status`, as processes. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { Random } from '../../server/verify/random.js';
import { cli, folderWith, viewsmith } from '../support/built.js';
import { loggedRows, until, valueOf } from '../support/logged.js';
import { suiteServer } from '../support/maintained.js';
import { needsPostgres } from '../support/postgres.js';
import { SHOP_DATA, shopTables, shopViews } from '../support/shop.js';
import { storm } from '../support/storm.js';

const withPassword = (url) => url.replace('@', ':s3cret@');

function startWorker(t, url) {
  const child = spawn(process.execPath, [cli, 'worker', '--db', url, '--interval', '5']);
  const worker = { child, said: '', ended: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (worker.said += text));
  t.after(() => child.kill('SIGKILL'));
  return worker;
}

const LONG = 'v'.repeat(63);
const MIXED = `CREATE TABLE t (x int);
  CREATE VIEW now AS SELECT sum(x) FROM t;
  -- viewsmith: policy deferred
  CREATE VIEW ${LONG} AS SELECT sum(100 / x) FROM t;
  -- viewsmith: policy snapshot, group g, every '1000 years'
  CREATE VIEW seldom AS SELECT count(*) FROM t;`;

describe('workers', needsPostgres, () => {
  const suite = suiteServer({ deadlock_timeout: '20ms' });

  it('leave no drift and empty logs when three are killed at random under load', async (t) => {
    const views = shopViews(['totals', 'padded', 'nested', 'ranked'])
      .replace('CREATE VIEW totals', '\n-- viewsmith: policy deferred\n$&')
      .replace('CREATE VIEW padded', '-- viewsmith: policy snapshot\n$&')
      .replace(/CREATE VIEW (nested|ranked)/g, '-- viewsmith: policy snapshot, group g\n$&');
    const { client, url, expectFresh } = await suite.maintain(t, shopTables() + views, {
      data: SHOP_DATA,
    });
    const workers = [0, 1, 2].map(() => startWorker(t, url));
    const random = new Random(1);
    let killing = true;
    const load = (async () => {
      const levels = ['READ COMMITTED', 'REPEATABLE READ'];
      for (let seed = 0; killing; seed++)
        await storm(suite.server, url, { seed, levels, transactions: 20 });
    })();
    try {
      for (let kills = 0; kills < 6; kills++) {
        const i = random.between(0, 2);
        await until(() => workers[i].said.includes('Refreshed'), 'a refresh by each worker');
        assert.doesNotMatch(workers[i].said, /Cannot/);
        workers[i].child.kill('SIGKILL');
        // The server would finish the refresh of a client that is gone, so some are cut short too.
        await client.query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
          WHERE application_name = 'viewsmith worker' AND backend_xid IS NOT NULL LIMIT 1`);
        workers[i] = startWorker(t, url);
      }
    } finally {
      killing = false;
      await load;
    }
    await until(async () => (await loggedRows(client)) === 0, 'empty logs');
    await expectFresh();
    // A recomputation would have hidden a change that was lost or applied twice.
    const refilled = `SELECT count(*)::int FROM (SELECT xmin FROM totals_vs_state UNION SELECT xmin FROM padded_vs_state
      UNION SELECT xmin FROM nested_vs_state UNION SELECT xmin FROM ranked_vs_state) builds`;
    assert.equal(await valueOf(client, refilled), 1);
  });

  it('reconnect, go on past a view that fails, and never print the password', async (t) => {
    const { url } = await suite.maintain(t, MIXED);
    const worker = startWorker(t, withPassword(url));
    const says = (pattern) => until(() => pattern.test(worker.said), pattern);
    await says(/views found: 2/);
    await suite.server.crash();
    await says(/Lost the connection to 127.0.0.1:\d+: .*Reconnecting[^]*Cannot connect/);
    await suite.server.restart();
    const client = await suite.server.connect(url);
    await client.query('INSERT INTO t VALUES (0)');
    await says(/Connected again[^]*Cannot refresh public.v{63}: division by zero/);
    await client.query('UPDATE t SET x = 1');
    await says(/Refreshed public.v{63}/);
    worker.child.kill('SIGTERM');
    assert.deepEqual(await worker.ended, [0, null]);
    assert.doesNotMatch(worker.said, /s3cret|Refreshed public.seldom/);
  });

  it('refuse a wrong call without repeating it', () => {
    const absent = withPassword(suite.server.url('absent'));
    for (const [args, message] of [
      [['worker'], /with --db/],
      [['worker', absent], /takes no PATH/],
      [['status', '--db', absent, absent], /A PATH names SQL files/],
      [['worker', '--db', absent, '--interval', '0'], /--interval takes 1 to/],
      [['worker', '--db', absent.replace('s3cret', 'a/s3cret')], /must look like/],
      [['status', '--db', absent], /Cannot connect to .*"absent" does not exist/],
    ]) {
      const { status, stdout, stderr } = viewsmith(args);
      assert.equal(status, 2);
      assert.match(stderr, message);
      assert.doesNotMatch(stdout + stderr, /s3cret/);
    }
  });

  it('have their lag shown, and scripts that are out of date', async (t) => {
    const { client, url } = await suite.maintain(t, MIXED);
    const status = (schema) => {
      const paths = schema ? [join(folderWith({ 's.sql': schema }), 's.sql')] : [];
      const run = viewsmith(['status', '--db', url, '--format', 'json', ...paths]);
      return { exit: run.status, views: JSON.parse(run.stdout).views };
    };
    await client.query('INSERT INTO t VALUES (1), (2)');
    assert.equal(viewsmith(['worker', '--db', url, '--once']).status, 0);
    const { exit, views } = status(MIXED);
    assert.equal(exit, 0);
    assert.deepEqual(
      views.map((v) => [v.name, v.policy, v.group, v.pending, v.lagSeconds > 0, v.outOfDate]),
      [
        ['public.now', 'immediate', null, 0, false, null],
        ['public.seldom', 'snapshot', 'g', 2, true, null],
        [`public.${LONG}`, 'deferred', null, 0, false, null],
      ],
    );

    const edited = MIXED.replace('sum(x)', 'max(x)')
      .replace('group g', 'group h')
      .replace('deferred', 'immediate');
    assert.deepEqual(
      status(edited).views.map(({ outOfDate }) => outOfDate),
      [
        'the input has another definition',
        'the input names another group',
        'the input asks for the immediate policy',
      ],
    );
    await client.query('CREATE OR REPLACE VIEW seldom AS SELECT count(x) FROM t');
    const text = viewsmith(['status', '--db', url]);
    assert.equal(text.status, 1);
    assert.match(text.stdout, /public.seldom +snapshot, every 1000 years +g +2 .*been redefined/);
    assert.equal(viewsmith(['worker', '--db', url, '--once']).status, 1);
  });
});
