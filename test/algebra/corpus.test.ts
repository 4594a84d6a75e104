/** Every view of the public schemas resolves, to the columns and types that PostgreSQL gives it. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { it } from 'node:test';
import { PGlite } from '@electric-sql/pglite';
import { tablefunc } from '@electric-sql/pglite/contrib/tablefunc';
import { uuid_ossp } from '@electric-sql/pglite/contrib/uuid_ossp';
import { joinCoresOf } from '../../analyzers/algebra/hypergraph.js';
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { simplify } from '../../analyzers/algebra/simplify.js';
import { querySql } from '../../analyzers/emit/postgres/query.js';
import { nextPiece } from '../../analyzers/syntax/split.js';
import { catalogOf } from '../support/catalog.js';
import { sharedFile } from '../support/shared.js';
import { checkColumns } from './server.js';

const SCHEMAS = ['sakila/postgres-schema.sql', 'pagila/schema.sql', 'adventureworks/schema.sql'];

const NEEDED = /^(set|alter table|create (?!index|unique|trigger|rule))/;

/** The embedded database is new enough for every schema. What it lacks, no view needs. */
async function load(db: PGlite, sql: string) {
  await db.exec('DROP SCHEMA public CASCADE; CREATE SCHEMA public; RESET ALL');
  for (let piece = nextPiece(sql, 0); piece.kind !== 'end'; piece = nextPiece(sql, piece.next)) {
    if (piece.kind === 'statement' && NEEDED.test(piece.head)) {
      await db.exec(sql.slice(piece.start, piece.end)).catch(() => undefined);
    }
  }
}

it('resolves the corpus', async (t) => {
  const paths = SCHEMAS.map((schema) => sharedFile(t, `corpus/${schema}`));
  if (paths.includes(undefined)) return;
  const db = await PGlite.create({ extensions: { tablefunc, uuid_ossp } });
  t.after(() => db.close());
  for (const path of paths) {
    const sql = readFileSync(path, 'utf8');
    const { catalog } = await catalogOf(sql);
    await load(db, sql);
    const views = [...catalog.relations.values()].filter((relation) => relation.kind === 'view');
    assert.ok(views.length >= 7);
    for (const view of views) {
      await t.test(`${view.schema}.${view.name}`, async () => {
        const resolved = resolveView(catalog, view);
        assert.deepEqual([...resolved.problems, ...resolved.obstacles], []);
        assert.equal(await checkColumns(db, resolved), 0);
        assert.ok(joinCoresOf(catalog, resolved)[0].atoms.length);
        const { fields } = await db.query(querySql(simplify(resolved.relation)));
        assert.equal(fields.length, resolved.columns.length);
      });
    }
  }
});
