import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildVsix, folderWith, root } from '../support/built.js';
import { skipWithout } from '../support/needs.js';
import { startVsCode } from '../support/vscode.js';

describe(
  'the .vsix in VS Code',
  { skip: skipWithout('chromium', 'python3', 'make', 'g++') },
  () => {
    const folder = join(folderWith(), 'shop');
    const lines = readFileSync(join(root, 'examples/shop/views.sql'), 'utf8').split('\n');
    const lineOf = (text: string) => lines.findIndex((line) => line.includes(text)) + 1;
    let code, page;

    before(async () => {
      cpSync(join(root, 'examples/shop'), folder, { recursive: true });
      code = await startVsCode({ vsix: buildVsix(), folder, home: folderWith() });
      page = code.page;
      await code.openFile('views.sql');
    });
    after(() => code?.stop());

    test('a mistyped column gets a squiggle, which goes when it is mended', async () => {
      await code.goTo(lineOf('SELECT c.city'), 'SELECT c.city'.length + 1);
      await page.keyboard.type('x');
      await page.locator('.squiggly-error').waitFor({ state: 'attached' });
      await code.runCommand('Show or Focus Hover');
      await page.locator('.monaco-hover', { hasText: /cityx.*unknown-column/s }).waitFor();
      await page.keyboard.press('Escape');
      await page.keyboard.press('Backspace');
      await page.locator('.squiggly-error').waitFor({ state: 'detached' });
    });

    test('the code action opens the triggers in a new editor', async () => {
      await code.goTo(lineOf('CREATE VIEW customer_spend'), 15);
      await code.chooseAction('Generate maintenance triggers');
      const script = page.locator('.monaco-editor[data-uri^="untitled:"] .view-lines');
      await script
        .getByText(/customer_spend_live/)
        .first()
        .waitFor();
      await code.runCommand('Revert and Close Editor');
      await script.waitFor({ state: 'detached' });
    });

    test('the report opens with a diagram, and follows an edit', async () => {
      await code.goTo(lineOf('GROUP BY r.name'), 1);
      await code.runCommand('Viewsmith: Show Complexity Report');
      const report = code.webview();
      await report.getByRole('heading', { name: /category_sales/ }).waitFor();
      await report.locator('svg').first().waitFor();

      await page.keyboard.insertText('JOIN customer twin ON twin.city = c.city\n');
      await report.locator('svg', { hasText: 'twin' }).first().waitFor();
    });

    test('a diagram is exported as SVG', async () => {
      await code
        .webview()
        .getByRole('button', { name: /Export/ })
        .first()
        .click();
      const path = join(folder, 'drawn.svg');
      await page.waitForFunction(() =>
        globalThis.document.querySelector('.quick-input-box input')?.value.endsWith('.svg'),
      );
      await page.locator('.quick-input-box input').fill(path);
      await page.keyboard.press('Enter');
      const isWritten = () => existsSync(path) && readFileSync(path, 'utf8').includes('</svg>');
      for (let tries = 0; tries < 600 && !isWritten(); tries++) await sleep(100);
      assert.match(readFileSync(path, 'utf8'), /<svg.*product/s);
    });

    test('a click on a table goes to its source', async () => {
      await code
        .webview()
        .locator('table')
        .getByRole('link', { name: 'public.product' })
        .first()
        .click();
      await page.locator('.monaco-editor.focused[data-uri$="tables.sql"]').waitFor();
      await page.locator('.statusbar', { hasText: `(${'product'.length} selected)` }).waitFor();
    });

    test('the workspace report ranks every view', async () => {
      await code.runCommand('Viewsmith: Show Workspace Report');
      const ranking = code.webview().locator('table', { hasText: 'regular_customers' }).first();
      assert.match(await ranking.innerText(), /category_sales.*customer_spend/s);
    });
  },
);
