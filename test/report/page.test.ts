/** The HTML page in a real browser, as a file and with the editor's webview API. */
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { reportHtml } from '../../analyzers/report/html.js';
import { AWKWARD_NAMES } from '../support/awkward-names.js';
import { findProgram, skipWithout } from '../support/needs.js';

const SPAN = { file: 'a "b"/<c>\n.sql', start: 13, end: 17 };

const diagram = (title, names) => ({
  kind: 'diagram',
  title,
  caption: [],
  graph: {
    direction: 'down',
    arrows: false,
    nodes: names.map((name) => ({ lines: [name], role: 'dynamic', span: SPAN })),
    edges: names.slice(1).map((_, index) => ({ from: 0, to: index + 1 })),
    legend: { dynamic: 'table' },
  },
});

const REPORT = {
  title: 'shop.spend',
  subtitle: [{ kind: 'link', text: 'more', id: 'more' }],
  blocks: [
    diagram('Join', ['sale', 'shop', 'item']),
    ...Array.from({ length: 60 }, () => ({ kind: 'paragraph', text: ['text'] })),
    { kind: 'section', title: 'More', id: 'more', folded: true, blocks: [diagram('Inner', ['x'])] },
  ],
};

/** What VS Code gives a webview, with the state kept across loads. */
const EDITOR_API = `
  globalThis.posted = [];
  globalThis.acquireVsCodeApi = () => ({
    postMessage: (message) => posted.push(message),
    getState: () => JSON.parse(sessionStorage.getItem('state')),
    setState: (state) => sessionStorage.setItem('state', JSON.stringify(state)),
  });
`;

describe('the report page', { skip: skipWithout('chromium') }, () => {
  let browser;
  let folder;
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'viewsmith-page-'));
    browser = await chromium.launch({ executablePath: findProgram('chromium') });
  });
  after(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  async function open(t, report, { editor = false, colorScheme = 'light' } = {}) {
    const page = await browser.newPage({ colorScheme, viewport: { width: 700, height: 600 } });

    const complaints = [];
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    t.after(async () => {
      await page.close();
      assert.deepEqual(complaints, []);
    });
    if (editor) await page.addInitScript(EDITOR_API);
    const file = join(folder, 'report.html');
    writeFileSync(file, await reportHtml(report, editor ? { nonce: 'bm9uY2U' } : {}));
    await page.goto(pathToFileURL(file).href);
    return page;
  }

  const styleOf = (locator, property) =>
    locator.first().evaluate((element, name) => getComputedStyle(element)[name], property);
  const widthOf = async (page) => (await page.locator('svg').first().boundingBox()).width;
  const press = (page, name) => page.getByRole('button', { name }).first().click();

  test('names that hold markup stay text', async (t) => {
    const blocks = AWKWARD_NAMES.map((name) => ({
      kind: 'section',
      title: name,
      folded: true,
      blocks: [{ kind: 'list', items: [[{ kind: 'name', text: name }]] }, diagram(name, [name])],
    }));
    const page = await open(t, { title: AWKWARD_NAMES[1], subtitle: [], blocks });
    for (const selector of ['h2', 'li', 'svg text', '.bar .title']) {
      assert.deepEqual(await page.locator(selector).allTextContents(), AWKWARD_NAMES);
    }
    assert.equal(await page.locator('img, b, a').count(), 0);
    assert.equal(await page.locator('script').count(), 1);
  });

  test('it follows the browser’s scheme, and the editor’s theme over that', async (t) => {
    const page = await open(t, REPORT, { colorScheme: 'dark' });
    assert.equal(await styleOf(page.locator('body'), 'backgroundColor'), 'rgb(20, 23, 28)');
    assert.equal(await styleOf(page.locator('svg text'), 'fill'), 'rgb(226, 230, 235)');
    await page.evaluate(() => {
      document.body.className = 'vscode-light';
      document.documentElement.style.setProperty('--vscode-editor-foreground', 'rgb(1, 2, 3)');
    });
    assert.equal(await styleOf(page.locator('svg text'), 'fill'), 'rgb(1, 2, 3)');
    assert.equal(await styleOf(page.locator('.node polygon'), 'stroke'), 'rgb(9, 105, 218)');
  });

  test('a diagram zooms and pans, and a drag is no click', async (t) => {
    const page = await open(t, REPORT, { editor: true });
    const natural = await widthOf(page);
    for (let step = 0; step < 7; step++) await press(page, 'Zoom in');
    assert.ok((await widthOf(page)) > 4 * natural);
    const canvas = page.locator('.canvas').first();
    await canvas.evaluate((element) => element.scrollTo(0, 0));
    const { x, y } = await page.locator('.node').first().boundingBox();
    await page.mouse.move(x + 60, y + 30);
    await page.mouse.down();
    await page.mouse.move(x + 20, y + 30, { steps: 4 });
    await page.mouse.up();
    assert.equal(await canvas.evaluate((element) => element.scrollLeft), 40);
    assert.deepEqual(await page.evaluate(() => globalThis.posted), []);
    await press(page, 'Fit the whole diagram');
    assert.equal(await widthOf(page), natural);
  });

  test('pointing at a node dims the edges that are not its own', async (t) => {
    const page = await open(t, REPORT);
    await page.locator('.node', { hasText: 'shop' }).hover();
    const opacity = (ends) => styleOf(page.locator(`[data-ends="${ends}"]`), 'opacity');
    assert.deepEqual([await opacity('0 1'), await opacity('0 2')], ['1', '0.25']);
  });

  test('in the editor, a click on a table and an export are posted', async (t) => {
    const page = await open(t, REPORT, { editor: true, colorScheme: 'dark' });
    await page.locator('.node').first().click();
    await press(page, 'Export as SVG');
    const [reveal, { type, name, svg }] = await page.evaluate(() => globalThis.posted);
    assert.deepEqual(reveal, { type: 'reveal', ...SPAN });
    assert.deepEqual([type, name], ['export', 'shop-spend-join.svg']);
    assert.match(svg, /^<svg [^>]*xmlns="http:\/\/www.w3.org\/2000\/svg".*fill="#1f2328">sale</s);
    assert.doesNotMatch(svg, /data-source|var\(/);
  });

  test('as a file, an export is a download and a link opens its section', async (t) => {
    const page = await open(t, REPORT);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      press(page, 'Export as SVG'),
    ]);
    assert.match(readFileSync(await download.path(), 'utf8'), /^<svg.*>sale</s);
    await page.getByRole('link', { name: 'more' }).click();
    assert.ok(await page.getByText('Inner').isVisible());
  });

  test('an update keeps the scroll position, the zoom and the open sections', async (t) => {
    const page = await open(t, REPORT, { editor: true });
    await press(page, 'Zoom in');
    const zoomed = await widthOf(page);
    await page.locator('summary').click();
    await page.evaluate(() => scrollTo(0, 900));
    await page.waitForFunction(() => /"scroll":900.*More":true/.test(sessionStorage.state));
    await page.goto(`${page.url()}?again`);
    assert.equal(await page.evaluate(() => scrollY), 900);
    assert.equal(await widthOf(page), zoomed);
    assert.ok(await page.getByText('Inner').isVisible());
  });
});
