import assert from 'node:assert/strict';
import { test } from 'node:test';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { resolved } from '../support/resolve.js';

test("in MySQL, literals tell a union's sides apart only if they differ in more than case", async () => {
  for (const [second, keys] of [
    ['b', [['tag', 'id']]],
    ['A', []],
    ['a ', []],
    ['á', []],
  ]) {
    const sql = `CREATE TABLE t (id int PRIMARY KEY);
      CREATE VIEW v AS SELECT 'a' AS tag, id FROM t UNION ALL SELECT '${second}', id FROM t;`;
    const { catalog, view } = await resolved(sql, 'v', 'mysql');
    assert.deepEqual(propertiesOf(catalog, view).keys, keys, second);
  }
});
