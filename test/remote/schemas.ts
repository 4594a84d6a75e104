/** Schemas and scripts for the tests of views that are kept apart from their tables. */
import assert from 'node:assert/strict';
import { openWorkspace } from '../../analyzers/index.js';

/** `mark` stands above each referenced table. */
export const supplyTables = (mark) => `
  ${mark}
  CREATE TABLE region (id int PRIMARY KEY, open boolean NOT NULL);
  ${mark}
  CREATE TABLE part (id int PRIMARY KEY, name text NOT NULL, price int NOT NULL, notes text);
  ${mark}
  CREATE TABLE supplier (id int PRIMARY KEY, city text, region_id int REFERENCES region);
  ${mark}
  CREATE TABLE orders (id int PRIMARY KEY, day int NOT NULL, notes text);
  CREATE TABLE supply (id int PRIMARY KEY, part_id int REFERENCES part,
    supplier_id int REFERENCES supplier, order_id int REFERENCES orders, qty int NOT NULL, notes text);`;

/** What `generate --all` gives with these options. */
export async function generated(text, options) {
  const workspace = await openWorkspace({ files: [{ path: 'schema.sql', text }] });
  return workspace.generate(workspace.views(), options);
}

export async function scriptOf(text, options) {
  const { sql, refused } = await generated(text, options);
  assert.deepEqual(
    refused.flatMap(({ refusals }) => refusals),
    [],
  );
  return sql;
}
