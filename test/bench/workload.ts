/** The write workload: items of orders of customers, driven by pgbench. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

export const TABLES = `
  CREATE TABLE customer (id int PRIMARY KEY, name text NOT NULL);
  CREATE TABLE orders (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customer);
  CREATE TABLE item (id bigserial PRIMARY KEY, order_id int NOT NULL REFERENCES orders,
    qty int NOT NULL, price numeric(10, 2) NOT NULL);
  CREATE INDEX ON orders (customer_id);
  CREATE INDEX ON item (order_id);`;

const spend = (measures, kind) => `
  SELECT c.id, ${measures} FROM customer c
  ${kind} JOIN orders o ON o.customer_id = c.id ${kind} JOIN item i ON i.order_id = o.id
  GROUP BY c.id`;

export const QUERIES = {
  sum: spend('count(*) AS items, sum(i.qty * i.price) AS total', 'INNER'),
  'left join': spend('count(i.id) AS items, sum(i.qty * i.price) AS total', 'LEFT'),
  'min/max': spend('min(i.price) AS cheapest, max(i.price) AS dearest', 'INNER'),
};

/** At scale 1: 10,000 customers with 10 orders each, of 5 items each. */
export const sizesAt = (scale) => ({
  customers: 1e4 * scale,
  orders: 1e5 * scale,
  items: 5e5 * scale,
});

export function dataAt(scale) {
  const { customers, orders, items } = sizesAt(scale);
  // The rows satisfy the foreign keys, and checking them one by one would take most of the time.
  return `SET session_replication_role = replica;
    INSERT INTO customer SELECT n, 'customer ' || n FROM generate_series(1, ${customers}) n;
    INSERT INTO orders SELECT n, 1 + n % ${customers} FROM generate_series(1, ${orders}) n;
    INSERT INTO item (order_id, qty, price)
    SELECT 1 + n % ${orders}, 1 + n % 5, 1 + n % 97 FROM generate_series(1, ${items}) n;
    RESET session_replication_role; ANALYZE;`;
}

const PICK = '\\set order random(1, :orders - 1000)';
const INSERT = 'INSERT INTO item (order_id, qty, price)';
const ONE = `${INSERT} VALUES (:order, 2, 9.99);`;

/** Each run has new connections, and is long enough that their first plans and page faults fade. */
export const WRITES = {
  'insert one row': { script: `${PICK}\n${ONE}`, transactions: 8000 },
  'insert 1,000 rows': {
    script: `${PICK}\n${INSERT} SELECT :order + n, 2, 9.99 FROM generate_series(1, 1000) n;`,
    transactions: 30,
  },
  '8 writers': {
    script: `${PICK}\nBEGIN;\n${ONE}\n\\sleep 5 ms\nCOMMIT;`,
    transactions: 300,
    clients: 8,
  },
  'update one row': {
    script:
      '\\set item random(1, :items)\nUPDATE item SET qty = qty + 1, price = price + 1 WHERE id = :item;',
    transactions: 4000,
  },
  'delete one row': {
    script: '\\set item random(1, :items)\nDELETE FROM item WHERE id = :item;',
    transactions: 4000,
  },
};

/** Transactions a second, over the server's local socket. */
export function rateOf(
  { binDir, port, socketDirectory },
  url,
  { script, transactions, clients = 1 },
  { scale = 1, seed = 1 } = {},
) {
  const sizes = Object.entries(sizesAt(scale)).flatMap(([name, size]) => ['-D', `${name}=${size}`]);
  const target = [
    '-h',
    socketDirectory,
    '-p',
    port,
    '-U',
    'postgres',
    new URL(url).pathname.slice(1),
  ];
  const run = ['-n', '-f', '-', '-t', transactions, '-c', clients, `--random-seed=${seed}`];
  const output = execFileSync(join(binDir, 'pgbench'), [...run, ...sizes, ...target].map(String), {
    input: script,
    stdio: 'pipe',
    encoding: 'utf8',
  });
  return Number(/^tps = ([\d.]+)/m.exec(output)[1]);
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
