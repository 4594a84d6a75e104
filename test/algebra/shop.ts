/** A small schema with awkward data: NULLs, duplicates, unmatched rows and a row of all NULLs. */
export const SHOP = `
CREATE EXTENSION citext;
CREATE EXTENSION hstore;
CREATE EXTENSION pg_trgm;
CREATE SCHEMA other;
CREATE TYPE mood AS ENUM ('sad', 'ok', 'glad');
CREATE TYPE pair AS (lo int, hi numeric(6, 1));
CREATE DOMAIN price AS numeric(10, 2) CHECK (VALUE >= 0);
CREATE TABLE customer (
  id int PRIMARY KEY, name varchar(20) NOT NULL, city text, code char(4), email citext, feeling mood,
  tags text[], doc jsonb, raw json, born date, seen timestamptz, range pair, label text COLLATE "C", props hstore);
CREATE TABLE sale (
  sale_id bigint PRIMARY KEY, id int REFERENCES customer, qty smallint, amount price, rate numeric,
  weight real, at timestamp, took interval);
CREATE TABLE loose (id int, x int, y numeric(5, 1));
CREATE TABLE other.loose (id bigint, x numeric, "Odd ""name""" text);
CREATE TABLE edge (src int, dst int);
CREATE TABLE parent (k int PRIMARY KEY, v text);
CREATE TABLE child () INHERITS (parent);
CREATE FUNCTION twice(n int) RETURNS int LANGUAGE sql IMMUTABLE STRICT AS 'SELECT n * 2';
CREATE FUNCTION twice(s text) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT s || s';
CREATE FUNCTION greeting(c customer) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT ''hi '' || c.name';
CREATE FUNCTION halves(n int, OUT lo int, OUT hi int) LANGUAGE sql IMMUTABLE AS 'SELECT n / 2, n - n / 2';
CREATE FUNCTION upto(n int) RETURNS TABLE (step int) LANGUAGE sql IMMUTABLE AS 'SELECT generate_series(1, n)';
CREATE FUNCTION sales_of(who int) RETURNS SETOF sale LANGUAGE sql STABLE AS 'SELECT * FROM sale WHERE id = who';
CREATE FUNCTION first_of(a anyarray) RETURNS anyelement LANGUAGE sql IMMUTABLE AS 'SELECT a[1]';
CREATE FUNCTION times(a numeric, b numeric) RETURNS numeric LANGUAGE sql IMMUTABLE STRICT AS 'SELECT a * b';
CREATE FUNCTION gap(a mood, b mood) RETURNS bool LANGUAGE sql IMMUTABLE AS 'SELECT a < b OR a > b';
CREATE OPERATOR <-> (LEFTARG = mood, RIGHTARG = mood, FUNCTION = gap);
CREATE AGGREGATE product(numeric) (SFUNC = times, STYPE = numeric);
CREATE VIEW spend (who, total) AS SELECT id, sum(amount) FROM sale GROUP BY id;
CREATE VIEW located AS SELECT c.id, c.city, s.total FROM customer c LEFT JOIN spend s ON s.who = c.id ORDER BY 2;
`;

export const SHOP_ROWS = `
INSERT INTO customer VALUES
  (1, 'Ann', 'Oslo', 'a', 'Ann@x.no', 'glad', '{a,b}', '{"a": 1, "l": [1, 2]}', '{"k": 1}', '1990-01-31', '2020-01-01 23:30+00', '(1,2.5)', 'b', 'k=>v'),
  (2, 'Bob', 'Oslo', 'bb', 'ann@X.no', 'sad', '{}', '{"a": 2, "l": []}', '{}', '1985-06-01', '2020-06-01 01:00+00', '(,)', 'B', ''),
  (3, 'Cy', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
  (4, 'Di', 'Rome', 'a', 'di@y.it', 'ok', '{b,NULL}', '{"l": [3]}', '{"k": 2}', '2000-02-29', '2021-03-04 05:06+00', '(3,4)', 'a', 'k=>w');
INSERT INTO sale VALUES
  (10, 1, 2, 9.50, 1.0, 0.5, '2020-01-01 10:00', '1 day'), (11, 1, 2, 9.50, 1.25, 1.5, '2020-01-15', '2 hours'),
  (12, 2, 0, 100, NULL, NULL, '2020-02-01', NULL), (13, NULL, 5, NULL, 3, 2, NULL, '1 month'), (14, 2, NULL, 0.05, 0.5, 4, '2021-01-01', '0');
INSERT INTO loose VALUES (1, 1, 1), (1, 1, 1), (2, NULL, 2.5), (4, NULL, NULL), (NULL, NULL, NULL), (7, 3, 0);
INSERT INTO other.loose VALUES (1, 1.00, 'one'), (2, 2, 'two'), (9, NULL, NULL), (NULL, 3, 'none');
INSERT INTO edge VALUES (1, 2), (2, 3), (3, 1), (3, 4), (5, 6);
INSERT INTO parent VALUES (1, 'p'); INSERT INTO child VALUES (2, 'c');
`;
