/** The two ways in which a refresh writes the stores: stage by stage from the changes, or all anew. */
import { viewTag } from '../../../plan/names.js';
import type { Source, Stage } from '../../../plan/model.js';
import { redirected } from '../../../plan/policy/reads.js';
import { lines, paragraphs, parenthesised } from '../../layout.js';
import { TRANSITIONS } from '../attach.js';
import {
  BUILTINS_ONLY,
  functionSql,
  ifSql,
  pinnedSettings,
  stampSql,
  type Installation,
} from '../objects.js';
import { querySql } from '../query.js';
import { comment, identifier, qualified, stringLiteral } from '../quote.js';
import { recordStateSql, stateVariables } from '../rebuild.js';
import { ROUTINE_VARIABLES, routineSql } from '../routine.js';
import { plannerSettings, rolesOf, SNAPSHOT_IS_OLD, stashSql } from '../triggers.js';
import { readerSql, REFRESH_BATCH, type Log } from './logs.js';

/** Past this many pending rows, nested loops over them cost more than a new plan. */
const MANY_ROWS = 2000;

const fillingSetting = ({ plan }: Installation) =>
  stringLiteral(`viewsmith.filling_${viewTag(plan.view)}`);

/** While it is on, the stores pass none of their changes on. */
export const setFillingSql = (installation: Installation, value: 'on' | 'off'): string =>
  `PERFORM set_config(${fillingSetting(installation)}, '${value}', true);`;

export const advanceLogsSql = (installation: Installation, logs: Log[]): string[] =>
  logs.map((log) => `PERFORM ${log.sql('advance')}(${readerSql(installation)}, vs_snapshot);`);

function passOnSql(installation: Installation, stage: Stage, source: Source): string {
  const roles = rolesOf(installation, stage, source);
  const store = qualified(source.table);
  return lines(
    comment(`Passes the changes to ${source.table.name} on to ${stage.store.name}.`),
    functionSql(installation, {
      name: installation.sql(roles.after),
      returns: 'trigger',
      attributes: [BUILTINS_ONLY],
      variables: [`vs_number bigint := ${REFRESH_BATCH};`],
      body: lines(
        ifSql(`current_setting(${fillingSetting(installation)}, true) = 'on'`, 'RETURN NULL;'),
        stashSql(source, 'statement'),
        'RETURN NULL;',
      ),
    }),
    Object.entries(TRANSITIONS).flatMap(([operation, tables]) => {
      const name = `vs_${viewTag(installation.plan.view)}_${roles.number}_${operation}`;
      return [
        `CREATE TRIGGER ${name} AFTER ${operation.toUpperCase()} ON ${store}`,
        `  REFERENCING ${tables} FOR EACH STATEMENT EXECUTE FUNCTION ${installation.sql(roles.after)}();`,
        `ALTER TABLE ${store} ENABLE ALWAYS TRIGGER ${name};`,
        stampSql(installation, 'TRIGGER', `${name} ON ${store}`),
      ];
    }),
  );
}

export const applyOf = (installation: Installation, stage: Stage): string =>
  installation.sql(`apply${installation.plan.stages.indexOf(stage) + 1}`);

/** One refresh runs at a time, so the routine needs none of its locks. */
function applySql(installation: Installation, stage: Stage): string {
  const pending = stage.sources.map(({ pending }) => ({
    table: qualified(pending.name),
    rows: `${qualified(pending.name)} WHERE ${identifier(pending.batch)} = $1`,
  }));
  const settings = plannerSettings([stage.together]);
  const switches = settings.flatMap((setting) => /enable_\w+/.exec(setting) ?? []);
  return lines(
    comment(
      `Applies the pending changes to ${stage.store.name}. True if it had to read a group again.`,
    ),
    functionSql(installation, {
      name: applyOf(installation, stage),
      parameters: 'bigint',
      returns: 'boolean',
      attributes: [
        ...pinnedSettings(installation.plan),
        ...settings,
        'SET plan_cache_mode = force_generic_plan',
      ],
      variables: [
        ...ROUTINE_VARIABLES,
        `vs_pending bigint := ${['0', ...pending.map(({ rows }) => `(SELECT count(*) FROM ${rows})`)].join('\n  + ')};`,
      ],
      body: paragraphs(
        ifSql('vs_pending = 0', 'RETURN false;'),
        ifSql(
          `vs_pending > ${MANY_ROWS}`,
          lines(
            comment('The cached plan is for few rows.'),
            pending.map(({ table }) => `ANALYZE (SKIP_LOCKED) ${table};`),
            switches.map((name) => `SET LOCAL ${name} = on;`),
            'SET LOCAL plan_cache_mode = force_custom_plan;',
          ),
        ),
        routineSql(installation.name('guards'), stage, { ...stage.together, locks: [] }),
        lines(
          pending.map(({ rows }) => `DELETE FROM ${rows};`),
          'RETURN vs_doubtful IS NOT NULL;',
        ),
      ),
    }),
  );
}

/** One statement has one snapshot at any isolation level, so no writer needs to be kept out. */
function fillAllSql({ plan: { stages } }: Installation): string {
  const filled = (i: number) => ({ schema: '', name: `vs_filled${i + 1}` });
  const parts = stages.map(({ store, contents }, i) => {
    const rows = redirected(contents, (table) => {
      const position = stages.findIndex((stage) => stage.store === table);
      return position < 0 ? undefined : filled(position);
    });
    const isRead = stages.some(({ sources }) => sources.some(({ table }) => table === store));
    const insert = lines(
      `INSERT INTO ${qualified(store)}`,
      parenthesised(querySql(rows)),
      isRead && 'RETURNING *',
    );
    return `${filled(i).name} AS ${parenthesised(insert)}`;
  });
  return lines(
    stages.map(({ store }) => `DELETE FROM ${qualified(store)} WHERE true;`),
    parts.length > 0 && `WITH ${parts.join(', ')}`,
    'SELECT pg_current_snapshot() INTO vs_snapshot;',
  );
}

function refillSql(installation: Installation, logs: Log[]): string {
  const { plan, sql } = installation;
  const attachIf = (test: string) =>
    logs.length > 0 && ifSql(test, lines(logs.map((log) => `PERFORM ${log.sql('attach')}();`)));
  return lines(
    comment('Recomputes the stores. Neither readers nor writers wait for it.'),
    functionSql(installation, {
      name: sql('refill'),
      returns: 'void',
      attributes: [...pinnedSettings(plan), 'SET enable_seqscan = on'],
      variables: [...stateVariables(installation), 'vs_snapshot pg_snapshot;'],
      body: paragraphs(
        recordStateSql(installation),
        attachIf(`NOT ${SNAPSHOT_IS_OLD}`),
        logs.length > 0 &&
          lines(
            comment('A row that is there before its transaction has ended came from a dump.'),
            logs.map(
              (log) =>
                `DELETE FROM ${log.sql()} WHERE vs_xid <> pg_current_xact_id()\n  AND NOT pg_visible_in_snapshot(vs_xid, (SELECT pg_current_snapshot()));`,
            ),
          ),
        lines(
          setFillingSql(installation, 'on'),
          fillAllSql(installation),
          setFillingSql(installation, 'off'),
          advanceLogsSql(installation, logs),
          plan.stages.map(({ store }) => `ANALYZE (SKIP_LOCKED) ${qualified(store)};`),
        ),
        lines(
          comment(
            'An old snapshot may predate writes that a new trigger missed: its mark stays pending.',
          ),
          attachIf(SNAPSHOT_IS_OLD),
        ),
      ),
    }),
  );
}

export function stagesSql(installation: Installation, logs: Log[]): string {
  const { stages } = installation.plan;
  const isStore = ({ table }: Source) => stages.some(({ store }) => store === table);
  return paragraphs(
    stages.flatMap((stage) => [
      ...stage.sources.filter(isStore).map((source) => passOnSql(installation, stage, source)),
      applySql(installation, stage),
    ]),
    refillSql(installation, logs),
  );
}
