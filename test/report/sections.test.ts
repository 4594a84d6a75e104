import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { diagramDot } from '../../analyzers/report/diagram.js';
import { reportMarkdown } from '../../analyzers/report/markdown.js';
import { renderSvg } from '../../analyzers/report/svg.js';
import { viewReport } from '../../analyzers/report/view.js';
import { root } from '../../scripts/paths.js';
import { analysesOf } from '../support/analysis.js';

const shop = (customer = '', sale = '') => `
  ${customer && `-- viewsmith: ${customer}`}
  CREATE TABLE customer (id int PRIMARY KEY, town text NOT NULL);
  ${sale && `-- viewsmith: ${sale}`}
  CREATE TABLE sale (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customer, amount int NOT NULL);`;
const TAKINGS = `CREATE VIEW v AS
  SELECT town, sum(amount) AS total FROM sale JOIN customer c ON c.id = customer_id GROUP BY town;`;
const lastOf = async (sql) => (await analysesOf(sql)).at(-1);
const markdownOf = async (sql) => reportMarkdown(viewReport(await lastOf(sql)));

test('a sum over a join shows its auxiliary views and its delta rules, with their sources', async () => {
  const markdown = await markdownOf(shop() + TAKINGS);
  assert.match(
    markdown,
    /Auxiliary views.*generate --auxiliary.*Higher-order delta rules.*`total` is `m1`/s,
  );
  assert.match(markdown, /## Sources.*Lee and Shin.*Ahmad and Koch/s);
  assert.doesNotMatch(markdown, /Another server|Partitions|Stale View/);
});

test('tables with a source or a distribution key get their sections', async () => {
  assert.match(
    await markdownOf(shop('source crm', 'source till') + TAKINGS),
    /## Another server.*Nested SWEEP.*Ling and Sze/s,
  );
  const split = shop('distributed-by (id)', 'distributed-by (id)');
  assert.match(await markdownOf(split + TAKINGS), /## Partitions.*Agrawal/s);
});

test('the dependency diagram frames each viewgroup, and names each policy', async () => {
  const analysis = await lastOf(`${shop()}
    -- viewsmith: policy snapshot, group nightly, every '1 day'
    ${TAKINGS}
    -- viewsmith: policy deferred, group nightly
    CREATE VIEW large AS SELECT town FROM v WHERE total > 9;`);
  const { dot } = diagramDot('dependencies', analysis);
  assert.match(dot, /cluster_0 \{ label=<group nightly, every 1 day>;.* n1; n0; \}/);
  assert.match(dot, /large<.*deferred.*\n.*>v<.*snapshot/);
  assert.match(await renderSvg(dot), />group nightly, every 1 day</);
  assert.match(
    reportMarkdown(viewReport(analysis)),
    /subgraph frame0 \["group nightly, every 1 day"\]\s+n1\s+n0\s+end/,
  );
});

test('a label in any script is drawn as it is, with nothing on standard error', () => {
  const label = 'größe |0| 顧客 ≤ 🙂';
  const code = `import { renderSvg } from './analyzers/report/svg.ts';
    console.log(await renderSvg('digraph { n0 [fontname="Helvetica", label=<${label}>] }'));`;
  const args = ['--import', 'tsx', '--input-type=module', '--eval', code];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  assert.equal(stderr, '');
  assert.ok(stdout.includes(`>${label}<`), stdout);
});

test('the candidate strategies stand side by side', async () => {
  const markdown =
    await markdownOf(`CREATE TABLE r (a int NOT NULL); CREATE TABLE s (a int NOT NULL);
    CREATE VIEW v AS SELECT count(*) FROM r JOIN s USING (a)`);
  assert.match(
    markdown,
    /\| Candidate .*\n.*\n\| `delta` \| O\(N\) .*\n\| `view-tree` \| O\(1\) .*chosen/,
  );
});
