-- A wholesaler's schema and 22 views, with the shapes of the 22 TPC-H queries.
CREATE TABLE region (region_id int PRIMARY KEY, name char(25) NOT NULL);
CREATE TABLE nation (
  nation_id int PRIMARY KEY, name char(25) NOT NULL, region_id int NOT NULL REFERENCES region
);
CREATE TABLE supplier (
  supplier_id int PRIMARY KEY, name char(25) NOT NULL, address varchar(40) NOT NULL,
  nation_id int NOT NULL REFERENCES nation, phone char(15) NOT NULL,
  balance numeric(15, 2) NOT NULL, remark varchar(101) NOT NULL
);
CREATE TABLE customer (
  customer_id int PRIMARY KEY, name varchar(25) NOT NULL, address varchar(40) NOT NULL,
  nation_id int NOT NULL REFERENCES nation, phone char(15) NOT NULL,
  balance numeric(15, 2) NOT NULL, segment char(10) NOT NULL
);
CREATE TABLE part (
  part_id int PRIMARY KEY, name varchar(55) NOT NULL, maker char(25) NOT NULL,
  brand char(10) NOT NULL, kind varchar(25) NOT NULL, size int NOT NULL, container char(10) NOT NULL
);
CREATE TABLE stock (
  part_id int REFERENCES part, supplier_id int REFERENCES supplier,
  available int NOT NULL, cost numeric(15, 2) NOT NULL,
  PRIMARY KEY (part_id, supplier_id)
);
CREATE TABLE orders (
  order_id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customer, status char(1) NOT NULL,
  total numeric(15, 2) NOT NULL, ordered date NOT NULL, priority char(15) NOT NULL,
  ship_priority int NOT NULL, remark varchar(79) NOT NULL
);
CREATE TABLE line (
  order_id int REFERENCES orders, number int, part_id int NOT NULL, supplier_id int NOT NULL,
  quantity numeric(15, 2) NOT NULL, price numeric(15, 2) NOT NULL,
  discount numeric(15, 2) NOT NULL, tax numeric(15, 2) NOT NULL,
  returned char(1) NOT NULL, status char(1) NOT NULL,
  shipped date NOT NULL, promised date NOT NULL, received date NOT NULL,
  instruction char(25) NOT NULL, mode char(10) NOT NULL,
  PRIMARY KEY (order_id, number),
  FOREIGN KEY (part_id, supplier_id) REFERENCES stock
);

CREATE VIEW q01 AS
SELECT returned, status, sum(quantity) AS units, sum(price) AS gross,
  sum(price * (1 - discount)) AS net, sum(price * (1 - discount) * (1 + tax)) AS charged,
  avg(quantity) AS mean_units, avg(price) AS mean_price, avg(discount) AS mean_discount,
  count(*) AS lines
FROM line WHERE shipped <= date '2024-12-01' - interval '75' day
GROUP BY returned, status ORDER BY returned, status;

CREATE VIEW q02 AS
SELECT s.balance, s.name AS supplier, n.name AS nation, p.part_id, p.maker, s.address, s.phone
FROM part p, supplier s, stock k, nation n, region r
WHERE p.part_id = k.part_id AND s.supplier_id = k.supplier_id AND p.size = 12
  AND p.kind LIKE '%OAK' AND s.nation_id = n.nation_id AND n.region_id = r.region_id
  AND r.name = 'NORTH'
  AND k.cost = (
    SELECT min(k2.cost) FROM stock k2, supplier s2, nation n2, region r2
    WHERE k2.part_id = p.part_id AND s2.supplier_id = k2.supplier_id
      AND s2.nation_id = n2.nation_id AND n2.region_id = r2.region_id AND r2.name = 'NORTH')
ORDER BY s.balance DESC, n.name, s.name, p.part_id LIMIT 100;

CREATE VIEW q03 AS
SELECT l.order_id, sum(l.price * (1 - l.discount)) AS revenue, o.ordered, o.ship_priority
FROM customer c, orders o, line l
WHERE c.segment = 'GARDEN' AND c.customer_id = o.customer_id AND l.order_id = o.order_id
  AND o.ordered < date '2022-04-10' AND l.shipped > date '2022-04-10'
GROUP BY l.order_id, o.ordered, o.ship_priority ORDER BY revenue DESC, o.ordered LIMIT 10;

CREATE VIEW q04 AS
SELECT o.priority, count(*) AS late_orders FROM orders o
WHERE o.ordered >= date '2022-07-01' AND o.ordered < date '2022-07-01' + interval '3' month
  AND EXISTS (SELECT * FROM line l WHERE l.order_id = o.order_id AND l.promised < l.received)
GROUP BY o.priority ORDER BY o.priority;

CREATE VIEW q05 AS
SELECT n.name, sum(l.price * (1 - l.discount)) AS revenue
FROM customer c, orders o, line l, supplier s, nation n, region r
WHERE c.customer_id = o.customer_id AND l.order_id = o.order_id AND l.supplier_id = s.supplier_id
  AND c.nation_id = s.nation_id AND s.nation_id = n.nation_id AND n.region_id = r.region_id
  AND r.name = 'EAST' AND o.ordered >= date '2023-01-01'
  AND o.ordered < date '2023-01-01' + interval '1' year
GROUP BY n.name ORDER BY revenue DESC;

CREATE VIEW q06 AS
SELECT sum(price * discount) AS forgone FROM line
WHERE shipped >= date '2023-01-01' AND shipped < date '2023-01-01' + interval '1' year
  AND discount BETWEEN 0.04 - 0.01 AND 0.04 + 0.01 AND quantity < 20;

CREATE VIEW q07 AS
SELECT origin, destination, year, sum(volume) AS revenue
FROM (
  SELECT a.name AS origin, b.name AS destination, extract(year FROM l.shipped) AS year,
    l.price * (1 - l.discount) AS volume
  FROM supplier s, line l, orders o, customer c, nation a, nation b
  WHERE s.supplier_id = l.supplier_id AND o.order_id = l.order_id AND c.customer_id = o.customer_id
    AND s.nation_id = a.nation_id AND c.nation_id = b.nation_id
    AND (a.name = 'CHILE' AND b.name = 'NORWAY' OR a.name = 'NORWAY' AND b.name = 'CHILE')
    AND l.shipped BETWEEN date '2022-01-01' AND date '2023-12-31'
) trade
GROUP BY origin, destination, year ORDER BY origin, destination, year;

CREATE VIEW q08 AS
SELECT year, sum(CASE WHEN origin = 'CHILE' THEN volume ELSE 0 END) / sum(volume) AS share
FROM (
  SELECT extract(year FROM o.ordered) AS year, l.price * (1 - l.discount) AS volume, b.name AS origin
  FROM part p, supplier s, line l, orders o, customer c, nation a, nation b, region r
  WHERE p.part_id = l.part_id AND s.supplier_id = l.supplier_id AND l.order_id = o.order_id
    AND o.customer_id = c.customer_id AND c.nation_id = a.nation_id AND a.region_id = r.region_id
    AND r.name = 'SOUTH' AND s.nation_id = b.nation_id
    AND o.ordered BETWEEN date '2022-01-01' AND date '2023-12-31' AND p.kind = 'PLAIN OILED OAK'
) market
GROUP BY year ORDER BY year;

CREATE VIEW q09 AS
SELECT nation, year, sum(margin) AS profit
FROM (
  SELECT n.name AS nation, extract(year FROM o.ordered) AS year,
    l.price * (1 - l.discount) - k.cost * l.quantity AS margin
  FROM part p, supplier s, line l, stock k, orders o, nation n
  WHERE s.supplier_id = l.supplier_id AND k.supplier_id = l.supplier_id AND k.part_id = l.part_id
    AND p.part_id = l.part_id AND o.order_id = l.order_id AND s.nation_id = n.nation_id
    AND p.name LIKE '%amber%'
) margins
GROUP BY nation, year ORDER BY nation, year DESC;

CREATE VIEW q10 AS
SELECT c.customer_id, c.name, sum(l.price * (1 - l.discount)) AS lost, c.balance,
  n.name AS nation, c.address, c.phone
FROM customer c, orders o, line l, nation n
WHERE c.customer_id = o.customer_id AND l.order_id = o.order_id AND o.ordered >= date '2022-10-01'
  AND o.ordered < date '2022-10-01' + interval '3' month AND l.returned = 'Y'
  AND c.nation_id = n.nation_id
GROUP BY c.customer_id, c.name, c.balance, c.phone, n.name, c.address ORDER BY lost DESC LIMIT 20;

CREATE VIEW q11 AS
SELECT k.part_id, sum(k.cost * k.available) AS worth FROM stock k, supplier s, nation n
WHERE k.supplier_id = s.supplier_id AND s.nation_id = n.nation_id AND n.name = 'NORWAY'
GROUP BY k.part_id
HAVING sum(k.cost * k.available) > (
  SELECT sum(k2.cost * k2.available) * 0.1 FROM stock k2, supplier s2, nation n2
  WHERE k2.supplier_id = s2.supplier_id AND s2.nation_id = n2.nation_id AND n2.name = 'NORWAY')
ORDER BY worth DESC;

CREATE VIEW q12 AS
SELECT l.mode,
  sum(CASE WHEN o.priority = 'RUSH' OR o.priority = 'HIGH' THEN 1 ELSE 0 END) AS pressing,
  sum(CASE WHEN o.priority <> 'RUSH' AND o.priority <> 'HIGH' THEN 1 ELSE 0 END) AS routine
FROM orders o, line l
WHERE o.order_id = l.order_id AND l.mode IN ('BARGE', 'POST') AND l.promised < l.received
  AND l.shipped < l.promised AND l.received >= date '2023-01-01'
  AND l.received < date '2023-01-01' + interval '1' year
GROUP BY l.mode ORDER BY l.mode;

CREATE VIEW q13 AS
SELECT placed, count(*) AS customers
FROM (
  SELECT c.customer_id, count(o.order_id)
  FROM customer c LEFT OUTER JOIN orders o
    ON c.customer_id = o.customer_id AND o.remark NOT LIKE '%gift%wrap%'
  GROUP BY c.customer_id
) per_customer (customer_id, placed)
GROUP BY placed ORDER BY customers DESC, placed DESC;

CREATE VIEW q14 AS
SELECT 100.00 * sum(CASE WHEN p.kind LIKE 'SALE%' THEN l.price * (1 - l.discount) ELSE 0 END)
  / sum(l.price * (1 - l.discount)) AS promoted
FROM line l, part p
WHERE l.part_id = p.part_id AND l.shipped >= date '2023-09-01'
  AND l.shipped < date '2023-09-01' + interval '1' month;

CREATE VIEW q15 AS
WITH takings (supplier_id, revenue) AS (
  SELECT supplier_id, sum(price * (1 - discount)) FROM line
  WHERE shipped >= date '2024-01-01' AND shipped < date '2024-01-01' + interval '3' month
  GROUP BY supplier_id)
SELECT s.supplier_id, s.name, s.address, s.phone, t.revenue FROM supplier s, takings t
WHERE s.supplier_id = t.supplier_id AND t.revenue = (SELECT max(revenue) FROM takings)
ORDER BY s.supplier_id;

CREATE VIEW q16 AS
SELECT p.brand, p.kind, p.size, count(DISTINCT k.supplier_id) AS suppliers FROM stock k, part p
WHERE p.part_id = k.part_id AND p.brand <> 'Acme' AND p.kind NOT LIKE 'ROUGH SAWN%'
  AND p.size IN (4, 8, 15, 16, 23, 42)
  AND k.supplier_id NOT IN (SELECT supplier_id FROM supplier WHERE remark LIKE '%late%again%')
GROUP BY p.brand, p.kind, p.size ORDER BY suppliers DESC, p.brand, p.kind, p.size;

CREATE VIEW q17 AS
SELECT sum(l.price) / 7.0 AS yearly FROM line l, part p
WHERE p.part_id = l.part_id AND p.brand = 'Acme' AND p.container = 'CRATE'
  AND l.quantity < (SELECT 0.2 * avg(l2.quantity) FROM line l2 WHERE l2.part_id = p.part_id);

CREATE VIEW q18 AS
SELECT c.name, c.customer_id, o.order_id, o.ordered, o.total, sum(l.quantity) AS units
FROM customer c, orders o, line l
WHERE o.order_id IN (SELECT order_id FROM line GROUP BY order_id HAVING sum(quantity) > 250)
  AND c.customer_id = o.customer_id AND o.order_id = l.order_id
GROUP BY c.name, c.customer_id, o.order_id, o.ordered, o.total
ORDER BY o.total DESC, o.ordered LIMIT 100;

CREATE VIEW q19 AS
SELECT sum(l.price * (1 - l.discount)) AS revenue FROM line l, part p
WHERE (p.part_id = l.part_id AND p.brand = 'Acme' AND p.container IN ('BAG', 'TIN', 'JAR')
    AND l.quantity >= 2 AND l.quantity <= 2 + 10 AND p.size BETWEEN 1 AND 5
    AND l.mode IN ('AIR', 'COURIER') AND l.instruction = 'SIGN FOR')
  OR (p.part_id = l.part_id AND p.brand = 'Borealis' AND p.container IN ('BOX', 'DRUM', 'SACK')
    AND l.quantity >= 12 AND l.quantity <= 12 + 10 AND p.size BETWEEN 1 AND 10
    AND l.mode IN ('AIR', 'COURIER') AND l.instruction = 'SIGN FOR')
  OR (p.part_id = l.part_id AND p.brand = 'Cinder' AND p.container IN ('CRATE', 'PALLET')
    AND l.quantity >= 22 AND l.quantity <= 22 + 10 AND p.size BETWEEN 1 AND 15
    AND l.mode IN ('AIR', 'COURIER') AND l.instruction = 'SIGN FOR');

CREATE VIEW q20 AS
SELECT s.name, s.address FROM supplier s, nation n
WHERE s.supplier_id IN (
    SELECT k.supplier_id FROM stock k
    WHERE k.part_id IN (SELECT part_id FROM part WHERE name LIKE 'birch%')
      AND k.available > (
        SELECT 0.5 * sum(l.quantity) FROM line l
        WHERE l.part_id = k.part_id AND l.supplier_id = k.supplier_id
          AND l.shipped >= date '2023-01-01' AND l.shipped < date '2023-01-01' + interval '1' year))
  AND s.nation_id = n.nation_id AND n.name = 'CHILE'
ORDER BY s.name;

CREATE VIEW q21 AS
SELECT s.name, count(*) AS held_up FROM supplier s, line l, orders o, nation n
WHERE s.supplier_id = l.supplier_id AND o.order_id = l.order_id AND o.status = 'D'
  AND l.received > l.promised
  AND EXISTS (
    SELECT * FROM line other WHERE other.order_id = l.order_id AND other.supplier_id <> l.supplier_id)
  AND NOT EXISTS (
    SELECT * FROM line late
    WHERE late.order_id = l.order_id AND late.supplier_id <> l.supplier_id
      AND late.received > late.promised)
  AND s.nation_id = n.nation_id AND n.name = 'NORWAY'
GROUP BY s.name ORDER BY held_up DESC, s.name LIMIT 100;

CREATE VIEW q22 AS
SELECT prefix, count(*) AS customers, sum(balance) AS balances
FROM (
  SELECT substring(c.phone FROM 1 FOR 2) AS prefix, c.balance FROM customer c
  WHERE substring(c.phone FROM 1 FOR 2) IN ('47', '56', '61', '81')
    AND c.balance > (
      SELECT avg(c2.balance) FROM customer c2
      WHERE c2.balance > 0.00 AND substring(c2.phone FROM 1 FOR 2) IN ('47', '56', '61', '81'))
    AND NOT EXISTS (SELECT * FROM orders o WHERE o.customer_id = c.customer_id)
) idle
GROUP BY prefix ORDER BY prefix;
