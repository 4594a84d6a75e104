import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { DIAGRAM_KINDS, diagramDot } from '../../analyzers/report/diagram.js';
import { reportHtml } from '../../analyzers/report/html.js';
import { reportMarkdown } from '../../analyzers/report/markdown.js';
import { renderSvg } from '../../analyzers/report/svg.js';
import { viewReport } from '../../analyzers/report/view.js';
import { workspaceReport } from '../../analyzers/report/workspace.js';
import { analysesOf } from '../support/analysis.js';
import { AWKWARD_NAMES } from '../support/awkward-names.js';
import { sharedFile } from '../support/shared.js';

const SHOP = `
  CREATE TABLE product (id int PRIMARY KEY, kind text NOT NULL, note text);
  CREATE TABLE store (id int PRIMARY KEY, town text NOT NULL);
  CREATE TABLE sale (
    id int PRIMARY KEY, product_id int NOT NULL REFERENCES product,
    store_id int NOT NULL REFERENCES store, amount int NOT NULL);
  CREATE TABLE edge (a int, b int);
  -- viewsmith: static
  CREATE TABLE zone (town text, zone text);
`;
const TAKINGS = `SELECT kind, town, sum(amount) AS total FROM sale
  JOIN product p ON p.id = product_id JOIN store ON store.id = store_id
  WHERE amount > 0 GROUP BY kind, town`;
const TRIANGLES =
  'SELECT count(*) FROM edge x, edge y, edge z WHERE x.b = y.a AND y.b = z.a AND z.b = x.a';

const analysisOf = async (select) => (await analysesOf(`${SHOP} CREATE VIEW v AS ${select};`))[0];
const markdownOf = async (select) => reportMarkdown(viewReport(await analysisOf(select)));
const blocksIn = (blocks) => blocks.flatMap((block) => [block, ...blocksIn(block.blocks ?? [])]);

/** The first line of each node's label, for the nodes of a class. */
const labelsIn = (dot, name) =>
  dot
    .split('\n')
    .filter((line) => new RegExp(`label=.*class="[^"]*${name}`).test(line))
    .map((line) => /(?:<td>|label=<)([^<>]+)[<>]/.exec(line)[1])
    .sort();

test('a report opens with a sentence and the costs, and the theory follows', async () => {
  const report = viewReport(await analysisOf(TAKINGS));
  assert.deepEqual(
    report.blocks.slice(0, 2).map(({ kind }) => kind),
    ['lead', 'table'],
  );
  assert.deepEqual(
    report.blocks.flatMap((block) =>
      block.kind === 'section' && !block.folded ? block.title : [],
    ),
    [
      'Keys and duplicates',
      'Table references',
      'Changes that cannot affect the view',
      'What the generated triggers do',
      'How to make it cheaper',
      'Classes',
      'Widths',
      'Sources',
    ],
  );
  const markdown = reportMarkdown(report);
  assert.match(markdown, /\| `public.sale` \| O\(1\) \| O\(1\) \| O\(1\) \|/);
  assert.match(markdown, /\| `public.product` \| O\(1\) \| O\(1\) \| O\(N\)/);
  assert.match(markdown, /identified by `\(kind, town\)`/);
  assert.match(markdown, /\| `public.product`.as.p \| `note` \|/);
  assert.match(markdown, /`amount > 0`/);
  assert.doesNotMatch(markdown, /join core/);
});

test('a verdict on the join core says so, and what the rest adds', async () => {
  const markdown = await markdownOf(
    'SELECT town, max(amount) FROM store s LEFT JOIN sale ON store_id = s.id GROUP BY town',
  );
  assert.match(markdown, /covers the join core only.*\n\n(- .*\n)*- LEFT JOIN/);
  assert.match(markdown, /\n- max\(\)/);
  const ranking = workspaceReport([await analysisOf('SELECT max(amount) FROM sale')]);
  assert.match(reportMarkdown(ranking), /For 1 of them, that covers the join core only/);
});

test('the triggers’ work is kept apart from the best bound, and a recomputation is said at once', async () => {
  const analysis = await analysisOf('SELECT amount FROM sale');
  const { summary } = analysis.planning.plan;
  assert.doesNotMatch(reportMarkdown(viewReport(analysis)), /everything/);
  summary.work = [{ ...summary.work[0], delete: 'everything' }];
  const [opening, rest] = reportMarkdown(viewReport(analysis)).split('## Keys');
  assert.match(opening, /\| `public.sale` \| O\(1\) \| O\(1\) \|/);
  assert.match(opening, /recompute everything\*\* after each delete on `public.sale`/);
  assert.match(rest, /\| `public.sale` \| joins the change \| recomputes everything \|/);
});

test('a view that cannot be read has a report that says why, and claims nothing', async () => {
  const analysis = await analysisOf('SELECT x FROM nowhere');
  const markdown = reportMarkdown(viewReport(analysis));
  assert.match(markdown, /could not be read in full.*nowhere/s);
  assert.doesNotMatch(markdown, /O\(1\)|## Classes/);
  assert.match(diagramDot('hypergraph', analysis).reason, /nowhere/);
});

test('shapes have their sections, and trade-offs their plots', async () => {
  const triangle = await markdownOf(TRIANGLES);
  assert.match(triangle, /\| update time \| 1 at 0, 1\/2 at 1\/2, 1 at 1 \|/);
  assert.match(triangle, /Heavy: /);
  assert.match(
    await markdownOf('SELECT x.a FROM edge x JOIN edge y ON x.b = y.a ORDER BY x.a + y.b LIMIT 5'),
    /order fits/,
  );
  assert.match(
    await markdownOf(
      'SELECT percentile_cont(0.9) WITHIN GROUP (ORDER BY amount) FROM sale JOIN edge ON a = id',
    ),
    /Tractable/,
  );
  const [access] = await analysesOf(`${SHOP}
    -- viewsmith: input (a)
    CREATE VIEW v AS SELECT a, b FROM edge JOIN store ON id = b;`);
  assert.match(
    reportMarkdown(viewReport(access)),
    /\| update \| 0 at 0, 1 at 1 \|\n\| delay \| 1 at 0, 0 at 1 \|/,
  );
});

test('the hypergraph marks the witness and nothing else', async () => {
  const analysis = await analysisOf(`SELECT count(*) FROM edge x JOIN edge y ON x.b = y.a
    JOIN edge z ON y.b = z.a AND z.b = x.a JOIN store ON store.id = x.a`);
  const { dot } = diagramDot('hypergraph', analysis);
  assert.deepEqual(labelsIn(dot, 'dynamic witness'), ['edge', 'edge', 'edge']);
  assert.equal(labelsIn(dot, 'bound witness').length, 3);
  assert.equal(dot.match(/->.*witness/g).length, 6);
  assert.equal(dot.match(/->/g).length, 7);
});

test('the view tree tells static parts from dynamic ones', async () => {
  const { dot } = diagramDot(
    'view-tree',
    await analysisOf('SELECT zone, id, town FROM store JOIN zone USING (town)'),
  );
  assert.deepEqual([labelsIn(dot, 'static'), labelsIn(dot, 'dynamic')], [['zone'], ['store']]);
});

test('each block of a view has a frame in its diagrams', async () => {
  const analysis = await analysisOf('SELECT a FROM edge UNION SELECT amount FROM sale');
  const svg = await renderSvg(diagramDot('variable-order', analysis).dot);
  assert.deepEqual(svg.match(/branch \d/g), ['branch 1', 'branch 2']);
});

test('the workspace report ranks views by cost, and draws what reads what', async () => {
  const report = workspaceReport(
    await analysesOf(`${SHOP}
      CREATE VIEW a_cheap AS SELECT id, amount FROM sale;
      CREATE VIEW b_unread AS SELECT x FROM nowhere;
      CREATE VIEW c_dear AS ${TAKINGS};
      CREATE VIEW d_above AS SELECT amount FROM a_cheap;`),
  );
  const links = report.blocks[1].rows.map(([[link]]) => link);
  assert.deepEqual(
    links.map(({ text }) => text.slice(7)),
    ['c_dear', 'b_unread', 'a_cheap', 'd_above'],
  );
  const blocks = blocksIn(report.blocks);
  for (const { id, text } of links)
    assert.equal(blocks.find((block) => block.id === id).title, text);
  const { nodes, edges } = blocks.find(({ kind }) => kind === 'diagram').graph;
  assert.deepEqual(
    edges.map(({ from, to }) => `${nodes[from].lines[0]} ${nodes[to].lines[0]}`).sort(),
    [
      'a_cheap d_above',
      'nowhere b_unread',
      'product c_dear',
      'sale a_cheap',
      'sale c_dear',
      'store c_dear',
    ],
  );
  assert.match(reportMarkdown(workspaceReport([])), /no views/);
});

test('tables, columns and views whose names hold markup stay text', async () => {
  for (const name of AWKWARD_NAMES) {
    const quoted = (suffix = '') => `"${(name + suffix).replaceAll('"', '""')}"`;
    const analyses = await analysesOf(`
      CREATE TABLE ${quoted('1')} (${quoted()} int, b int);
      CREATE VIEW ${quoted()} AS SELECT x.b, y.b AS c FROM ${quoted('1')} x JOIN ${quoted('1')} y USING (${quoted()});`);
    const report = workspaceReport(analyses);
    const html = await reportHtml(report);
    assert.doesNotMatch(html, /<img|<b>|href="http/);
    assert.equal(html.match(/<\/script>/g).length, 1);
    const prose = reportMarkdown(report).replace(
      /```mermaid\n.*?\n```\n|\\.|(`+).+?(?<!`)\1(?!`)/gs,
      '',
    );
    assert.doesNotMatch(prose, /<img|<b>|<\/script|\]\(http|https:\/\//);
    for (const kind of DIAGRAM_KINDS) {
      assert.doesNotMatch(
        await renderSvg(diagramDot(kind, analyses[0]).dot),
        /<img|<b>|data-node="9"/,
      );
    }
  }
});

for (const [file, views, dialect] of [
  ...['rst_RT', 'housing_sum', 'retailer_sum', 'retailer_sum_INVENTORY'].map((name) => [
    `fivm/${name}.sql`,
    1,
    'fivm',
  ]),
  ['sakila/mysql-schema.sql', 7, 'mysql'],
  ['sakila/sqlite-schema.sql', 5, 'sqlite'],
  ['sakila/postgres-schema.sql', 7],
  ['pagila/schema.sql', 8],
  ['adventureworks/schema.sql', 21],
]) {
  test(`every view of ${file} has a report`, async (t) => {
    const path = sharedFile(t, `corpus/${file}`);
    if (!path) return;
    const analyses = await analysesOf(readFileSync(path, 'utf8'), dialect);
    assert.ok(analyses.length >= views);
    for (const analysis of analyses) {
      const markdown = reportMarkdown(viewReport(analysis));
      assert.match(markdown, /## Keys and duplicates/);
      assert.doesNotMatch(markdown, /undefined|\[object|NaN/);
      if (analysis.resolved.obstacles.length) continue;
      assert.match(markdown, /## Classes.*## Widths/s);
      assert.equal(
        markdown.includes('join core only'),
        analysis.complexity.summary.scope === 'join-core',
      );
    }
    const html = await reportHtml(workspaceReport(analyses));
    assert.equal(html.match(/<details id="view-/g).length, analyses.length);
  });
}
