/** The registry, docs/diagnostics.md and the codes that the source raises agree. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { diagnosticCodes } from '../../analyzers/diagnostics/registry.js';
import { check, marksOf } from '../support/marked.js';

const root = new URL('../../', import.meta.url);
const entries = readFileSync(new URL('docs/diagnostics.md', root), 'utf8')
  .split(/^## /m)
  .slice(1)
  .map((text) => ({ code: text.split('\n')[0]!, text }));

test('the page has an entry for each code, with its severity, problem and solution', () => {
  assert.deepEqual(entries.map(({ code }) => code).sort(), Object.keys(diagnosticCodes).sort());
  for (const { code, text } of entries) {
    const { severity, annotated } = diagnosticCodes[code]!;
    const stated = `Severity: ${severity}${annotated ? `; ${annotated} for an annotated view` : ''}.`;
    for (const part of [stated, '**Problem.**', '**Solution.**']) {
      assert.ok(text.includes(part), `${code} lacks "${part}"`);
    }
  }
});

for (const { code, text } of entries) {
  const example = /```sql\n(.*?)```/s.exec(text)?.[1];
  if (!example) continue;
  test(`the example of ${code} gives it`, async () => {
    assert.equal(marksOf(example)[0]?.code, code);
    await check(code, example);
  });
}

test('every code that the source raises is registered', () => {
  const raising =
    /(?:\bcode: |\b(?:problem|obstacle|report|failure|refuse|refusal)\(\s*(?:\w+,\s*)?)'([a-z]+(?:-[a-z]+)+)'/g;
  const raised = readdirSync(new URL('analyzers', root), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => [
      ...readFileSync(new URL(`analyzers/${path}`, root), 'utf8').matchAll(raising),
    ])
    .map((match) => match[1]!);
  assert.ok(raised.includes('syntax-error') && raised.includes('unknown-column'));
  assert.deepEqual(
    [...new Set(raised)].filter((code) => !(code in diagnosticCodes)),
    [],
  );
});
