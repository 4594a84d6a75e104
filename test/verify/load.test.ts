import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadable } from '../../server/verify/postgres/load.js';
import { statementsIn } from '../../server/verify/postgres/script.js';

test('statements that reach beyond the database, and data, are not run', () => {
  for (const statement of [
    'CREATE ROLE reader',
    'CREATE /* TABLE */ USER reader',
    'DROP DATABASE shop',
    'ALTER DATABASE shop SET search_path = app',
    "ALTER SYSTEM SET work_mem = '1MB'",
    'ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO reader',
    "COPY t FROM PROGRAM 'true'",
    "CREATE SUBSCRIPTION s CONNECTION '' PUBLICATION p",
    "CREATE TABLESPACE fast LOCATION '/fast'",
    'CREATE FOREIGN TABLE f (a int) SERVER s',
    'CREATE EXTENSION dblink',
    'GRANT reader TO writer',
    'ALTER TABLE t OWNER TO "the owner";',
    'RESET ROLE',
    'SET SESSION AUTHORIZATION admin',
    "SELECT set_config('search_path', 'a', false), f()",
    'DO $$ BEGIN CREATE ROLE reader; END $$',
    'INSERT INTO t VALUES (1)',
    'CALL p()',
  ]) {
    assert.equal(loadable(statement, false), undefined, statement);
  }
});

test('definitions run as written, but for their owners', () => {
  for (const statement of [
    'create or replace view v as select 1',
    'CREATE UNIQUE INDEX ON t (a)',
    'ALTER TABLE ONLY t ADD PRIMARY KEY (a)',
    "SELECT pg_catalog.set_config('search_path', '', false);",
  ]) {
    assert.equal(loadable(statement, false), statement);
  }
  assert.equal(loadable('CREATE SCHEMA app AUTHORIZATION "Boss"', false), 'CREATE SCHEMA app');
  assert.equal(loadable('CREATE SCHEMA AUTHORIZATION boss', false), 'CREATE SCHEMA boss');
  assert.equal(loadable('DO $$ BEGIN END $$', true), 'DO $$ BEGIN END $$');
});

test('psql commands, COPY data, rolled-back work and down migrations are left out', () => {
  const text = [
    '\\connect shop',
    'CREATE TABLE a ();',
    'COPY a FROM stdin;',
    'DROP TABLE a;',
    '\\.',
    'BEGIN; DROP TABLE a; ROLLBACK;',
    'BEGIN; CREATE TABLE b (); COMMIT;',
    '-- migrate:down',
    'DROP TABLE b;',
  ].join('\n');
  assert.deepEqual(
    statementsIn(text).map(({ start, end }) => text.slice(start, end).replace(/;$/, '')),
    ['CREATE TABLE a ()', 'COPY a FROM stdin', 'CREATE TABLE b ()'],
  );
});
