/** Each example of docs/complexity.md has the classes and widths that its comment states. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { complexityOf } from '../../analyzers/complexity/view.js';
import { resolved } from '../support/resolve.js';

const page = readFileSync(new URL('../../docs/complexity.md', import.meta.url), 'utf8');
const [schema, ...examples] = [...page.matchAll(/```sql\n(.*?)```/gs)].map(([, sql]) => sql);

for (const example of examples) {
  test(/CREATE VIEW (\w+)/.exec(example)[1], async () => {
    const claim = example.trim().split('\n').at(-1).slice('-- '.length);
    const stated = JSON.parse(`{${claim.replace(/(\w+):/g, '"$1":')}}`);
    const { catalog, view } = await resolved(schema + example);
    const { summary } = complexityOf(catalog, view);
    assert.deepEqual(summary, { ...summary, ...stated });
  });
}
