import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { openWorkspace } from '../../analyzers/index.js';
import { readDatabase } from '../../server/catalog/read.js';
import { folderWith, viewsmith } from '../support/built.js';
import { assertFitsSchema } from '../support/json-schema.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { sharedFile } from '../support/shared.js';

const SHOP = `
CREATE TABLE region (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE sale (id int PRIMARY KEY, region int NOT NULL REFERENCES region, amount int NOT NULL);
CREATE TABLE visit (id int PRIMARY KEY, region int);
CREATE VIEW totals AS
  SELECT r.name, sum(s.amount) AS total FROM region r JOIN sale s ON s.region = r.id GROUP BY r.name, s.amount;
CREATE VIEW pairs AS SELECT s.id, v.id AS visit FROM sale s JOIN visit v USING (region);`;

const VARIED = `
CREATE SCHEMA "Odd ""one""";
CREATE TYPE mood AS ENUM ('it''s fine', 'sad');
CREATE TYPE pair AS (a int, b text);
CREATE TYPE spread AS RANGE (subtype = float8);
CREATE DOMAIN positive AS int NOT NULL CHECK (VALUE > 0);
CREATE TABLE "Odd ""one"""."select" (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, m mood, p pair,
  n positive, twice int GENERATED ALWAYS AS (id * 2) STORED, label text COLLATE "C" NOT NULL DEFAULT 'x;', s spread);
CREATE UNIQUE INDEX ON "Odd ""one"""."select" (label);
CREATE TABLE event (id int, day date, owner int NOT NULL REFERENCES "Odd ""one"""."select", PRIMARY KEY (id, day))
  PARTITION BY RANGE (day);
CREATE TABLE event_old PARTITION OF event FOR VALUES FROM (MINVALUE) TO ('2020-01-01');
CREATE TABLE event_new PARTITION OF event DEFAULT;
CREATE INDEX ON event (owner);
CREATE TABLE animal (id int PRIMARY KEY CHECK (id > 0), keeper int NOT NULL);
CREATE TABLE dog (tricks int) INHERITS (animal);
CREATE TABLE loose (id int PRIMARY KEY, owner int NOT NULL REFERENCES animal);
ALTER TABLE loose DISABLE TRIGGER ALL;
CREATE TABLE secret (id int PRIMARY KEY);
ALTER TABLE secret ENABLE ROW LEVEL SECURITY;
CREATE FUNCTION dice(int) RETURNS int LANGUAGE sql VOLATILE AS $$ SELECT $1 + (random() * 6)::int; $$;
CREATE FUNCTION plus(a int, b int) RETURNS int LANGUAGE sql IMMUTABLE BEGIN ATOMIC SELECT a + b; END;
CREATE AGGREGATE total(int) (SFUNC = plus, STYPE = int);
CREATE OPERATOR <+> (FUNCTION = plus, LEFTARG = int, RIGHTARG = int);
CREATE VIEW early AS SELECT 1 AS id;
CREATE VIEW labels AS SELECT id, label, m, n <+> 1 AS more FROM "Odd ""one"""."select";
CREATE OR REPLACE VIEW early AS SELECT id FROM labels;
CREATE VIEW events AS SELECT e.id, e.day, l.label FROM event e JOIN labels l ON l.id = e.owner;
CREATE VIEW animals AS SELECT id FROM animal;
CREATE VIEW kept AS SELECT l.id FROM loose l JOIN ONLY animal a ON a.id = l.owner;
CREATE VIEW secrets WITH (security_invoker) AS SELECT id FROM secret;
CREATE VIEW rolls AS SELECT dice(id) FROM event;
CREATE MATERIALIZED VIEW sums AS SELECT owner, total(id) FROM event GROUP BY owner;
CREATE VIEW big AS SELECT owner FROM sums WHERE total > 9;`;

const open = (text) => openWorkspace({ files: [{ path: 'schema.sql', text }] });

/** What does not depend on how or where the schema is written. */
const verdicts = (workspace) =>
  Object.fromEntries(
    workspace.analysis().views.map((view) => [
      view.name,
      {
        ...view,
        file: undefined,
        line: undefined,
        references: view.references.map((each) => ({ ...each, alias: undefined })),
        maintenance: view.maintenance.strategy,
      },
    ]),
  );

describe('a live database', needsPostgres, () => {
  let server, shop, reader;
  const PASSWORD = 'hunter2-not-shown';

  async function databaseWith(sql) {
    const url = await server.createDatabase();
    const client = await server.connect(url);
    await client.query(sql);
    return { url, client };
  }
  const asReader = (url) => url.replace('postgres@', `reader:${PASSWORD}@`);
  const live = async (url) => openWorkspace({ files: [(await readDatabase(url)).file] });
  const json = (...args) => {
    const { stdout, stderr } = viewsmith(['analyze', '--format=json', ...args]);
    assert.equal(stderr, '');
    return JSON.parse(stdout);
  };

  before(async () => {
    server = await startPostgres({ autovacuum: 'off' });
    shop = await databaseWith(`${SHOP}
      CREATE ROLE reader LOGIN; ALTER ROLE reader SET default_transaction_read_only = on;
      GRANT SELECT ON region, sale TO reader;
      INSERT INTO region SELECT n, 'r' || n FROM generate_series(1, 10) n;
      INSERT INTO sale SELECT n, CASE WHEN n <= 550 THEN 1 ELSE 2 + n % 9 END, n FROM generate_series(1, 1000) n;
      INSERT INTO visit SELECT n, 1 + n % 10 FROM generate_series(1, 200) n;`);
    for (const sql of ['', 'ANALYZE', 'UPDATE sale SET amount = 0 WHERE id <= 5', '']) {
      await shop.client.query(sql || 'SELECT pg_stat_force_next_flush()');
    }
    reader = asReader(shop.url);
  });
  after(() => server?.stop());

  test('a role with no right on any table gets the verdicts that the text gets', async () => {
    const { url } = await databaseWith(VARIED);
    const workspace = await live(asReader(url));
    assert.deepEqual(workspace.problems(), []);
    assert.equal(workspace.views().length, 9);
    assert.deepEqual(verdicts(workspace), verdicts(await open(VARIED)));
  });

  test('so does Sakila', async (t) => {
    const path = sharedFile(t, 'corpus/sakila/postgres-schema.sql');
    if (!path) return;
    const text = readFileSync(path, 'utf8');
    const workspace = await live((await databaseWith(text)).url);
    assert.deepEqual(workspace.problems(), []);
    assert.deepEqual(verdicts(workspace), verdicts(await open(text)));
  });

  for (const options of [{}, { replace: true }, { policy: 'deferred' }]) {
    test(`installed objects are left out, with ${JSON.stringify(options)}`, async () => {
      const text = `${SHOP}
        CREATE MATERIALIZED VIEW counts AS SELECT region, count(*) FROM visit GROUP BY region;
        CREATE VIEW busy AS SELECT region FROM counts WHERE count > 9;`;
      const written = await open(text);
      const chosen = written.views().filter(({ name }) => name !== 'busy');
      const { sql, refused } = written.generate(chosen, options);
      assert.deepEqual(refused, []);
      const { url, client } = await databaseWith(text);
      await client.query(sql);
      const workspace = await live(asReader(url));
      assert.deepEqual(verdicts(workspace), verdicts(written));
      assert.equal(workspace.catalog.relations.size, written.catalog.relations.size);
    });
  }

  test('statistics become rows, and say what the role may not see', () => {
    const analysis = json('--db', reader);
    assertFitsSchema(analysis);
    const [totals, pairs] = analysis.views;
    assert.deepEqual(totals.estimates, [
      { table: 'public.region', rows: 10, writes: 10, joinedRows: { typical: 100, skewed: 550 } },
      { table: 'public.sale', rows: 1000, writes: 1005, joinedRows: { typical: 1, skewed: 1 } },
    ]);
    assert.equal(pairs.estimates[0].joinedRows, null);
    assert.match(pairs.estimates[0].reasons.joinedRows, /no statistics on public.visit \(region\)/);
    assert.deepEqual(
      analysis.suggestions.map(({ table, views }) => [table, views]),
      [['public.region', ['public.totals']]],
    );
  });

  test('files give the schema and its annotations, and the database the statistics', () => {
    const folder = folderWith({ 'shop.sql': `-- viewsmith: static${SHOP}` });
    const { views, suggestions } = json(folder, '--db', shop.url);
    assert.equal(views[1].file, join(folder, 'shop.sql'));
    assert.deepEqual(views[1].estimates[0].joinedRows, { typical: 20, skewed: 20 });
    assert.deepEqual(suggestions, []);
  });

  test('a table that was never analysed has no estimate, and idle counters suggest nothing', async () => {
    const { url } = await databaseWith(`${SHOP} INSERT INTO region VALUES (1, 'r');
      INSERT INTO sale VALUES (1, 1, 1);`);
    const { views, suggestions } = json('--db', url, '--view', 'totals');
    assert.equal(views[0].estimates[1].rows, null);
    assert.match(views[0].estimates[0].reasons.joinedRows, /Run ANALYZE/);
    assert.deepEqual(suggestions, []);
  });

  test('the text and the report show the estimates, and no password', () => {
    const { stdout, stderr } = viewsmith(['analyze', '--db', reader]);
    assert.match(stdout, /public.region: 10 rows, 10 written; .* about 100 joined rows, or 550 /);
    assert.match(stdout, /suggestion: `public.region` looks static/);
    const out = join(folderWith(), 'report.md');
    viewsmith(['report', '--db', reader, '--view', 'totals', '--out', out]);
    const report = readFileSync(out, 'utf8');
    assert.match(report, /In this database[^]*\| 100 +\| 550 /);
    assert.ok(!(stdout + stderr + report).includes(PASSWORD));
  });

  test('no error repeats a password', async () => {
    for (const args of [
      ['--db', `${reader}_missing`],
      ['--db', reader.replace('reader:', 'nobody:')],
      ['--db', reader.replace('postgres:', 'mysql:')],
      ['--db', reader, '--dialect', 'sqlite'],
      ['--format', reader],
      [reader],
    ]) {
      const { status, stdout, stderr } = viewsmith(['analyze', ...args]);
      assert.equal(status, 2, stderr);
      assert.doesNotMatch(stdout + stderr, /hunter2|internal error/);
    }
  });
});
