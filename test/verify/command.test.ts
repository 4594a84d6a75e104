import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { after, before, describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { needsPostgres, type Postgres, startPostgres } from '../support/postgres.js';

const MAIN = fileURLToPath(new URL('../../server/cli/main.ts', import.meta.url));
const SCHEMA = `CREATE TABLE t (a int, b text); CREATE VIEW v AS SELECT b, sum(a) FROM t GROUP BY b;`;

/** `interruptAt` is the message upon which the command gets a Ctrl-C. */
async function verify(sql: string, args: string[], interruptAt?: RegExp) {
  const child = spawn(process.execPath, ['--import', 'tsx', MAIN, 'verify', '-', ...args]);
  const seen = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (seen.stdout += text));
  child.stderr.on('data', (text) => {
    seen.stderr += text;
    if (interruptAt?.test(String(text))) setTimeout(() => child.kill('SIGINT'), 300);
  });
  child.stdin.end(sql);
  const [status] = await once(child, 'close');
  return { status, ...seen };
}

test('the embedded database has extensions, and an empty view fails the run', async () => {
  const { status, stdout, stderr } = await verify(
    `CREATE EXTENSION citext; CREATE EXTENSION "uuid-ossp";
     CREATE TABLE t (id uuid DEFAULT uuid_generate_v4(), name citext, n int CHECK (n > 0));
     CREATE VIEW v AS SELECT name, count(*) FROM t GROUP BY name;
     CREATE VIEW w AS SELECT id FROM t WHERE n < 0;`,
    ['--steps', '10'],
  );
  assert.match(stderr, /embedded PostgreSQL/);
  assert.match(stdout, /^public\.v: ok/m);
  assert.match(stdout, /^public\.w: NOT VERIFIED, because it stayed empty/m);
  assert.equal(status, 1);
});

describe('verify --db', needsPostgres, () => {
  let server: Postgres;
  let admin;
  before(async () => {
    server = await startPostgres();
    admin = await server.connect();
    await admin.query(
      `CREATE TABLE t AS SELECT 1 AS a; CREATE ROLE maker LOGIN CREATEDB; CREATE ROLE guest LOGIN`,
    );
  });
  after(() => server.stop());
  const urlOf = (user: string) => server.url().replace('postgres@', `${user}@`);
  const cluster = async () => {
    const { rows } = await admin.query(`SELECT
      ARRAY(SELECT datname::text FROM pg_database ORDER BY 1) AS databases,
      ARRAY(SELECT rolname::text FROM pg_roles ORDER BY 1) AS roles,
      ARRAY(SELECT name FROM pg_file_settings ORDER BY 1) AS settings,
      (SELECT count(*) FROM pg_class) AS relations, ARRAY(SELECT a FROM t) AS rows`);
    return rows[0];
  };

  test("leaves the user's server as it was", async () => {
    const untouched = await cluster();
    const { status, stdout, stderr } = await verify(
      `CREATE ROLE reader; CREATE DATABASE shop; ALTER SYSTEM SET work_mem = '5MB';
       \\connect postgres
       DROP TABLE IF EXISTS t; ${SCHEMA} ALTER TABLE t OWNER TO reader; DELETE FROM t;
       DO $$ BEGIN CREATE ROLE writer; END $$;
       CREATE FUNCTION enrol() RETURNS int LANGUAGE sql AS 'CREATE ROLE enrolled; SELECT 1';
       CREATE TABLE enrolment AS SELECT enrol();`,
      ['--db', server.url(), '--steps', '10'],
    );
    assert.equal(status, 0, stdout + stderr);
    assert.match(stderr, /permission denied to create role/);
    assert.deepEqual(await cluster(), untouched);
  });

  test('needs no more than the right to create a database, and prints no password', async () => {
    const allowed = await verify(SCHEMA, ['--db', urlOf('maker:s3cret'), '--steps', '5']);
    assert.equal(allowed.status, 0, allowed.stdout + allowed.stderr);
    const denied = await verify(SCHEMA, ['--db', urlOf('guest:s3cret')]);
    assert.match(denied.stderr, /CREATEDB/);
    const malformed = await verify(SCHEMA, [
      '--db',
      urlOf('guest:s3cret').replace('postgres:', 'sql:'),
    ]);
    assert.match(malformed.stderr, /must look like/);
    assert.deepEqual([denied.status, malformed.status], [2, 2]);
    assert.doesNotMatch(JSON.stringify([allowed, denied, malformed]), /s3cret/);
  });

  test('drops its database on Ctrl-C', async () => {
    const untouched = await cluster();
    const { status } = await verify(
      SCHEMA,
      ['--db', server.url(), '--steps', '1000000'],
      /Verifying/,
    );
    assert.equal(status, 130);
    assert.deepEqual(await cluster(), untouched);
  });
});
