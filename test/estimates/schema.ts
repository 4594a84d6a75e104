/** A shop whose snapshots go stale. */

export const TABLES = `
  CREATE TABLE customer (id int PRIMARY KEY, region text, joined timestamp NOT NULL);
  CREATE TABLE orders (
    id bigint PRIMARY KEY, customer_id bigint REFERENCES customer, amount numeric(12, 2),
    code text NOT NULL, placed timestamp NOT NULL);`;

export const snapshot = (name, select) =>
  `\n-- viewsmith: policy snapshot\nCREATE VIEW ${name} AS ${select};`;

export const SPEND = `SELECT c.id, c.region, count(*) AS n, sum(o.amount) AS total
  FROM customer c JOIN orders o ON o.customer_id = c.id GROUP BY c.id`;

/** A number in [0, 1) that depends on `i` and the salt alone. */
export const draw = (salt) => `((hashint8extended(i, ${salt}) & 1048575) / 1048576.0)`;

export const customers = (count) => `
  INSERT INTO customer SELECT i, (ARRAY['north', 'south', NULL])[1 + i % 3],
    '2024-01-01'::timestamp + i * interval '7 hours' FROM generate_series(1, ${count}) i;`;

export const orders = (from, to, among, amount = `100 * ${draw(2)}`) => `
  INSERT INTO orders SELECT i, CASE WHEN i % 50 > 0 THEN 1 + floor(${among} * ${draw(1)}) END,
    CASE WHEN i % 31 > 0 THEN ${amount} END, CASE WHEN i % 9 = 0 THEN 'none' ELSE (i % 40)::text END,
    '2024-01-01'::timestamp + i * interval '5 hours' FROM generate_series(${from}, ${to}) i;`;
