/** The tables that a plan keeps. PostgreSQL infers their column types from the view's own query. */
import { displayName } from '../../catalog/model.js';
import { routinesOf, type Source, type Stage, type StoreIndex } from '../../plan/model.js';
import { viewTag } from '../../plan/names.js';
import { isLogged } from '../../plan/policy/policy.js';
import { clause, lines, paragraphs } from '../layout.js';
import { stampSql, type Installation } from './objects.js';
import { boundExprSql, querySql } from './query.js';
import { comment, identifier, qualified } from './quote.js';

function indexSql(
  installation: Installation,
  { table, method, parts, columns }: StoreIndex,
  i: number,
): string {
  const outer = new Map(columns.map(({ id, name }) => [id, identifier(name)]));
  const keys = parts.map(
    ({ expr, descending, nulls }) =>
      boundExprSql(expr, { outer }) +
      (descending ? ' DESC' : '') +
      (nulls ? ` NULLS ${nulls.toUpperCase()}` : ''),
  );
  const { name } = installation.name(`index${i + 1}`);
  const own = installation.plan.stages.some(({ store }) => store === table);
  // An index stands in the schema of its table, which may be another view's store.
  const index = own ? name : `vs_${viewTag(installation.plan.view)}_index${i + 1}`;
  return lines(
    `CREATE INDEX ${identifier(index)} ON ${qualified(table)} USING ${method} (${keys.join(', ')});`,
    stampSql(installation, 'INDEX', qualified({ schema: table.schema, name: index })),
  );
}

function pendingSql(installation: Installation, { table, columns, pending }: Source): string {
  const name = qualified(pending.name);
  const items = [
    ...columns.map(identifier),
    `0 AS ${identifier(pending.weight)}`,
    `0::bigint AS ${identifier(pending.batch)}`,
  ];
  return lines(
    comment(`Changes to ${displayName(table)} that are about to be applied.`),
    `CREATE UNLOGGED TABLE ${name} AS`,
    clause('SELECT', items),
    `FROM ${qualified(table)} WITH NO DATA;`,
    `CREATE INDEX ON ${name} (${identifier(pending.batch)});`,
    stampSql(installation, 'TABLE', name),
  );
}

/** A page that is filled up to its fillfactor is pruned at every visit, so a build stays below it. */
const FILLFACTOR = { running: 80, building: 55 };

/** Wraps the statements that fill the stores of these stages. Readers and writers go on meanwhile. */
export function looselyPackedSql(stages: Stage[], fill: string): string {
  const totals = stages.filter(({ kind }) => kind === 'totals');
  const set = (percent: number) =>
    totals.map(({ store }) => `ALTER TABLE ${qualified(store)} SET (fillfactor = ${percent});`);
  return lines(set(FILLFACTOR.building), fill, set(FILLFACTOR.running));
}

function storeSql(installation: Installation, stage: Stage): string {
  const name = qualified(stage.store);
  const names = stage.store.columns.map((column) => column.name);
  // Room on the page lets a total be updated without touching an index.
  const options = stage.kind === 'totals' ? ` WITH (fillfactor = ${FILLFACTOR.running})` : '';
  return lines(
    comment(`Holds ${stage.holds}.`),
    `CREATE TABLE ${name}${options} AS`,
    querySql(stage.contents, { names }),
    'WITH NO DATA;',
    stage.identity.length > 0 &&
      `CREATE UNIQUE INDEX ON ${name} (${stage.identity.map(identifier).join(', ')}) NULLS NOT DISTINCT;`,
    // Without this, a publication of all tables would make every update of the store fail.
    `ALTER TABLE ${name} REPLICA IDENTITY FULL;`,
    stampSql(installation, 'TABLE', name),
  );
}

export function tablesSql(installation: Installation): string {
  const { stages, indexes } = installation.plan;
  const guards = installation.sql('guards');
  return paragraphs(
    stages.flatMap((stage) => [
      storeSql(installation, stage),
      ...stage.sources.map((source) => pendingSql(installation, source)),
    ]),
    lines(indexes.map((index, i) => indexSql(installation, index, i))),
    !isLogged(installation.plan) &&
      stages.flatMap(routinesOf).some(({ locks }) => locks.length) &&
      lines(
        comment('Writers that must not overlap write the same row here. The rows hold no data.'),
        `CREATE UNLOGGED TABLE ${guards} (`,
        '  id integer PRIMARY KEY, holder bigint NOT NULL, since timestamptz NOT NULL',
        ') WITH (fillfactor = 10);',
        stampSql(installation, 'TABLE', guards),
      ),
  );
}
