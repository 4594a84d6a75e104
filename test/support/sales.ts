/** A schema for the tests of the shells. */

export const TABLES = `CREATE TABLE buyer (id int PRIMARY KEY, town text NOT NULL);
CREATE TABLE item (id int PRIMARY KEY, kind text NOT NULL);
CREATE TABLE sale (
  id int PRIMARY KEY,
  buyer_id int NOT NULL REFERENCES buyer,
  item_id int NOT NULL REFERENCES item,
  amount int NOT NULL
);
`;

export const TOTALS = `CREATE VIEW totals AS SELECT buyer_id, sum(amount) AS total FROM sale GROUP BY buyer_id;\n`;

export const TOWNS = `CREATE VIEW towns AS SELECT b.town FROM buyer b JOIN sale s ON s.buyer_id = b.id;\n`;

/** Not q-hierarchical, so it gets advice. */
export const MIX = `CREATE VIEW mix AS
SELECT b.town, i.kind, sum(s.amount) AS total
FROM sale s JOIN buyer b ON b.id = s.buyer_id JOIN item i ON i.id = s.item_id
GROUP BY b.town, i.kind;
`;

/** No triggers can keep it. */
export const DICE = `CREATE VIEW dice AS SELECT id FROM item WHERE random() < 0.5;\n`;
