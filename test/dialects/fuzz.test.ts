/** Damaged scripts give problems with places in the text, and never an exception. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { detectDialect } from '../../analyzers/syntax/detect.js';
import { readOrderFile } from '../../analyzers/syntax/fivm/order-file.js';
import { catalogOf } from '../support/catalog.js';

const QUERY = `WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 3)
  SELECT t.id, upper(s) u, CASE a WHEN 1 THEN 'x' END c, sum(a) OVER w AS x, cast(a AS char(3)) k, round(a), lag(a) OVER (w)
  FROM (t LEFT JOIN t o USING (a, s)) JOIN r ON n BETWEEN 1 AND t.id, (SELECT 1 AS one) d
  WHERE (a, s) IN (SELECT a, s FROM t) AND s NOT LIKE 'a' ESCAPE '!' AND NOT a IS NULL
  GROUP BY t.id HAVING u > 'a' WINDOW w AS (PARTITION BY s ORDER BY a ROWS 1 PRECEDING) ORDER BY 1 DESC LIMIT 2, 3;`;

const SCRIPTS = {
  mysql: `USE d; CREATE TABLE t (id int unsigned AUTO_INCREMENT, a decimal(4,1) DEFAULT 0 CHECK (a > 0), s char(3) CHARSET utf8,
      PRIMARY KEY (id), KEY k (s(2)), FOREIGN KEY (a) REFERENCES t (id) ON DELETE CASCADE) ENGINE=InnoDB;
    ALTER TABLE t ADD b int AFTER a; ALTER TABLE t CHANGE b c text, DROP INDEX k; SET sql_mode = '';
    DELIMITER $$
    CREATE DEFINER = a@b FUNCTION f(x int) RETURNS int BEGIN RETURN 1; END$$
    DELIMITER ;
    /*!50001 CREATE VIEW v AS */ ${QUERY}
    CREATE VIEW w AS SELECT group_concat(DISTINCT s ORDER BY a SEPARATOR _utf8' '), trim(BOTH 'a' FROM s), f(1),
      extract(DAY FROM now() - INTERVAL 1 DAY), convert(s USING latin1), x'41' FROM t GROUP BY s WITH ROLLUP;`,
  sqlite: `PRAGMA foreign_keys = ON; BEGIN; CREATE TABLE t ([id] integer PRIMARY KEY, "a" REFERENCES t, s text COLLATE NOCASE, UNIQUE (s) ON CONFLICT REPLACE);
    CREATE INDEX i ON t (lower(s)) WHERE a; ALTER TABLE t ADD b; ALTER TABLE t RENAME b TO c;
    CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END; CREATE VIEW v AS ${QUERY}
    CREATE VIEW w AS SELECT count(*) FILTER (WHERE a IS s), max(a, "z") FROM t NATURAL FULL JOIN v EXCEPT VALUES (1, 2); COMMIT;`,
  fivm: `IMPORT DTREE FROM FILE 'o.txt'; CREATE STREAM R(A int, B double) FROM FILE 'r' LINE DELIMITED CSV(delimiter := '|');
    CREATE TABLE S(A int); SELECT A, SUM(B * [lift<0>: Ring<[0, int]>](A)) FROM R NATURAL JOIN S GROUP BY A;`,
};
const ORDER = '2 1\n0 A int -1 {} 0\n1 B double 0 {0} 0\nR 1 A,B\n';
const NOISE = [
  "'",
  '"',
  '`',
  '(',
  ')',
  ',',
  ';',
  '.',
  '*',
  '/*',
  '\\',
  '\0',
  '',
  '',
  '',
  ' () ',
  ' NULL ',
];
const RUNS = Number(process.env.FUZZ_RUNS ?? 400);

function mutations(text: string) {
  const pieces = text.match(/\s*(?:\w+|\S)/g);
  const edit = fc.tuple(
    fc.nat(pieces.length - 1),
    fc.nat(2),
    fc.oneof(fc.constantFrom(...pieces), fc.constantFrom(...NOISE)),
  );
  return fc
    .noBias(fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map((edits) =>
      edits
        .reduce((all, [at, removed, added]) => all.toSpliced(at, removed, added), pieces)
        .join(''),
    );
}

for (const [dialect, script] of Object.entries(SCRIPTS)) {
  it(`survives damage to ${dialect}`, async () => {
    assert.deepEqual((await catalogOf(script, undefined, dialect)).problems, []);
    const survives = async (text: string) => {
      detectDialect(text);
      const { catalog, problems } = await catalogOf(text, undefined, dialect);
      for (const view of [...catalog.relations.values()].filter(({ kind }) => kind === 'view')) {
        const resolved = resolveView(catalog, view);
        propertiesOf(catalog, resolved);
        problems.push(...resolved.obstacles);
      }
      for (const { span } of problems)
        assert.ok(span.start >= 0 && span.start <= span.end && span.end <= text.length);
    };
    await fc.assert(fc.asyncProperty(mutations(script), survives), { seed: 7, numRuns: RUNS });
  });
}

it('survives damage to a variable order', () => {
  const answers = (text: string) =>
    'order' in readOrderFile('f', text) || readOrderFile('f', text).span.end <= text.length;
  fc.assert(fc.property(mutations(ORDER), answers), { seed: 7, numRuns: RUNS });
});
