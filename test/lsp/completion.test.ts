import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startServer } from '../support/lsp.js';
import { TABLES, TOTALS } from '../support/sales.js';

const VIEW = 'CREATE VIEW v AS ';
const RELATIONS = 'buyer item sale totals audit."Log"';

/** The text with the cursor at `|`, and what is offered there. */
const CASES = [
  [`${VIEW}SELECT b.| FROM buyer b;`, 'id town'],
  [`${VIEW}SELECT b.to| FROM buyer AS b JOIN`, 'id town'],
  [`${VIEW}SELECT | FROM buyer b, item`, 'b.id town item.id kind b item'],
  [`${VIEW}SELECT * FROM |`, RELATIONS],
  [`${VIEW}SELECT * FROM sale s LEFT JOIN bu|\nCREATE VIEW w AS SELECT 1;`, `${RELATIONS} w`],
  [`${VIEW}SELECT * FROM audit.|`, '"Log"'],
  [`${VIEW}SELECT l.| FROM audit."Log" l`, '"user" "At"'],
  [`${VIEW}SELECT * FROM (buyer b JOIN totals t ON t.|`, 'buyer_id total'],
  [`${VIEW}SELECT coalesce(sum(i.|  FROM item i`, 'id kind'],
  [`${VIEW}SELECT coalesce(max(i.|)) FROM item i`, 'id kind'],
  [`${VIEW}SELECT extract(year FROM |) FROM item`, 'id kind item'],
  [`${VIEW}SELECT 1 FROM buyer b WHERE EXISTS (SELECT FROM item i WHERE b.|`, 'id town'],
  [`${VIEW}SELECT 1 FROM buyer x WHERE EXISTS (SELECT FROM item x WHERE x.|)`, 'id kind'],
  [`${VIEW}SELECT 1 FROM buyer x UNION SELECT x.| FROM item x`, 'id kind'],
  [
    `${VIEW}WITH w AS (SELECT i.*, count(*), 1 AS n FROM item i) SELECT w.| FROM w`,
    'id kind count n',
  ],
  [`${VIEW}WITH w (a) AS (SELECT 1) SELECT * FROM |`, `w ${RELATIONS}`],
  [`${VIEW}SELECT d.| FROM (SELECT id, town FROM buyer) d (who)`, 'who town'],
  [`${VIEW}SELECT 'a|' FROM buyer`, ''],
  [`${VIEW}SELECT 1 -- a|\nFROM buyer`, ''],
  [`${VIEW}SELECT 1 FROM buyer; SELECT |`, ''],
  ['-- vi|\nCREATE TABLE t (a int);', 'viewsmith:'],
  [`-- viewsmith: |\n${VIEW}SELECT 1;`, 'policy input ignore require group every'],
  ['-- viewsmith: rows 5, ins|\nCREATE TABLE t (a int);', /^static insert-only rows/],
  [`-- viewsmith: policy d|\n${VIEW}SELECT 1;`, 'immediate deferred snapshot'],
  [`-- viewsmith: input (id, |\n${VIEW}SELECT id, town FROM buyer;`, 'id town'],
  [`-- viewsmith: input (id), ignore may-|\n${VIEW}SELECT 1;`, /may-have-duplicates/],
];

test('completion', async (t) => {
  const server = await startServer(t, {
    'pg/a.sql': `${TABLES}${TOTALS}CREATE TABLE audit."Log" ("user" text, "At" date);`,
    'pg/viewsmith.json': '{"dialect": "postgres"}',
    'my/a.sql': 'CREATE TABLE `Shop` (`Name` text, `opens at` time);',
    'my/viewsmith.json': '{"dialect": "mysql"}',
  });
  async function offered(name, marked, more = {}) {
    await server.close(name);
    await server.open(name, marked.replace('|', ''));
    const items = await server.at('textDocument/completion', name, marked, more);
    return items.map(({ textEdit }) => textEdit.newText).join(' ');
  }

  for (const [marked, expected] of CASES) {
    await t.test(marked.replaceAll('\n', ' '), async () => {
      const found = await offered('pg/b.sql', marked);
      if (expected instanceof RegExp) assert.match(found, expected);
      else assert.equal(found, expected);
    });
  }

  await t.test('MySQL gets its own quotes', async () => {
    assert.equal(await offered('my/b.sql', `${VIEW}SELECT s.| FROM \`Shop\` s`), 'Name `opens at`');
  });

  await t.test('a space suggests only in an annotation', async () => {
    const context = { triggerKind: 2, triggerCharacter: ' ' };
    assert.equal(await offered('pg/b.sql', `${VIEW}SELECT | FROM buyer`, { context }), '');
    assert.match(await offered('pg/b.sql', '-- viewsmith: |', { context }), /static/);
  });
});
