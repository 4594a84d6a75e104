import assert from 'node:assert/strict';
import { test } from 'node:test';
import { UsageError } from '../../server/cli/command.js';
import { planningOf } from '../../server/cli/options.js';

test('--epsilon takes a decimal or a fraction from 0 to 1', () => {
  const epsilon = (text) => planningOf({ epsilon: text }).epsilon;
  assert.deepEqual(['0', '1', '.25', '0.5', '1/3', undefined].map(epsilon), [
    0,
    1,
    0.25,
    0.5,
    1 / 3,
    undefined,
  ]);
  for (const text of ['1.5', '3/2', '-1', '1/0', '0/0', 'half', '0.5x']) {
    assert.throws(() => epsilon(text), UsageError, text);
  }
});

test("a message that repeats a URL leaves out the URL's password", () => {
  for (const url of ['postgres://me:se@cr et@host/db', 'postgres://host/db?password=secret']) {
    assert.doesNotMatch(new UsageError(`There is no command "${url}".`).message, /cr/);
  }
});
