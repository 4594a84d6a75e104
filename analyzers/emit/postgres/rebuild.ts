/** Recomputing everything: on request, after TRUNCATE, and when partitions change. */
import { displayName, type Table } from '../../catalog/model.js';
import type { Plan } from '../../plan/model.js';
import { viewTag } from '../../plan/names.js';
import { clause, lines, paragraphs, parenthesised } from '../layout.js';
import { triggersOn } from './attach.js';
import { builtSql, redefinedSql, staleSql } from './health.js';
import { publicNames } from './names.js';
import {
  anonymousSql,
  attemptSql,
  functionSql,
  ifSql,
  loopSql,
  pinnedSettings,
  raiseSql,
  stampSql,
  type Installation,
} from './objects.js';
import { querySql } from './query.js';
import { comment, qualified, stringLiteral } from './quote.js';
import { looselyPackedSql } from './stores.js';
import { hasFamily } from './survey.js';
import { EXPRESSION_ERRORS, openSetting, SNAPSHOT_IS_OLD } from './triggers.js';

/** Waits for the tables' writers, and keeps new ones out. Readers go on. */
export const lockTablesSql = (tables: Table[]): string =>
  `${clause('LOCK TABLE', [...new Set(tables.map(qualified))])} IN SHARE ROW EXCLUSIVE MODE;`;

const lockSql = ({ tables, stages }: Plan) =>
  lockTablesSql([...tables, ...stages.flatMap(({ sources }) => sources.map(({ table }) => table))]);

const attributesOf = (plan: Plan) => ['SECURITY DEFINER', ...pinnedSettings(plan)];

export const stateVariables = (installation: Installation) =>
  ['vs_built', 'vs_now'].map((name) => `${name} ${installation.sql('state')};`);

const loadStatesSql = (installation: Installation) =>
  lines(`vs_built := ${builtSql(installation)};`, `vs_now := ${installation.sql('survey')}();`);

const isMidStatementSql = (installation: Installation) =>
  installation.plan.stages
    .map((stage) => `current_setting(${openSetting(installation, stage)}, true) <> ''`)
    .join('\n  OR ');

const refuseSql = ({ view }: Plan, reason: string, hint: string) =>
  raiseSql(
    'object_not_in_prerequisite_state',
    `${stringLiteral(`${displayName(view)} cannot be built, because `)} || ${reason}`,
    hint,
  );

/** Notes what a new build relies on, or fails if the plan no longer fits. Needs `stateVariables`. */
export function recordStateSql(installation: Installation): string {
  const { plan, sql } = installation;
  const again = 'Generate the script again from the present schema, and run it.';
  return lines(
    loadStatesSql(installation),
    ifSql('vs_now.problem IS NOT NULL', refuseSql(plan, 'vs_now.problem', again)),
    ifSql(
      redefinedSql(installation, 'vs_built', 'vs_now'),
      refuseSql(plan, "'its definition has changed'", again),
    ),
    `vs_now.definitions := ${sql('definitions')}();`,
    `DELETE FROM ${sql('state')} WHERE true;`,
    `INSERT INTO ${sql('state')} VALUES (vs_now.*);`,
  );
}

function rebuildSql(installation: Installation): string {
  const { plan, sql } = installation;
  const refuse = (reason: string, hint: string) => refuseSql(plan, reason, hint);
  const inner = plan.stages.flatMap((stage) =>
    stage.sources
      .filter(({ table }) => plan.stages.some(({ store }) => store === table))
      .map((source) => ({
        table: qualified(source.table),
        triggers: triggersOn(installation, stage, source),
      })),
  );
  const switched = (verb: string) =>
    lines(
      inner.map(
        ({ table, triggers }) =>
          `${clause(
            `ALTER TABLE ${table}`,
            triggers.map((t) => `${verb} TRIGGER ${t.name}`),
          )};`,
      ),
    );
  return lines(
    comment('Recomputes everything. Writers wait for it, and readers do not.'),
    functionSql(installation, {
      name: publicNames(plan.view).rebuild,
      returns: 'void',
      // A trigger that calls this may have turned the planner's choices off.
      attributes: [
        ...attributesOf(plan),
        ...['seqscan', 'hashjoin', 'mergejoin'].map((kind) => `SET enable_${kind} = on`),
      ],
      variables: stateVariables(installation),
      body: paragraphs(
        ifSql(
          SNAPSHOT_IS_OLD,
          refuse(
            "'this transaction does not see the latest rows'",
            'Run it at the READ COMMITTED isolation level.',
          ),
        ),
        plan.stages.length > 0 &&
          ifSql(
            isMidStatementSql(installation),
            refuse(
              "'a statement is still changing its tables'",
              'Run it as a statement of its own.',
            ),
          ),
        lockSql(plan),
        recordStateSql(installation),
        plan.tables.some(hasFamily) && `PERFORM ${sql('attach')}();`,
        switched('DISABLE'),
        looselyPackedSql(
          plan.stages,
          paragraphs(
            plan.stages.map(({ store, contents }) =>
              lines(
                `DELETE FROM ${qualified(store)} WHERE true;`,
                `INSERT INTO ${qualified(store)}`,
                `${parenthesised(querySql(contents))};`,
                `ANALYZE ${qualified(store)};`,
              ),
            ),
          ),
        ),
        switched(plan.replicated ? 'ENABLE ALWAYS' : 'ENABLE'),
      ),
    }),
  );
}

function truncatedSql(installation: Installation): string {
  const { plan, sql } = installation;
  const due = stringLiteral(`viewsmith.truncated_${viewTag(plan.view)}`);
  return lines(
    comment('Rebuilds after a TRUNCATE, once for all the tables that it empties.'),
    functionSql(installation, {
      name: sql('truncated'),
      returns: 'trigger',
      attributes: attributesOf(plan),
      variables: [`vs_due boolean := current_setting(${due}, true) IS DISTINCT FROM 'done';`],
      body: lines(
        `PERFORM set_config(${due}, CASE TG_WHEN WHEN 'AFTER' THEN 'done' ELSE '' END, true);`,
        ifSql(
          "TG_WHEN = 'AFTER' AND vs_due",
          attemptSql(`PERFORM ${publicNames(plan.view).rebuild}();`, [
            `object_not_in_prerequisite_state OR insufficient_privilege\n  OR ${EXPRESSION_ERRORS}`,
            lines(
              `PERFORM ${sql('check_snapshot')}();`,
              staleSql(installation, "'it could not be rebuilt after TRUNCATE: ' || SQLERRM"),
            ),
          ]),
        ),
        'RETURN NULL;',
      ),
    }),
  );
}

/** Only a superuser can create an event trigger. For others, reads stay right until they rebuild. */
function followPartitionsSql(installation: Installation): string {
  const { plan, sql } = installation;
  const trigger = `vs_${viewTag(plan.view)}_partitions`;
  const follow = lines(
    lockSql(plan),
    comment('New members without rows need only their triggers.'),
    'vs_rebuild := NOT vs_built.family <@ vs_now.family;',
    loopSql(
      'FOR vs_table IN SELECT unnest(vs_now.family) EXCEPT ALL SELECT unnest(vs_built.family)',
      lines(
        'EXIT WHEN vs_rebuild;',
        "EXECUTE format('SELECT EXISTS (SELECT FROM %s)', vs_table) INTO vs_rebuild;",
      ),
    ),
    'IF vs_rebuild OR cardinality(vs_now.family) <= cardinality(vs_built.family) THEN',
    `  PERFORM ${publicNames(plan.view).rebuild}();`,
    'ELSE',
    `  UPDATE ${sql('state')} SET family = vs_now.family WHERE problem IS NULL;`,
    `  PERFORM ${sql('attach')}();`,
    'END IF;',
  );
  return paragraphs(
    functionSql(installation, {
      name: sql('follow_partitions'),
      returns: 'event_trigger',
      attributes: attributesOf(plan),
      variables: [...stateVariables(installation), 'vs_table regclass;', 'vs_rebuild boolean;'],
      body: attemptSql(
        lines(
          loadStatesSql(installation),
          ifSql(
            `vs_built.family <> vs_now.family AND vs_now.problem IS NULL\n  AND NOT ${SNAPSHOT_IS_OLD}`,
            follow,
          ),
        ),
        [
          'OTHERS',
          raiseSql(
            'WARNING',
            `${stringLiteral(`${displayName(plan.view)} needs a rebuild: `)} || SQLERRM`,
          ),
        ],
      ),
    }),
    lines(
      comment('Follows changes of partitions by itself, if this role may create an event trigger.'),
      anonymousSql({
        body: attemptSql(
          lines(
            `CREATE EVENT TRIGGER ${trigger} ON ddl_command_end`,
            "  WHEN TAG IN ('CREATE TABLE', 'ALTER TABLE', 'DROP TABLE')",
            `  EXECUTE FUNCTION ${sql('follow_partitions')}();`,
            stampSql(installation, 'EVENT TRIGGER', trigger),
          ),
          ['insufficient_privilege', 'NULL;'],
        ),
      }),
    ),
  );
}

export const rebuildFunctionsSql = (installation: Installation): string =>
  paragraphs(
    rebuildSql(installation),
    truncatedSql(installation),
    installation.plan.tables.some(hasFamily) && followPartitionsSql(installation),
  );
