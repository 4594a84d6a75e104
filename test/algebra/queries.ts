/** Queries over the shop schema, one a line, that between them use all of SELECT. */
const lines = (text: string) => text.trim().split('\n');

export const QUERIES = {
  joins: lines(`
SELECT * FROM customer JOIN sale USING (id)
SELECT * FROM loose FULL JOIN other.loose USING (id, x)
SELECT * FROM loose a NATURAL LEFT JOIN other.loose b
SELECT * FROM loose a NATURAL RIGHT JOIN other.loose b
SELECT * FROM loose a NATURAL JOIN other.loose b
SELECT * FROM loose NATURAL JOIN edge
SELECT id, a.id AS a, b.id AS b, c.id AS c FROM loose a FULL JOIN other.loose b USING (id) FULL JOIN customer c USING (id)
SELECT j.* FROM (loose a JOIN edge e ON e.src = a.id) j (p, q)
SELECT u.id, a.x FROM loose a LEFT JOIN sale USING (id) AS u
SELECT public.loose.x, other.loose.x AS y FROM loose, other.loose WHERE public.loose.id = other.loose.id
SELECT l.p, l.y FROM loose l (p, q) WHERE q = 1
SELECT c.name, s.qty, l.x FROM customer c LEFT JOIN (sale s JOIN loose l ON l.id = s.id) ON s.id = c.id
SELECT c.name, s.qty FROM customer c LEFT JOIN sale s ON s.id = c.id WHERE s.qty > 0
SELECT c.name, s.qty FROM customer c LEFT JOIN sale s ON s.id = c.id WHERE s.qty IS NULL
SELECT c.name, s.qty FROM customer c FULL JOIN sale s ON s.id = c.id WHERE s.qty IS NOT NULL
SELECT c.name, s.qty FROM customer c FULL JOIN sale s ON s.id = c.id WHERE c.city = 'Oslo' OR s.qty = 5
SELECT c.name, s.qty FROM customer c RIGHT JOIN sale s ON s.id = c.id AND c.city = 'Oslo' WHERE coalesce(c.id, 0) < 2
SELECT c.name, s.qty, l.x FROM customer c LEFT JOIN sale s ON s.id = c.id JOIN loose l ON l.x = s.qty - 1
SELECT c.name, s.qty, l.x FROM customer c LEFT JOIN sale s ON s.id = c.id LEFT JOIN loose l ON l.x = s.qty - 1
SELECT c.name FROM customer c LEFT JOIN sale s ON s.id = c.id WHERE s.qty <> ALL (SELECT x FROM loose WHERE false)
SELECT l.id FROM loose l LEFT JOIN customer c ON c.id = l.id WHERE c.tags || 'z'::text = '{z}'
SELECT c.name, k.one, k.filled FROM customer c LEFT JOIN (SELECT id, 1 AS one, coalesce(qty, 0) AS filled FROM sale) k USING (id)
SELECT a.id, b.id AS b FROM customer a JOIN customer b ON a.email = b.email AND a.id < b.id
SELECT * FROM ONLY parent
SELECT id, id AS again, id + 0 AS computed FROM loose
SELECT x FROM (SELECT id::numeric(5, 1) AS x FROM loose) a JOIN other.loose USING (x)
SELECT code FROM customer JOIN (SELECT 'a'::text AS code) k USING (code)
SELECT born FROM customer LEFT JOIN (SELECT seen AS born FROM customer) k USING (born)
SELECT a.id, t.k FROM loose a RIGHT JOIN (edge e LEFT JOIN LATERAL (SELECT e.src + 1 AS k) t ON e.dst > 2) ON a.id = t.k
SELECT FROM loose`),
  rows: lines(`
SELECT to_jsonb(l) FROM loose l
SELECT c.id, to_jsonb(l.*) AS row, l IS NULL AS absent FROM customer c LEFT JOIN loose l USING (id)
SELECT c.id, row_to_json(l) FROM customer c FULL JOIN loose l ON l.id = c.id
SELECT c.id, count(l.*) AS l, count(DISTINCT l) AS d, count(s) AS s FROM customer c LEFT JOIN loose l USING (id) LEFT JOIN sale s USING (id) GROUP BY c.id
SELECT count(l.*) FROM loose l
SELECT json_agg(t ORDER BY t.id) FROM (SELECT id, count(*) AS "N n" FROM sale GROUP BY id) t
SELECT to_json(t) FROM (SELECT id, count(*) AS n FROM sale GROUP BY id) t
SELECT c.id, jsonb_agg(t) FROM customer c LEFT JOIN (SELECT id, x AS t, y AS "whole row" FROM loose) t (id, u) USING (id) GROUP BY 1
SELECT to_jsonb(j) FROM (loose JOIN edge ON src = id) j
SELECT to_jsonb(s), s FROM spend s
SELECT to_jsonb(l) FROM loose l (p, q)
SELECT to_jsonb(c), count(s.id) FROM customer c LEFT JOIN sale s USING (id) GROUP BY c.id
SELECT greeting(c), c.greeting AS again, (c).name, (c.*).city FROM customer c
SELECT (range).*, (c.range).hi + 1 AS more FROM customer c
SELECT (halves(id)).* FROM customer
SELECT id, (jsonb_each(doc)).* FROM customer
SELECT (l).* FROM loose l
SELECT to_jsonb(ROW(l.*, 1)) FROM loose l
SELECT id FROM loose WHERE (id, x) < (2, 2) OR (id, x) IN ((7, 3), (8, 8)) OR (id, x) = (SELECT 4, 1)
SELECT (SELECT jsonb_agg(s ORDER BY s.sale_id) FROM (SELECT sale_id, amount FROM sale WHERE id = c.id) s) AS sales FROM customer c`),
  subqueries: lines(`
SELECT name, (SELECT max(qty) FROM sale s WHERE s.id = c.id) FROM customer c
SELECT name FROM customer c WHERE EXISTS (SELECT * FROM sale WHERE id = c.id AND EXISTS (SELECT 1 FROM loose WHERE x = qty - 1 AND city = 'Oslo'))
SELECT name FROM customer WHERE id NOT IN (SELECT id FROM sale)
SELECT name FROM customer WHERE (id, 1) IN (SELECT id, x FROM loose) OR id > ALL (SELECT qty FROM sale WHERE qty < 3)
SELECT name FROM customer WHERE EXISTS (SELECT count(*) FROM sale WHERE false)
SELECT ARRAY(SELECT sale_id FROM sale s WHERE s.id = c.id ORDER BY 1 DESC) FROM customer c
SELECT (SELECT c.name) AS n, (SELECT c.id FROM edge GROUP BY c.id) AS i FROM customer c
SELECT c.name, t.* FROM customer c, LATERAL (SELECT sale_id, c.city FROM sale s WHERE s.id = c.id ORDER BY sale_id DESC LIMIT 1) t
SELECT c.name, t.* FROM customer c LEFT JOIN LATERAL (SELECT c.id FROM sale s WHERE s.id = c.id) t ON true
SELECT c.name, t.n FROM customer c, edge e JOIN LATERAL (SELECT c.id + e.src AS n) t ON t.n = 4
SELECT array_agg(sale_id) FROM (SELECT sale_id FROM sale ORDER BY sale_id DESC) s
SELECT * FROM located WHERE total > 1
SELECT a.who, b.total FROM spend a JOIN spend b ON a.total < b.total`),
  functions: lines(`
SELECT * FROM generate_series(1, 3)
SELECT * FROM (SELECT label FROM customer) c, string_to_table(label, ',') part, ts_debug(label) d (a, b, c, d, e, f)
SELECT g, g.g AS h FROM generate_series(1, 3) g
SELECT g, n FROM generate_series(1, 3) g (n)
SELECT c.id, t.* FROM customer c, unnest(c.tags) WITH ORDINALITY t
SELECT c.id, t, n FROM customer c LEFT JOIN unnest(tags) WITH ORDINALITY u (t, n) ON n > 1
SELECT e, e.value, value ->> 0 AS first FROM customer, jsonb_array_elements(doc -> 'l') e
SELECT e.*, to_jsonb(e) FROM customer, jsonb_each_text(doc) e
SELECT * FROM unnest(ARRAY[1, 2], ARRAY['a']) t (n, s)
SELECT * FROM ROWS FROM (generate_series(1, 2), halves(5), json_to_recordset('[{"a": 1}]') AS (a int)) WITH ORDINALITY
SELECT r.* FROM customer, jsonb_to_record(doc) AS r (a numeric(4, 1), l int[])
SELECT c.name, s.amount, u.* FROM customer c, sales_of(c.id) s, upto(s.qty) u
SELECT * FROM unnest(ARRAY[ROW(1, 2)::pair])
SELECT * FROM jsonb_populate_record(NULL::loose, '{"x": 4}')
SELECT * FROM coalesce(NULL, 2), CAST(1 AS text) t
SELECT id, unnest(tags), generate_series(1, id) FROM customer
SELECT id FROM (SELECT id, unnest(tags) FROM customer) t
SELECT DISTINCT unnest(tags) FROM customer ORDER BY 1 LIMIT 2
SELECT unnest(tags), count(*) FROM customer GROUP BY 1
SELECT generate_series(1, count(*)), row_number() OVER (ORDER BY city) FROM customer GROUP BY city
SELECT twice(id), twice(name) AS n, twice('x') AS x, first_of(tags), make_interval(days => id), concat_ws(',', VARIADIC tags) FROM customer`),
  grouping: lines(`
SELECT count(*), sum(amount), avg(qty), min(at), max(amount) FROM sale WHERE false
SELECT 1 FROM sale HAVING true
SELECT 1 FROM sale GROUP BY ()
SELECT qty + 1 AS q, (qty + 1) * 2 AS r, count(*) FROM sale GROUP BY qty + 1 HAVING qty + 1 > 1
SELECT qty / 2 AS qty, count(*) FROM sale GROUP BY qty
SELECT qty / 2 AS half, count(*) FROM sale GROUP BY half ORDER BY max(amount), 1 LIMIT 2
SELECT 'x' AS x, 5 AS five, NULL AS nothing, count(*) FROM sale GROUP BY 1, 2, 3
SELECT c.*, sum(s.amount) FROM customer c LEFT JOIN sale s USING (id) GROUP BY c.id
SELECT name, count(*) FROM customer JOIN sale USING (id) GROUP BY id
SELECT id, count(*) FROM loose FULL JOIN sale USING (id) GROUP BY id
SELECT id, qty, count(*), GROUPING(id, qty), sum(qty) FROM sale GROUP BY ROLLUP (id, qty)
SELECT id, qty % 2 AS odd, count(*) FROM sale GROUP BY CUBE (id, qty % 2) HAVING GROUPING(id) = 0 OR id IS NULL
SELECT id, qty, rate, count(*) FROM sale GROUP BY id, GROUPING SETS ((qty), (qty), ROLLUP ((qty, rate)))
SELECT id, qty, count(*) FROM sale GROUP BY DISTINCT ROLLUP (id), ROLLUP (id, qty)
SELECT count(*) FROM sale GROUP BY GROUPING SETS ((), ())
SELECT c.name, s.qty, count(*) FROM customer c JOIN sale s USING (id) GROUP BY c.id, ROLLUP (s.qty)
SELECT id, (SELECT name FROM customer c WHERE c.id = s.id) FROM sale s GROUP BY ROLLUP (id)
SELECT (SELECT count(*) FROM sale s WHERE s.id = c.id) AS n, count(*) FROM customer c GROUP BY (SELECT count(*) FROM sale s WHERE s.id = c.id)
SELECT c.id, (SELECT count(*) FROM customer d WHERE d.city = c.city) FROM customer c GROUP BY c.id
SELECT id FROM sale GROUP BY id HAVING sum(qty) IN (SELECT x + 1 FROM loose) AND count(*) > 1
SELECT (SELECT sum(s.qty + c.id) FROM sale s) FROM customer c
SELECT string_agg(DISTINCT city, ', ' ORDER BY city DESC), count(*) FILTER (WHERE id > 1), array_agg(code ORDER BY id), max(email), min(name) FROM customer
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY qty), mode() WITHIN GROUP (ORDER BY amount), rank(1) WITHIN GROUP (ORDER BY qty), product(rate) FROM sale
SELECT max(n) FROM (SELECT id, count(*) AS n, min(at) FROM sale GROUP BY id) t
SELECT id, (SELECT to_jsonb(t) FROM (SELECT s.id, count(*) FROM edge) t) FROM sale s GROUP BY id
SELECT to_jsonb(c) FROM sale s LEFT JOIN customer c USING (id) GROUP BY c.id
SELECT id FROM sale GROUP BY id ORDER BY count(*) DESC, id LIMIT 1
SELECT (id, qty)::text, count(*) FROM sale GROUP BY (id, qty)
SELECT id, percentile_disc(id / 10.0) WITHIN GROUP (ORDER BY qty) FROM sale GROUP BY ROLLUP (id) HAVING id IS NOT NULL
SELECT id + 1 AS next, sum(id + 1), max(id) FROM sale GROUP BY ROLLUP (id + 1)
SELECT 1 AS one, count(*) + 1 AS n FROM sale GROUP BY ROLLUP (1)
SELECT lower(name::text), count(*) FROM customer GROUP BY lower(name)
SELECT upper(name), count(*) FROM customer GROUP BY upper(name::text) ORDER BY upper(name)
SELECT DISTINCT lower(name) FROM customer ORDER BY lower(name::text) LIMIT 1
SELECT id::int, count(*) FROM sale GROUP BY id::integer, qty::int2 HAVING qty > 0
SELECT 1 FROM (SELECT count(*) FROM sale) t`),
  ordering: lines(`
SELECT sale_id, rank() OVER w, sum(amount) OVER (w ROWS BETWEEN 1 PRECEDING AND CURRENT ROW), lag(amount, 1, 0) OVER w FROM sale WINDOW w AS (PARTITION BY id ORDER BY sale_id)
SELECT id, sum(sum(amount)) OVER (ORDER BY id), count(*) OVER () FROM sale GROUP BY id
SELECT sale_id, count(*) OVER (ORDER BY at RANGE '20 days' PRECEDING EXCLUDE CURRENT ROW) FROM sale
SELECT sale_id FROM (SELECT sale_id, row_number() OVER (PARTITION BY id ORDER BY sale_id) n, ntile(2) OVER () FROM sale) t WHERE n = 1
SELECT DISTINCT id, qty FROM sale
SELECT id FROM (SELECT DISTINCT id, sale_id FROM sale) t
SELECT DISTINCT ON (id) sale_id FROM sale ORDER BY id, sale_id DESC
SELECT DISTINCT ON (qty % 2, 2) amount, id FROM sale ORDER BY id, qty % 2, sale_id LIMIT 3
SELECT name FROM customer ORDER BY born DESC NULLS LAST LIMIT 2 OFFSET 1
SELECT -id AS id FROM customer ORDER BY id LIMIT 1
SELECT -id AS id FROM customer ORDER BY id + 0 LIMIT 1
SELECT sale_id FROM sale ORDER BY id FETCH FIRST 1 ROW WITH TIES
SELECT id FROM customer ORDER BY id USING > LIMIT (SELECT count(*) FROM edge WHERE src = 3)
SELECT * FROM (SELECT id FROM customer ORDER BY id LIMIT 3) t WHERE id > 1 LIMIT ALL`),
  sets: lines(`
SELECT id, 'x' AS tag, NULL AS at FROM customer UNION ALL SELECT sale_id, 'y', at FROM sale
SELECT '1' AS n UNION SELECT x FROM loose UNION SELECT y FROM loose
SELECT NULL AS a UNION SELECT NULL
SELECT id FROM loose INTERSECT ALL SELECT id FROM sale EXCEPT ALL SELECT 1
SELECT id FROM loose EXCEPT (SELECT id FROM sale UNION SELECT 7)
SELECT code FROM customer UNION SELECT city FROM customer
SELECT born FROM customer UNION SELECT seen FROM customer UNION ALL SELECT '2020-01-01'
SELECT feeling FROM customer UNION SELECT 'ok' ORDER BY feeling DESC NULLS LAST LIMIT 2
(SELECT NULL AS n, id FROM customer ORDER BY id LIMIT 1) UNION ALL (SELECT qty, NULL FROM sale ORDER BY sale_id LIMIT 2)
SELECT NULL AS id, count(*) FROM sale UNION ALL SELECT id, count(*) FROM sale GROUP BY id
SELECT b FROM (SELECT id, x FROM loose UNION ALL SELECT src, dst FROM edge) t (a, b)
SELECT b FROM (SELECT id, x FROM loose UNION SELECT src, dst FROM edge) t (a, b)
SELECT count(*) FROM (SELECT id FROM loose UNION ALL SELECT src FROM edge) t
SELECT amount FROM sale UNION ALL SELECT y FROM loose
VALUES (1, 'a', NULL), (2.5, NULL, 3), (3, 'c', 4) ORDER BY column1 + 0 DESC LIMIT 2
SELECT * FROM (VALUES ('2020-01-01'), (DATE '2021-01-01')) v (d) UNION VALUES (DATE '2022-02-02')
WITH a AS (SELECT id, x FROM loose), b (k) AS (SELECT id FROM a) SELECT * FROM a JOIN b ON k = id, a a2 (p, q)
WITH loose AS (SELECT id + 1 AS id FROM loose), unused AS (SELECT random()) SELECT * FROM (WITH loose AS (SELECT id * 2 AS id FROM loose) TABLE loose) t
SELECT (WITH mine AS (SELECT qty FROM sale WHERE id = c.id) SELECT sum(a.qty * b.qty) FROM mine a, mine b) FROM customer c
WITH RECURSIVE reach (a, b) AS (SELECT src, dst FROM edge UNION SELECT a, dst FROM reach JOIN edge ON src = b) SELECT * FROM reach
WITH RECURSIVE n AS (SELECT 1::bigint AS i, 'a' AS s, 1.0 AS f UNION ALL SELECT (i + 1)::int, s || 'a', f * 1.5 FROM n WHERE i < 4) SELECT a.s, b.f FROM n a JOIN n b USING (i)
WITH RECURSIVE later AS (SELECT * FROM sooner), sooner AS (SELECT 1 AS n UNION SELECT 2) SELECT * FROM later`),
  types: lines(`
SELECT qty + qty AS a, qty * id AS b, qty * amount AS c, amount * amount AS d, amount / 2 AS e, amount + 0.001 AS f, -amount AS g, weight * 2 AS h, weight + weight AS i, sale_id % 3 AS j, 2 ^ qty AS k, rate * 2 AS l, amount % 0.7 AS m FROM sale
SELECT sum(qty) AS a, sum(sale_id) AS b, sum(amount * qty) AS c, sum(weight) AS d, avg(took) AS e, sum(rate) AS f, coalesce(sum(amount), 0) AS g, stddev(qty) AS h, round(sum(amount), 1) AS i FROM sale
SELECT round(amount) AS a, round(qty) AS b, trunc(amount, -1) AS c, abs(amount) AS d, ceil(amount) AS e, amount::numeric AS f, qty::numeric AS g, weight::numeric AS h, 3000000000 AS i, 1e2 AS j, 7::price AS k, 99999999999999999999 AS l FROM sale
SELECT CASE WHEN qty > 1 THEN amount END AS a, CASE qty WHEN 2 THEN amount ELSE 1 END AS b, greatest(qty, id, '3') AS c, nullif(qty, 2.0) AS d, nullif(amount, 0) AS e, least(weight, rate) AS f, coalesce(amount, 0.00) AS g FROM sale
SELECT at + took AS a, at - at AS b, date_trunc('month', at) AS c, extract(year FROM at) AS d, at AT TIME ZONE 'UTC' AS e, date(at) AS f, at + '1 day' AS g, to_char(at, 'YYYY') AS h, took * 2 AS i, age(at, '2000-01-01') AS j FROM sale
SELECT born + 1 AS a, born - born AS b, date_trunc('year', born) AS c, coalesce(born, seen) AS d, born < seen AS e, born + interval '1 day' AS f, tstzrange(born, seen) AS g, lower(daterange(born, NULL)) AS h, date(born::text) AS i FROM customer
SELECT name || id AS a, upper(code) AS b, coalesce(name, city) AS c, coalesce(code, name) AS d, nullif(name, 'Cy') AS e, substring(name FROM 2) AS f, trim(name) AS g, name LIKE 'A%' AS h, name SIMILAR TO '(A|B)%' AS i, name::char(2) AS j, lower(label) AS k, city COLLATE "C" AS l, text(id) AS m, position('n' IN name) AS n FROM customer
SELECT tags[1] AS a, tags[1:1] AS b, tags || 'x'::text AS c, tags || '{y}' AS d, ARRAY[id, 1.5] AS e, ARRAY[tags] AS f, 'a' = ANY (tags) AS g, id = ANY ('{1,2}') AS h, cardinality(tags) AS i, ARRAY['1']::int[] AS j, ARRAY[]::date[] AS k, array_remove(tags, NULL) AS l FROM customer
SELECT doc -> 'a' AS a, doc ->> 'a' AS b, doc #> '{l,0}' AS c, doc ? 'a' AS d, doc['a'] AS e, raw -> 'k' AS f, doc - 'a' AS g, jsonb_build_object('n', name) AS h, (doc ->> 'a')::int AS i, doc @> '{"a": 1}' AS j FROM customer
SELECT feeling <-> 'ok' AS apart, feeling > 'sad' AS a, coalesce(feeling, 'ok') AS b, feeling::text AS c, email = 'ANN@X.NO' AS d, email = city AS e, email IN ('ANN@X.NO', 'z') AS f, lower(email) AS g, props -> 'k' AS h, similarity(name, 'An') AS i, email LIKE 'ann%' AS j, replace(email, 'ANN', '') AS k, email OPERATOR(pg_catalog.=) 'ann@x.no' AS l FROM customer
SELECT id BETWEEN SYMMETRIC 3 AND 2 AS a, id IN ('1', 2.5) AS b, city IS DISTINCT FROM 'Oslo' AS c, raw IS DISTINCT FROM NULL AS d, (id > 1) IS NOT TRUE AS e, xmlelement(name p, name) AS f, B'10' AS g, to_tsvector('english', name) @@ 'ann' AS h, (xpath('/p', xmlelement(name p)))[1]::text AS i FROM customer`),
};
