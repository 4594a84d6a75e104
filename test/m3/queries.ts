/** Sums over joins of every form. Each lists its keys first. */

export const TABLES = `
  CREATE TABLE r (a int, b int);
  CREATE TABLE s (b int, c int, w numeric);
  CREATE TABLE t (c int, d int, tag text, day date);
  CREATE TABLE e (x int, y int);
  -- viewsmith: static
  CREATE TABLE fixed (c int, k int, f float8);
  -- viewsmith: static
  CREATE TABLE kinds (k int, label text);`;

const CHAIN = 'FROM r JOIN s USING (b) JOIN t USING (c)';

/** The number of keys, and the query. */
export const QUERIES: [number, string][] = [
  [0, `SELECT sum(a * d) AS total ${CHAIN}`],
  [1, `SELECT tag, count(*) AS n, sum((a + w) * (d - 3)) AS total ${CHAIN} GROUP BY tag`],
  [2, `SELECT a, day, sum(-(a * w) + 2) AS total, avg(w * d) AS mean ${CHAIN} GROUP BY a, day`],
  [0, `SELECT count(a + d) AS n, sum(w / (a + d)) AS total ${CHAIN} WHERE a <= d`],
  [
    1,
    `SELECT c, sum(a) FILTER (WHERE tag IN ('x', 'z') OR NOT a <> d) AS total ${CHAIN} GROUP BY c`,
  ],
  [
    1,
    `SELECT b, sum(CASE WHEN day > '2024-01-31' THEN w ELSE a END) AS total ${CHAIN} WHERE b = 1 GROUP BY b`,
  ],
  [0, 'SELECT count(*) AS n FROM e p, e q, e o WHERE p.y = q.x AND q.y = o.x AND o.y = p.x'],
  [2, 'SELECT p.x, q.y, sum(p.y * q.y) AS total FROM e p JOIN e q ON p.y = q.x GROUP BY 1, 2'],
  [0, 'SELECT sum(x * a) AS total FROM e, r WHERE x = y'],
  [0, 'SELECT sum(a - x) AS total FROM r JOIN e ON a < y AND b <> x'],
  [
    1,
    'SELECT label, sum(f * w) AS total FROM s JOIN fixed USING (c) JOIN kinds USING (k) GROUP BY 1',
  ],
  [0, 'SELECT sum(f) AS total FROM fixed JOIN kinds USING (k)'],
];
