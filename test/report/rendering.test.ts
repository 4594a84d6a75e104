import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import type { Report } from '../../analyzers/report/document.js';
import { graphDot } from '../../analyzers/report/dot.js';
import type { Graph } from '../../analyzers/report/graph.js';
import { reportHtml } from '../../analyzers/report/html.js';
import { reportMarkdown } from '../../analyzers/report/markdown.js';
import { plotSvg } from '../../analyzers/report/plot.js';
import { renderSvg } from '../../analyzers/report/svg.js';
import { AWKWARD_NAMES } from '../support/awkward-names.js';

const graphOf = (name: string): Graph => ({
  direction: 'down',
  arrows: false,
  nodes: [
    { lines: [name], role: 'dynamic' },
    { lines: [name, name], role: 'free', witness: true },
  ],
  edges: [{ from: 0, to: 1 }],
  legend: {},
});

const ENTITIES = { lt: '<', gt: '>', amp: '&', quot: '"' };
const textsOf = (svg: string) =>
  [...svg.matchAll(/<text[^>]*>(.*?)<\/text>/g)].map(([, text]) =>
    text.replace(/&(?:#(\d+)|(\w+));/g, (_, code, name) =>
      code ? String.fromCodePoint(Number(code)).replace('\u00a0', ' ') : ENTITIES[name],
    ),
  );

test('a label is drawn letter for letter, whatever syntax it holds', async () => {
  for (const name of AWKWARD_NAMES) {
    const svg = await renderSvg(graphDot(graphOf(name)));
    assert.deepEqual(textsOf(svg), [name, name, name]);
    assert.equal(svg.match(/class="node/g)?.length, 2);
    assert.equal(svg.match(/class="edge/g)?.length, 1);
  }
});

test('characters that XML forbids are replaced', async () => {
  const svg = await renderSvg(graphDot(graphOf('a\u0001b\nc\u202ed')));
  assert.equal(textsOf(svg)[0], 'a\ufffdb c\ufffdd');
});

const reportOf = (name: string): Report => ({
  title: name,
  subtitle: [name],
  blocks: [
    { kind: 'table', header: ['a', 'b'], rows: [[[name], [{ kind: 'name', text: name }]]] },
    { kind: 'diagram', title: 'Join', caption: [], graph: graphOf(name) },
  ],
});

test('Markdown escapes what would be a link, a tag, a cell or a fence', () => {
  const lines = (name: string) => reportMarkdown(reportOf(name)).split('\n');
  assert.equal(lines('[a](b) <i>')[0], '# \\[a\\](b) \\<i\\>');
  assert.equal(lines('see https://a.test')[0], '# see https<span>:</span>//a.test');
  assert.equal(lines('- a')[2], '\\- a');
  assert.equal(lines('a|b')[6], '| a\\|b | <code>a\\|b</code> |');
  assert.equal(lines('a``b')[6], '| a\\`\\`b | ``` a``b ``` |');
  assert.equal(lines('order_line')[6], '| order_line | `order_line` |');
  assert.equal(lines('"]\n```')[12], '  n0["#34;#93; #96;#96;#96;"]:::dynamic');
});

test('the policy admits only the page’s own script and style', async () => {
  const html = await reportHtml(reportOf('v'));
  const [, policy] = /Content-Security-Policy" content="([^"]*)"/.exec(html);
  assert.match(policy, /^default-src 'none';/);
  for (const tag of ['script', 'style']) {
    const [, content] = new RegExp(`<${tag}>(.*)</${tag}>`, 's').exec(html);
    const hash = createHash('sha256').update(content).digest('base64');
    assert.ok(policy.split('; ').includes(`${tag}-src 'sha256-${hash}'`));
  }
  const withNonce = await reportHtml(reportOf('v'), { nonce: 'YWJj' });
  assert.match(withNonce, /script-src 'nonce-YWJj'"/);
  assert.match(withNonce, /<script nonce="YWJj">/);
  await assert.rejects(reportHtml(reportOf('v'), { nonce: '"><b>' }), /base64/);
});

test('a plot puts each corner at its place', () => {
  const points: [string, string][] = [
    ['0', '1'],
    ['1/2', '1/2'],
    ['1', '0'],
  ];
  const svg = plotSvg({ parameter: 'ε', series: [{ label: 'update', points }] });
  assert.match(svg, /class="series-0"[^>]* d="M56 26L246 131L436 236"/);
});
