import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  reliableForeignKeys,
  reliableKeys,
  reliableUniques,
} from '../../analyzers/catalog/constraints.js';
import { bindingOf, findType, isDeterministic } from '../../analyzers/catalog/lookup.js';
import { displayName } from '../../analyzers/catalog/model.js';
import { catalogOf } from '../support/catalog.js';
import { sharedFile } from '../support/shared.js';

async function fold(sql) {
  const { catalog, problems } = await catalogOf(sql);
  const relations = [...catalog.relations.values()];
  const get = (name) => relations.find((relation) => relation.name === name);
  return {
    catalog,
    get,
    names: relations.map(displayName),
    codes: problems.map(({ code }) => code),
    keys: (name, only = false) => reliableKeys(catalog, get(name), only),
    foreignKeys: (name, only = false) =>
      reliableForeignKeys(catalog, get(name), only).map(
        (key) => `${key.columns} ${key.references.name} ${key.referencedColumns}`,
      ),
  };
}

for (const [file, views] of [
  ['sakila/postgres-schema', 7],
  ['pagila/schema', 8],
  ['adventureworks/schema', 89],
]) {
  test(`${file} reads with no problem`, async (t) => {
    const path = sharedFile(t, `corpus/${file}.sql`);
    if (!path) return;
    const { catalog, codes } = await fold(readFileSync(path, 'utf8'));
    assert.deepEqual(codes, []);
    assert.equal(
      [...catalog.relations.values()].filter(({ kind }) => kind === 'view').length,
      views,
    );
  });
}

test('only a key that holds after every statement is relied on', async () => {
  const { catalog, get, keys } = await fold(`
    CREATE TABLE t (a int NOT NULL UNIQUE, b int UNIQUE, c int UNIQUE NULLS NOT DISTINCT,
      d int NOT NULL UNIQUE DEFERRABLE, e text NOT NULL, f int, id int PRIMARY KEY, r int4range NOT NULL,
      UNIQUE (id, r WITHOUT OVERLAPS), EXCLUDE (e WITH =), UNIQUE (f));
    ALTER TABLE t ADD NOT NULL f NOT VALID;
    CREATE UNIQUE INDEX ON t (e) WHERE a > 0;
    CREATE UNIQUE INDEX ON t (lower(e));
    CREATE UNIQUE INDEX ON t (e COLLATE "C");`);
  assert.deepEqual(keys('t'), [['id'], ['a'], ['c']]);
  assert.deepEqual(reliableUniques(catalog, get('t'), false), [['id'], ['a'], ['b'], ['c'], ['f']]);
});

test("an inheritance parent's constraints hold only under ONLY; a partitioned table's hold for all", async () => {
  const tables = `
    CREATE TABLE r (id int PRIMARY KEY);
    CREATE TABLE parent (id int PRIMARY KEY REFERENCES r);
    CREATE TABLE child () INHERITS (parent);
    CREATE TABLE whole (id int NOT NULL REFERENCES r) PARTITION BY LIST (id);
    CREATE TABLE part PARTITION OF whole DEFAULT;
    ALTER TABLE ONLY whole ADD PRIMARY KEY (id);`;
  const { keys, foreignKeys } = await fold(tables);
  assert.deepEqual(
    [keys('parent'), keys('parent', true), keys('child'), keys('whole')],
    [[], [['id']], [], []],
  );
  assert.deepEqual(
    [foreignKeys('parent'), foreignKeys('parent', true), foreignKeys('whole'), foreignKeys('part')],
    [[], ['id r id'], ['id r id'], ['id r id']],
  );
  assert.deepEqual(
    (await fold(`${tables} ALTER TABLE ONLY part ADD PRIMARY KEY (id);`)).keys('whole'),
    [['id']],
  );
});

test('a constraint that is not enforced is not relied on', async () => {
  const tables = 'CREATE TABLE r (id int PRIMARY KEY); CREATE TABLE t (a int);';
  for (const rest of [
    'ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES r NOT VALID',
    'ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES r DEFERRABLE',
    'ALTER TABLE t ADD b int REFERENCES r NOT ENFORCED',
    'ALTER TABLE t ADD b int REFERENCES r; ALTER TABLE t ALTER CONSTRAINT t_b_fkey NOT ENFORCED',
    'ALTER TABLE t ADD b int REFERENCES r; ALTER TABLE r DISABLE TRIGGER ALL',
  ]) {
    const { foreignKeys, get } = await fold(tables + rest);
    assert.deepEqual([get('t').foreignKeys.length, foreignKeys('t')], [1, []], rest);
  }
  const { get } = await fold('CREATE FOREIGN TABLE f (a int NOT NULL CHECK (a > 0)) SERVER s');
  assert.deepEqual([get('f').columns[0].notNull, get('f').checks[0].valid], [false, false]);
});

test('a view keeps its tables and columns, and its star does not grow', async () => {
  const { catalog, get } = await fold(`
    CREATE TABLE t (a int, b int); CREATE VIEW v AS SELECT * FROM t;
    ALTER TABLE t RENAME TO old; ALTER TABLE old RENAME a TO z; ALTER TABLE old ADD a text;
    CREATE TABLE t (c int);`);
  const { relation, columns } = bindingOf(catalog, get('v'), get('v').query.from[0].name);
  assert.equal(relation, get('old'));
  assert.deepEqual(columns, [
    { then: 'a', now: 'z' },
    { then: 'b', now: 'b' },
  ]);
});

test('a view follows a function and a type that are renamed', async () => {
  const { get } = await fold(`
    CREATE DOMAIN d AS int; CREATE FUNCTION f(int) RETURNS int RETURN 1;
    CREATE VIEW v AS SELECT f(1)::d;
    ALTER FUNCTION f RENAME TO g; ALTER DOMAIN d SET SCHEMA s;`);
  const [{ name, expression }] = get('v').query.items;
  assert.deepEqual([name, expression.args[0].name.name, expression.to.schema], ['f', 'g', 's']);
});

test('files may come in any order, and each starts with the default search path', async () => {
  const files = [
    'CREATE VIEW v AS SELECT * FROM s.t; CREATE TABLE copy (LIKE s.t); ALTER TABLE copy ADD x int;',
    'SET search_path = s; ALTER TABLE t ADD PRIMARY KEY (id); CREATE UNIQUE INDEX ON t (m);',
    'CREATE TABLE r (t int REFERENCES s.t);',
    'CREATE TABLE s.t (id int, m mood NOT NULL);',
    "CREATE TYPE mood AS ENUM ('a');",
  ];
  for (const order of [files, files.toReversed()]) {
    const { catalog, get, keys, foreignKeys, codes, names } = await fold(order);
    assert.deepEqual(codes, []);
    assert.deepEqual(names.sort(), ['public.copy', 'public.r', 'public.v', 's.t']);
    assert.deepEqual([keys('t'), foreignKeys('r')], [[['id'], ['m']], ['t t id']]);
    assert.deepEqual(
      get('copy').columns.map(({ name }) => name),
      ['id', 'm', 'x'],
    );
    assert.equal(bindingOf(catalog, get('v'), get('v').query.from[0].name).relation, get('t'));
    assert.equal(findType(catalog, get('t').columns[1].type, []).kind, 'enum');
  }
});

test('a dump that cleans up first, or that makes a view by a rule, folds to its result', async () => {
  const { keys, get, codes } = await fold(`
    ALTER TABLE ONLY t DROP CONSTRAINT t_pkey; DROP TABLE t;
    CREATE TABLE t (id int PRIMARY KEY); CREATE TABLE v (id int);
    CREATE RULE "_RETURN" AS ON SELECT TO v DO INSTEAD SELECT id FROM t;`);
  assert.deepEqual([keys('t'), get('v').kind, codes], [[['id']], 'view', []]);
});

test('what is missing or defined twice is reported, and the rest is kept', async () => {
  const { codes, get, names } = await fold(`
    CREATE TABLE t (a int REFERENCES gone, UNIQUE (nope)); CREATE TABLE t (b int);
    CREATE TABLE c (x int) INHERITS (lost); CREATE INDEX ON absent (a);
    CREATE TEMP TABLE scratch (a int); CREATE VIEW over AS TABLE scratch;`);
  assert.deepEqual(codes.sort(), [
    'duplicate-definition',
    'unknown-column',
    ...Array(3).fill('unknown-table'),
  ]);
  assert.deepEqual(
    [names, get('c').incomplete, get('t').foreignKeys],
    [['public.t', 'public.c'], true, []],
  );
});

test('a DO block adds a key only where that is certain', async () => {
  const add = 'ALTER TABLE t ADD CONSTRAINT k UNIQUE (a);';
  const absent = (name) => `NOT EXISTS (SELECT 1 FROM pg_constraint WHERE conname = '${name}')`;
  for (const [body, isCertain] of [
    [`BEGIN ${add} END`, true],
    [`DECLARE n int := 1; BEGIN RAISE NOTICE 'x'; ${add} END`, true],
    [`BEGIN ${add} EXCEPTION WHEN duplicate_object OR duplicate_table THEN NULL; END`, true],
    [`BEGIN IF ${absent('k')} THEN ${add} END IF; END`, true],
    [`BEGIN ${add} EXCEPTION WHEN others THEN NULL; END`, false],
    [`BEGIN CREATE TABLE t (); ${add} EXCEPTION WHEN duplicate_table THEN NULL; END`, false],
    [`BEGIN IF ${absent('other')} THEN ${add} END IF; END`, false],
    [`BEGIN IF ${absent('k')} AND f() THEN ${add} END IF; END`, false],
    [`BEGIN IF ${absent('k')} THEN NULL; ELSE ${add} END IF; END`, false],
    [`BEGIN IF f() THEN RETURN; END IF; ${add} END`, false],
    [`BEGIN FOR r IN SELECT 1 LOOP ${add} END LOOP; END`, false],
    [`BEGIN CASE WHEN f() THEN ${add} END CASE; END`, false],
  ]) {
    const { keys } = await fold(`CREATE TABLE t (a int NOT NULL); DO $$ ${body} $$`);
    assert.deepEqual(keys('t'), isCertain ? [['a']] : [], body);
  }
});

test('a key that may have been dropped is no longer relied on', async () => {
  const block = (body) => `DO $$ BEGIN ${body}; END $$`;
  for (const [code, sparesOthers] of [
    [block('IF f() THEN ALTER TABLE t DROP CONSTRAINT t_a_key; END IF'), true],
    [block('IF f() THEN ALTER TABLE t ALTER a DROP NOT NULL; END IF'), true],
    [block('IF f() THEN ALTER TABLE t DROP a; END IF'), true],
    [block("EXECUTE 'ALTER TABLE public.t DROP CONSTRAINT ' || name"), true],
    [block("q := format('ALTER TABLE t DROP CONSTRAINT %I', name); EXECUTE q"), true],
    [block("EXECUTE format('ALTER TABLE %I DROP CONSTRAINT %I', r.t, r.c)"), false],
    [block("EXECUTE 'ALTER TABLE ' || t || ' DROP CONSTRAINT x'"), false],
    ["SELECT format('ALTER TABLE t DROP CONSTRAINT %I', conname) FROM pg_constraint \\gexec", true],
    ['\n\\if :old\nALTER TABLE t DROP CONSTRAINT t_a_key;\n\\endif', true],
    ['ALTER TABLE t DROP CONSTRAINT t_a_key1', true],
  ]) {
    const { keys } = await fold(
      `CREATE TABLE t (a int NOT NULL UNIQUE); CREATE TABLE u (a int PRIMARY KEY); ${code}`,
    );
    assert.deepEqual([keys('t'), keys('u')], [[], sparesOthers ? [['a']] : []], code);
  }
  const either = block(
    'IF f() THEN CREATE TABLE t (a int PRIMARY KEY); ELSE CREATE TABLE t (a int); END IF',
  );
  assert.deepEqual((await fold(either)).keys('t'), []);
});

test('a function that may read a table is known to, whatever it claims', async () => {
  const bodies = {
    pure: "SELECT extract(year FROM now()) IS DISTINCT FROM 1 FROM unnest('{1}'::int[]) x",
    direct: 'SELECT max(a) FROM t',
    listed: 'SELECT 1 FROM generate_series(1, 2) g, t',
    joined: 'SELECT 1 FROM (SELECT 1) x JOIN s.t ON true',
    indirect: 'SELECT direct()',
    unseen: 'SELECT elsewhere.f()',
  };
  const create = ([name, body]) =>
    `CREATE FUNCTION ${name}() RETURNS int IMMUTABLE LANGUAGE sql AS $$ ${body} $$;`;
  const { catalog } = await fold(Object.entries(bodies).map(create).join('\n'));
  assert.deepEqual(
    catalog.routines.filter((one) => !one.mayReadTables).map(({ name }) => name),
    ['pure'],
  );
  assert.ok(catalog.routines[0].otherCalls.includes('now'));
});

test('routines, types, collations, operators and extensions are kept', async () => {
  const { catalog } = await fold(`
    CREATE FUNCTION step(text, n int DEFAULT 1, OUT r text) IMMUTABLE LANGUAGE sql AS 'SELECT $1';
    CREATE OR REPLACE FUNCTION step(text, n int DEFAULT 1, OUT r text) STRICT LANGUAGE sql AS 'SELECT $1';
    ALTER FUNCTION step(text, integer) STABLE;
    CREATE AGGREGATE total(int) (sfunc = step, stype = text);
    CREATE OPERATOR === (leftarg = text, rightarg = int, function = step);
    CREATE COLLATION loose (provider = icu, locale = 'und', deterministic = false);
    CREATE COLLATION twin FROM loose;
    CREATE EXTENSION citext SCHEMA ext;
    CREATE TYPE e AS ENUM ('a', 'c'); ALTER TYPE e ADD VALUE 'b' BEFORE 'c'; ALTER TYPE e RENAME VALUE 'a' TO 'z';
    CREATE DOMAIN d AS int NOT NULL CHECK (VALUE > 0) CHECK (VALUE > 1); ALTER DOMAIN d DROP CONSTRAINT d_check1;
    CREATE DOMAIN text AS int;`);
  assert.deepEqual(
    catalog.routines.map((one) => [
      one.kind,
      one.volatility,
      one.strict,
      one.required,
      one.returns.name,
    ]),
    [
      ['function', 'stable', true, 1, 'text'],
      ['aggregate', 'stable', false, 1, 'text'],
    ],
  );
  assert.deepEqual(catalog.operators[0].function, { schema: 'public', name: 'step' });
  assert.deepEqual(
    ['twin', 'C', 'unheard'].map((name) => isDeterministic(catalog, name)),
    [false, true, undefined],
  );
  assert.deepEqual(catalog.extensions, [{ schema: 'ext', name: 'citext' }]);
  const [labelled, domain] = catalog.types;
  assert.deepEqual(
    [labelled.labels, domain.notNull, domain.checks.length],
    [['z', 'b', 'c'], true, 1],
  );
  assert.equal(findType(catalog, { name: 'text' }, ['public']), undefined);
});
