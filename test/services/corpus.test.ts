import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  completionsAt,
  definitionsAt,
  hoverOf,
  occurrencesAt,
  openWorkspace,
  presentHash,
} from '../../analyzers/index.js';
import { walkQuery } from '../../analyzers/syntax/walk.js';
import { sharedFile } from '../support/shared.js';

for (const path of ['pagila/schema.sql', 'sakila/mysql-schema.sql', 'sakila/sqlite-schema.sql']) {
  test(`every qualified column in ${path} is explained, defined and completed`, async (t) => {
    const found = sharedFile(t, `corpus/${path}`);
    if (!found) return;
    const text = readFileSync(found, 'utf8');
    const workspace = await openWorkspace({ files: [{ path, text }] });
    const columns = [];
    for (const view of workspace.views()) {
      walkQuery(view.query, {
        expression: (each) => void (each.kind === 'name' && each.path[1] && columns.push(each)),
      });
    }
    assert.ok(columns.length > 50);

    for (const { path: parts, span } of columns) {
      const [name, at] = [parts.at(-1).toLowerCase(), span.end - 1];
      const where = `${parts.join('.')} in line ${workspace.locate(span).line}`;
      const [definition] = definitionsAt(workspace, path, at);
      assert.ok(text.slice(definition.start, definition.end).toLowerCase().includes(name), where);
      const [occurrence] = occurrencesAt(workspace, path, at);
      assert.equal(occurrence.role, 'use', where);
      assert.match(hoverOf(workspace, occurrence), /NULL/, where);
      const offered = completionsAt(workspace, path, at).items.map((i) => i.label.toLowerCase());
      assert.ok(offered.includes(name), where);
    }
    assert.match(presentHash(workspace, workspace.findViews('staff_list')[0]), /^\w+$/);
  });
}
