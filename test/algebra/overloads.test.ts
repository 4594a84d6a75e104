/** Operators, functions and common types resolve as they do on a real server, for every pair of types. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { isUnknown } from '../../analyzers/algebra/types.js';
import { catalogOf } from '../support/catalog.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';

const TYPES = `int2 int4 int8 numeric float4 float8 money text varchar bpchar name bool date time
  timestamp timestamptz interval jsonb bytea inet int4range text[] int4[] citext`.split(/\s+/);
const COLUMNS = TYPES.map((type, i) => `c${i}`);
const OPERANDS = [...COLUMNS, 'NULL'];
const SCHEMA = `CREATE EXTENSION citext; CREATE TABLE t (${TYPES.map((type, i) => `c${i} ${type}`)});`;

const UNARY =
  `abs round ceil sqrt length lower sum avg min max array_agg stddev bit_or to_json unnest
  date text int4 md5 sign reverse`.split(/\s+/);
const BINARY = [
  ...'+ - * / % ^ || = < @> -> ~~'.split(' ').map((operator) => `$1 ${operator} $2`),
  ...'coalesce nullif mod power round date_trunc generate_series array_append to_char age substr'
    .split(' ')
    .map((name) => `${name}($1, $2)`),
  'CASE WHEN true THEN $1 ELSE $2 END',
];

const TYPE_OF = `
  CREATE FUNCTION type_of(expression text) RETURNS text LANGUAGE plpgsql AS $$
  DECLARE found oid;
  BEGIN
    EXECUTE format('SELECT pg_typeof((SELECT %s FROM t LIMIT 1))::oid', expression) INTO found;
    RETURN coalesce((SELECT typname || '[]' FROM pg_type WHERE typarray = found),
      (SELECT typname FROM pg_type WHERE oid = found));
  EXCEPTION WHEN syntax_error_or_access_rule_violation THEN RETURN NULL;
  END $$`;

it('infers the type that PostgreSQL does', needsPostgres, async (t) => {
  const server = await startPostgres();
  t.after(() => server.stop());
  const client = await server.connect();
  await client.query(SCHEMA + TYPE_OF);
  const expressions = OPERANDS.flatMap((a) => [
    ...UNARY.map((name) => `${name}(${a})`),
    ...OPERANDS.flatMap((b) => BINARY.map((form) => form.replace('$1', a).replace('$2', b))),
  ]);
  const { rows } = await client.query(
    'SELECT * FROM (SELECT e, type_of(e) AS type FROM unnest($1::text[]) e OFFSET 0) q WHERE type IS NOT NULL',
    [expressions],
  );
  assert.ok(rows.length > 1000);
  const { catalog } = await catalogOf(
    SCHEMA + rows.map(({ e }, i) => `CREATE VIEW v${i} AS SELECT ${e} FROM t;`).join('\n'),
  );
  const views = [...catalog.relations.values()].filter((relation) => relation.kind === 'view');
  const differing = views.flatMap((view, i) => {
    const { type } = resolveView(catalog, view).columns[0];
    const inferred = isUnknown(type) ? 'unknown' : type.name + (type.dimensions ? '[]' : '');
    const named = rows[i].e.replace(/\bc(\d+)/g, (_, n) => TYPES[n]);
    return inferred === rows[i].type ? [] : `${named} is ${rows[i].type}, not ${inferred}`;
  });
  assert.deepEqual(differing, []);
  t.diagnostic(`${rows.length} expressions`);
});
