/** Seeded mutations of the fixtures: reading never throws, and every span lies in the text. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { readConfig } from '../../analyzers/catalog/config.js';
import { createSkimmer } from '../../analyzers/syntax/skim.js';
import { catalogOf } from '../support/catalog.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 150);
const fixture = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const NOISE = [
  ...'\'"();,.:\\\n\r\0😀[]{}*',
  '\ud800',
  '$$',
  '/*',
  '--',
  ' END ',
  ' AS ',
  '\n-- viewsmith: ',
];

/** Deletes, inserts, repeats and swaps whole words, so that many mutants still parse. */
function mutants(text) {
  const words = text.match(/\w+|[^]/g);
  const place = fc.noBias(fc.nat(words.length - 1));
  const edit = fc.tuple(fc.nat(4), place, place, fc.constantFrom(...NOISE));
  return fc.array(edit, { minLength: 1, maxLength: 25, size: 'max' }).map((edits) => {
    const copy = [...words];
    for (const [kind, at, other, noise] of edits) {
      const run = words.slice(other, other + (at % 9)).join('');
      copy[at] = ['', noise + copy[at], words[other], run + copy[at], ` ${words[other]} `][kind];
    }
    return copy.join('');
  });
}

function assertPlaced(problems, text) {
  for (const { span, message } of problems) {
    assert.ok(0 <= span.start && span.start <= span.end && span.end <= text.length, message);
  }
}

for (const path of [
  '../syntax/fixtures/queries.sql',
  '../syntax/fixtures/script.sql',
  'fixtures/migrations.sql',
]) {
  test(`mutants of ${path}`, () =>
    fc.assert(
      fc.asyncProperty(mutants(fixture(path)), async (text) => {
        assertPlaced((await catalogOf(text)).problems, text);
        const skimmer = createSkimmer();
        for (const chunk of text.match(/[^]{1,97}/g)) skimmer.push(chunk);
        assert.equal(skimmer.end().split(/\r\n?|\n/).length, text.split(/\r\n?|\n/).length);
      }),
      { seed: 1, numRuns, endOnFailure: true },
    ));
}

test('migrations in any order', () => {
  const statements = fixture('fixtures/migrations.sql').split('\n');
  return fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(statements, { minLength: 40 }), async (files) => {
      const { catalog } = await catalogOf(files);
      for (const [key, { schema, name }] of catalog.relations)
        assert.equal(key, `${schema}\0${name}`);
    }),
    { seed: 1, numRuns: numRuns / 3, endOnFailure: true },
  );
});

test('mutants of viewsmith.json', () =>
  fc.assert(
    fc.property(mutants(fixture('fixtures/viewsmith.json')), (text) =>
      assertPlaced(readConfig('viewsmith.json', text).problems, text),
    ),
    { seed: 1, numRuns: numRuns * 5, endOnFailure: true },
  ));
