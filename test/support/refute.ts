/** Looks for counter-examples to a view's properties by evaluating it in PostgreSQL. */
import type pg from 'pg';
import { filter } from '../../analyzers/algebra/build.js';
import type { Relation, ResolvedView } from '../../analyzers/algebra/model.js';
import { mapChildren } from '../../analyzers/algebra/walk.js';
import { querySql } from '../../analyzers/emit/postgres/query.js';
import type { ViewProperties } from '../../analyzers/properties/model.js';
import type { Scenario } from './random-views.js';

/** A claim's kind, its text, and whether it was shown to be wrong. */
export interface Trial {
  kind: string;
  claim: string;
  refuted: boolean;
}

/** Rows as a bag, up to the equality of `numeric` and of the caseless collation. */
const contents = (query: string) =>
  `(SELECT coalesce(string_agg(shown, '' ORDER BY shown), '') FROM (
     SELECT regexp_replace(lower(q::text), '\\.0+\\M', '', 'g') AS shown FROM (${query}) q) r)`;

/** Creates the view `v` with the columns c0, c1, …, and returns its statement. */
export async function createView(client: pg.Client, { schema, query }: Scenario) {
  await client.query(schema);
  const { fields } = await client.query(`SELECT * FROM (${query}) q LIMIT 0`);
  const statement = `CREATE VIEW v (${fields.map((_, i) => `c${i}`)}) AS ${query};`;
  await client.query(statement);
  return statement;
}

/** The view with each table cut down to the rows that are said to matter. */
function withoutIrrelevantRows(relation: Relation, properties: ViewProperties): Relation {
  if (relation.kind !== 'scan')
    return mapChildren(relation, (child) => withoutIrrelevantRows(child, properties));
  const reference = properties.references.find(({ scan }) =>
    relation.columns.some(({ id }) => id === scan.columns[0]?.id),
  );
  return filter(relation, reference?.relevance.conditions.map(({ predicate }) => predicate) ?? []);
}

/** The claims about a single database, each with a test that is true of a counter-example. */
function probesOf(view: ResolvedView, properties: ViewProperties, steady: boolean) {
  const repeats = (rows: string, columns: string[]) =>
    `EXISTS (SELECT FROM ${rows} GROUP BY (${columns}) HAVING count(*) > 1)`;
  const probes = [
    ...properties.notNull.map((c) => ['not-null', c, `EXISTS (SELECT FROM v WHERE ${c} IS NULL)`]),
    ...properties.keys.map((key) => ['key', `${key}`, repeats('v', key)]),
    ...properties.dependencies.map(({ from, to }) => [
      'dependency',
      `${from} → ${to}`,
      repeats(`(SELECT DISTINCT ${[...from, ...to]} FROM v) d`, from),
    ]),
  ];
  if (properties.duplicates.verdict === 'never') {
    probes.push([
      'never-duplicates',
      '',
      repeats(
        'v',
        view.columns.map(({ name }) => name),
      ),
    ]);
  }
  if (steady && properties.references.some(({ relevance }) => relevance.conditions.length)) {
    const cut = querySql(withoutIrrelevantRows(view.relation, properties));
    probes.push(['irrelevant-rows', cut, `${contents('TABLE v')} <> ${contents(cut)}`]);
  }
  return probes as [kind: string, claim: string, test: string][];
}

/** Loads a database, runs the probes, tries each change in turn, and undoes it all. */
const experiment = (rows: string[], changes: string[], probes: string[]) => `
  CREATE FUNCTION contents() RETURNS text LANGUAGE plpgsql
    AS $$ BEGIN RETURN ${contents('TABLE v')}; END $$;
  CREATE FUNCTION experiment(picked int[], OUT before text, OUT after text[], OUT hits bool[])
  LANGUAGE plpgsql AS $$ DECLARE i int; result text; BEGIN
    after := '{}';
    BEGIN
      FOREACH i IN ARRAY picked LOOP
        BEGIN CASE i ${rows.map((sql, i) => `WHEN ${i} THEN ${sql};`).join('\n')} END CASE;
        EXCEPTION WHEN integrity_constraint_violation THEN END;
      END LOOP;
      before := contents();
      hits := ARRAY[${probes}]::bool[];
      ${changes
        .map(
          (sql) => `result := NULL;
            BEGIN ${sql}; IF FOUND THEN result := contents(); RAISE no_data_found; END IF;
            EXCEPTION WHEN integrity_constraint_violation OR no_data_found THEN END;
            after := array_append(after, result);`,
        )
        .join('\n')}
      RAISE no_data_found;
    EXCEPTION WHEN no_data_found THEN END;
  END $$`;

/** Tries every claim in every database. The scenario's tables and view must exist. */
export async function tryClaims(
  client: pg.Client,
  scenario: Scenario,
  view: ResolvedView,
  properties: ViewProperties,
): Promise<Trial[]> {
  const steady = !scenario.query.includes('random()');
  const probes = probesOf(view, properties, steady);
  const claimsOn = ({ table, kind, column }: Scenario['changes'][number]) => {
    const references = properties.references.filter((reference) => reference.table.name === table);
    const cascades = new RegExp(`REFERENCES ${table} [^,]*ON UPDATE (CASCADE|SET)`).test(
      scenario.schema,
    );
    return {
      verdict: references[0]?.selfMaintainable[kind].holds ?? null,
      irrelevant:
        steady &&
        references.length > 0 &&
        !(column === 'id' && cascades) &&
        references.every(({ relevance }) => relevance.irrelevantColumns.includes(column ?? '')),
    };
  };
  const changes = scenario.changes
    .map((change) => ({ ...change, ...claimsOn(change) }))
    .filter(({ verdict, irrelevant }) => verdict !== null || irrelevant);
  await client.query(
    experiment(
      scenario.rows,
      changes.map(({ sql }) => sql),
      probes.map(([, , test]) => test),
    ),
  );
  const { rows } = await client.query<{
    before: string;
    after: (string | null)[];
    hits: boolean[];
  }>('SELECT e.* FROM unnest($1::text[]) picked, experiment(picked::int[]) e', [
    scenario.databases.map((picked) => `{${picked}}`),
  ]);

  const trials = probes.map(([kind, claim], i) => ({
    kind,
    claim,
    refuted: rows.some(({ hits }) => hits[i]),
  }));
  for (const [i, { sql, table, kind, verdict, irrelevant }] of changes.entries()) {
    const applied = rows.filter(({ after }) => after[i] !== null);
    if (irrelevant && applied.length) {
      trials.push({
        kind: 'irrelevant-column',
        claim: sql,
        refuted: applied.some(({ before, after }) => before !== after[i]),
      });
    }
    const starts = new Set(applied.map(({ before }) => before));
    const outcomes = new Set(applied.map(({ before, after }) => `${before}→${after[i]}`));
    const parts = outcomes.size > starts.size;
    if (verdict === true && starts.size < applied.length) {
      trials.push({ kind: `self-maintainable-${kind}`, claim: sql, refuted: parts });
    } else if (verdict === false && parts) {
      trials.push({ kind: 'confirmed-false', claim: `${table} ${kind}`, refuted: false });
    }
  }
  return trials;
}
