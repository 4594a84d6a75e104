/** Checks the output of `analyze --format json` against the schema that ships. */
import assert from 'node:assert/strict';
import Ajv from 'ajv';
import { readJson, root } from '../../scripts/paths.js';

// The schema lets later releases add fields. Today's output may hold none that it does not describe.
const closed = JSON.parse(
  JSON.stringify(readJson(root, 'schemas/analysis.schema.json')),
  (_, value) =>
    value?.properties && value.type ? { ...value, additionalProperties: false } : value,
);
const validate = new Ajv({ allowUnionTypes: true }).compile(closed);

export function assertFitsSchema(analysis) {
  assert.ok(validate(analysis), JSON.stringify(validate.errors));
  JSON.stringify(analysis, function (key, value) {
    if (value === null && key !== 'epsilon')
      assert.ok(this.reasons?.[key], `${key} is null for no reason`);
    return value;
  });
}
