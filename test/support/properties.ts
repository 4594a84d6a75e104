/** The properties of a query over a schema, both given as SQL. */
import assert from 'node:assert/strict';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { resolved } from './resolve.js';

export async function propertiesOfQuery(schema: string, query: string) {
  const { catalog, view } = await resolved(`${schema}\nCREATE VIEW v AS ${query};`);
  assert.deepEqual(
    view.problems.filter(({ code }) => code !== 'unknown-table'),
    [],
  );
  return propertiesOf(catalog, view);
}

export const SHOP = `
  CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  CREATE TABLE region (id int PRIMARY KEY, title text NOT NULL);
  CREATE TABLE customer (
    id int PRIMARY KEY, region_id int REFERENCES region, name varchar(40) NOT NULL,
    email varchar(80) UNIQUE, note text);
  CREATE TABLE orders (
    id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customer,
    total int NOT NULL, tip int, status text NOT NULL, placed date);
  CREATE TABLE line (
    order_id int REFERENCES orders ON DELETE CASCADE, position int, quantity int NOT NULL,
    PRIMARY KEY (order_id, position));
  CREATE TABLE visit (customer_id int, page text);
  CREATE TABLE odd (
    big int8 PRIMARY KEY, approximate float8 NOT NULL UNIQUE, amount numeric NOT NULL UNIQUE,
    code text NOT NULL UNIQUE, loose text COLLATE caseless NOT NULL UNIQUE, document jsonb NOT NULL);`;
