/**
 * The trigger functions of a stage. One statement can change several of its tables, and PostgreSQL
 * reports each only after all have changed. So a BEFORE trigger counts the open statements in a
 * transaction-local setting, a dot for each. An AFTER trigger that finds itself alone applies its
 * change at once. Any other leaves it pending, and the last one applies all of them together.
 */
import { displayName } from '../../catalog/model.js';
import {
  NEW_ROWS,
  OLD_ROWS,
  OPERATIONS,
  type Routine,
  type Source,
  type Stage,
} from '../../plan/model.js';
import { viewTag } from '../../plan/names.js';
import { indent, lines, paragraphs } from '../layout.js';
import { staleSql } from './health.js';
import { attemptSql, functionSql, ifSql, pinnedSettings, type Installation } from './objects.js';
import { comment, identifier, qualified, stringLiteral } from './quote.js';
import { ROUTINE_VARIABLES, routineSql } from './routine.js';
import { hasFamily } from './survey.js';

/** Whether the transaction keeps one snapshot for all its statements. */
export const SNAPSHOT_IS_OLD = "current_setting('transaction_isolation') NOT LIKE 'read %'";

export const openSetting = ({ plan }: Installation, stage: Stage): string =>
  stringLiteral(`viewsmith.open_${viewTag(plan.view)}_${plan.stages.indexOf(stage) + 1}`);

/** The roles of a stage's functions, for `Installation.sql`. */
export function rolesOf({ plan }: Installation, stage: Stage, source: Source) {
  const [i, j] = [plan.stages.indexOf(stage) + 1, stage.sources.indexOf(source) + 1];
  return {
    before: `before${i}`,
    after: `after${i}_${j}`,
    row: `row${i}_${j}`,
    apply: `apply${i}`,
    number: `${i}`.padStart(3, '0') + `_${j}`,
  };
}

/**
 * A cached plan outlives the sizes that it was made for. Where indexes serve every look-up, nested
 * loops over them are right for any size.
 */
export const plannerSettings = (routines: Routine[]): string[] => [
  'SET enable_seqscan = off',
  ...(routines.every(
    ({ lookups, work }) => work !== 'everything' && lookups.every(({ served }) => served),
  )
    ? ['SET enable_hashjoin = off', 'SET enable_mergejoin = off']
    : []),
  'SET jit = off',
];

/** The errors that an expression of the view can raise, as opposed to those of the server. */
export const EXPRESSION_ERRORS = [
  'data_exception OR cardinality_violation OR integrity_constraint_violation',
  'OR plpgsql_error OR sql_routine_exception OR external_routine_exception',
  'OR program_limit_exceeded OR feature_not_supported OR indeterminate_collation',
].join('\n  ');

function guarded(installation: Installation, stage: Stage, body: string): string {
  if (!stage.fallible) return body;
  return attemptSql(body, [
    EXPRESSION_ERRORS,
    lines(
      comment('The write would have succeeded without this trigger, so it must succeed.'),
      staleSql(installation, "'an expression of the view failed: ' || SQLERRM"),
    ),
  ]);
}

/** Adds the changed rows to the source's pending ones, in the batch `vs_number`. */
export function stashSql({ columns, pending }: Source, each: 'statement' | 'row'): string {
  const side = (name: string, weight: number) => {
    const [alias, from] =
      each === 'row'
        ? [name === OLD_ROWS ? 'OLD' : 'NEW', '']
        : ['changed', ` FROM ${name} AS changed`];
    return `SELECT ${[...columns.map((c) => `${alias}.${identifier(c)}`), weight, 'vs_number'].join(', ')}${from}`;
  };
  const branches = OPERATIONS.map((operation) => {
    const sides = [
      operation !== 'insert' && side(OLD_ROWS, -1),
      operation !== 'delete' && side(NEW_ROWS, 1),
    ];
    return lines(
      `INSERT INTO ${qualified(pending.name)}`,
      `${sides.filter(Boolean).join('\nUNION ALL\n')};`,
    );
  });
  return byOperation(branches);
}

const byOperation = ([insert, remove, update]: string[]): string =>
  lines(
    "IF TG_OP = 'INSERT' THEN",
    indent(insert!),
    "ELSIF TG_OP = 'DELETE' THEN",
    indent(remove!),
    'ELSE',
    indent(update!),
    'END IF;',
  );

/** The setting is the batch number, if changes are pending, and then the dots. */
const BATCH_NUMBER = lines(
  'vs_number := coalesce(',
  "  nullif(rtrim(vs_open, '.'), '')::bigint,",
  '  (extract(epoch FROM clock_timestamp()) * 1e6)::bigint',
  ');',
);
const REMEMBER_BATCH = "vs_open := vs_number || ltrim(vs_open, '0123456789');";

function afterSql(installation: Installation, stage: Stage, source: Source): string {
  const setting = openSetting(installation, stage);
  const roles = rolesOf(installation, stage, source);
  const routines =
    source.capture === 'statement' ? OPERATIONS.map((op) => source.routines[op]) : [];
  const guards = installation.name('guards');
  const alone =
    routines.length > 0 &&
    lines(
      `vs_open := set_config(${setting}, '', true);`,
      guarded(
        installation,
        stage,
        byOperation(routines.map((routine) => routineSql(guards, stage, routine))),
      ),
      'RETURN NULL;',
    );
  const body = paragraphs(
    ifSql(SNAPSHOT_IS_OLD, `PERFORM ${installation.sql('check_snapshot')}();`),
    hasFamily(source.table) && `PERFORM ${installation.sql('check_family')}();`,
    alone && ifSql("vs_open = '.'", alone),
    alone &&
      lines(
        comment('Another change of this statement is open or pending, so this one waits too.'),
        BATCH_NUMBER,
        stashSql(source, 'statement'),
        ifSql('FOUND', REMEMBER_BATCH),
      ),
    lines(
      "vs_open := regexp_replace(vs_open, '[.]$', '');",
      `PERFORM set_config(${setting}, CASE WHEN vs_open LIKE '%.' THEN vs_open ELSE '' END, true);`,
      ifSql("vs_open ~ '[0-9]$'", `PERFORM ${installation.sql(roles.apply)}(vs_open::bigint);`),
      'RETURN NULL;',
    ),
  );
  return lines(
    comment(`Follows a statement on ${displayName(source.table)}.`),
    functionSql(installation, {
      name: installation.sql(roles.after),
      returns: 'trigger',
      attributes: [
        'SECURITY DEFINER',
        ...pinnedSettings(installation.plan),
        ...plannerSettings(routines),
      ],
      variables: [
        `vs_open text := coalesce(current_setting(${setting}, true), '');`,
        'vs_number bigint;',
        ...ROUTINE_VARIABLES,
      ],
      body,
    }),
  );
}

function rowSql(installation: Installation, stage: Stage, source: Source): string {
  const setting = openSetting(installation, stage);
  return lines(
    comment(
      `Notes a changed row of ${displayName(source.table)}, whichever table the statement names.`,
    ),
    functionSql(installation, {
      name: installation.sql(rolesOf(installation, stage, source).row),
      returns: 'trigger',
      attributes: ['SECURITY DEFINER', ...pinnedSettings(installation.plan)],
      variables: [
        `vs_open text := coalesce(current_setting(${setting}, true), '');`,
        'vs_number bigint;',
      ],
      body: lines(
        ifSql(
          "vs_open NOT LIKE '%.'",
          lines(
            staleSql(installation, "'a statement named a table that has no trigger'"),
            'RETURN NULL;',
          ),
        ),
        BATCH_NUMBER,
        stashSql(source, 'row'),
        REMEMBER_BATCH,
        `PERFORM set_config(${setting}, vs_open, true);`,
        'RETURN NULL;',
      ),
    }),
  );
}

export function stageFunctionsSql(installation: Installation, stage: Stage): string {
  const setting = openSetting(installation, stage);
  const roles = rolesOf(installation, stage, stage.sources[0]!);
  const clear = stage.sources.map(
    ({ pending }) =>
      `DELETE FROM ${qualified(pending.name)} WHERE ${identifier(pending.batch)} = $1;`,
  );
  return paragraphs(
    lines(
      comment(`Counts a statement on a table that ${stage.store.name} depends on as open.`),
      functionSql(installation, {
        name: installation.sql(roles.before),
        returns: 'trigger',
        attributes: [],
        variables: ['vs_open pg_catalog.text;'],
        body: lines(
          `vs_open := pg_catalog.set_config(${setting},`,
          `  pg_catalog.concat(pg_catalog.current_setting(${setting}, true), '.'), true);`,
          'RETURN NULL;',
        ),
      }),
    ),
    lines(
      comment(`Applies the pending changes of one statement to ${stage.store.name}, all at once.`),
      functionSql(installation, {
        name: installation.sql(roles.apply),
        parameters: 'bigint',
        returns: 'void',
        attributes: [
          ...pinnedSettings(installation.plan),
          ...plannerSettings([stage.together]),
          'SET plan_cache_mode = force_generic_plan',
        ],
        variables: ROUTINE_VARIABLES,
        body: paragraphs(
          guarded(
            installation,
            stage,
            routineSql(installation.name('guards'), stage, stage.together),
          ),
          lines(clear),
        ),
      }),
    ),
    stage.sources.flatMap((source) => [
      afterSql(installation, stage, source),
      ...(source.capture === 'row' ? [rowSql(installation, stage, source)] : []),
    ]),
  );
}
