-- A small shop. Tables may change at any time unless an annotation says otherwise.

-- viewsmith: static
CREATE TABLE region (
  region_id integer PRIMARY KEY,
  name      text NOT NULL UNIQUE
);

CREATE TABLE customer (
  customer_id integer PRIMARY KEY,
  name        text NOT NULL,
  city        text NOT NULL,
  region_id   integer NOT NULL REFERENCES region
);

CREATE TABLE product (
  product_id integer PRIMARY KEY,
  title      text NOT NULL,
  category   text NOT NULL
);

CREATE TABLE purchase (
  purchase_id integer PRIMARY KEY,
  customer_id integer NOT NULL REFERENCES customer,
  product_id  integer NOT NULL REFERENCES product,
  amount      numeric(10, 2) NOT NULL,
  refunded    boolean NOT NULL DEFAULT false
);

CREATE INDEX ON customer (region_id);
CREATE INDEX ON purchase (customer_id);
-- purchase (product_id) has no index. Viewsmith says which view's triggers need one.
