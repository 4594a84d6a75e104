/**
 * The functions that start a refresh. It is a few steps, each taken by all views of the viewgroup
 * before the next. A group's members may come from separate scripts, so they are found by their stamp.
 */
import { displayName } from '../../../catalog/model.js';
import type { Plan } from '../../../plan/model.js';
import { derivedName } from '../../../plan/names.js';
import { digest } from '../../../support/names.js';
import { indent, lines, paragraphs } from '../../layout.js';
import { publicNames } from '../names.js';
import {
  attemptSql,
  BUILTINS_ONLY,
  functionSql,
  ifSql,
  loopSql,
  pinnedSettings,
  raiseSql,
  type Installation,
} from '../objects.js';
import { comment, qualified, stringLiteral } from '../quote.js';
import { SNAPSHOT_IS_OLD } from '../triggers.js';
import { trimLogsSql } from './catch-up.js';
import { BY_INDEX } from './log.js';
import type { Log } from './logs.js';

type Step = 'resting' | 'current' | 'wait' | 'claim' | 'hold' | 'catch up' | 'trim';

/** A deferred view is always current for its readers, so it has nothing to agree on with others. */
function groupOf({ view, summary }: Plan): string | undefined {
  const { group } = view.annotations;
  return summary.policy === 'snapshot' && group !== undefined ? digest(group, 16) : undefined;
}

/** Cycles are counted from a fixed moment, so that the time which a refresh takes does not add up. */
const cycleSql = (moment: string) =>
  `floor(extract(epoch FROM ${moment}) / greatest(extract(epoch FROM every), 0.001))`;

function stepSql(installation: Installation, logs: Log[]): string {
  const { plan, sql, stamp } = installation;
  const lock = `PERFORM FROM ${sql('progress')} FOR UPDATE`;
  const isCurrent = `(SELECT NOT (lost OR behind) FROM ${sql('backlog')})`;
  const steps: Record<Step, string> = {
    resting: lines(
      `RETURN (SELECT problem IS NULL FROM ${sql('status')}) AND (${isCurrent}`,
      `  OR (SELECT ${cycleSql('now()')}`,
      `    = ${cycleSql('refreshed_at')}`,
      `    FROM ${qualified(derivedName(plan.view, 'lag'))})) IS TRUE;`,
    ),
    current: `RETURN ${isCurrent};`,
    wait: lines(`${lock};`, 'RETURN FOUND;'),
    claim: attemptSql(lines(`${lock} SKIP LOCKED;`, 'RETURN FOUND;'), [
      'serialization_failure',
      'RETURN false;',
    ]),
    hold: `RETURN ${sql('hold')}();`,
    'catch up': `PERFORM ${sql('catch_up')}();`,
    trim: lines(trimLogsSql(logs)) || 'NULL;',
  };
  const group = groupOf(plan);
  // A view has inlined all that its parents have, and them too.
  const place = group ? ` group ${group} depth ${plan.inlined.length}` : '';
  return functionSql(
    { stamp: stamp + place },
    {
      name: sql('step'),
      parameters: 'text',
      returns: 'boolean',
      attributes: [...pinnedSettings(plan), ...BY_INDEX],
      body: lines(
        'CASE $1',
        Object.entries(steps).map(([step, body]) => `WHEN '${step}' THEN\n${indent(body)}`),
        'END CASE;',
        'RETURN true;',
      ),
    },
  );
}

const groupSql = (installation: Installation, group: string) =>
  lines(
    comment(
      "Has the group's views take a step, parents first, until one fails. They have one owner.",
    ),
    functionSql(installation, {
      name: installation.sql('group'),
      parameters: 'text',
      returns: 'boolean',
      attributes: [BUILTINS_ONLY],
      variables: ['vs_member regproc;', 'vs_done boolean;'],
      body: lines(
        loopSql(
          lines(
            'FOR vs_member IN SELECT p.oid',
            'FROM pg_proc AS p JOIN pg_description AS d ON (d.classoid, d.objoid) = (p.tableoid, p.oid)',
            "WHERE p.proname LIKE '%vs_step' AND pg_get_userbyid(p.proowner) = current_user",
            `  AND d.description LIKE 'viewsmith % group ${group} depth %'`,
            "ORDER BY split_part(d.description, ' depth ', 2)::integer, p.oid",
          ),
          lines(
            "EXECUTE format('SELECT %s($1)', vs_member) INTO vs_done USING $1;",
            ifSql('NOT vs_done', 'RETURN false;'),
          ),
        ),
        'RETURN true;',
      ),
    }),
  );

export function refreshSql(installation: Installation, logs: Log[]): string {
  const { plan, sql } = installation;
  const name = displayName(plan.view);
  const names = publicNames(plan.view);
  const group = groupOf(plan);
  const all = (step: Step) => `${sql(group ? 'group' : 'step')}('${step}')`;
  const refuse = (code: string, reason: string, hint: string) =>
    raiseSql(code, stringLiteral(`${name} cannot be refreshed, because ${reason}`), hint);
  const entry = (note: string, name: string, returns: string, body: string) =>
    lines(
      comment(note),
      functionSql(installation, {
        name,
        returns,
        attributes: ['SECURITY DEFINER', BUILTINS_ONLY],
        body,
      }),
    );
  const wait = lines(
    ifSql(
      'pg_trigger_depth() > 0',
      refuse(
        'object_not_in_prerequisite_state',
        'a trigger may run before the changes of its statement are logged',
        'Run it as a statement of its own.',
      ),
    ),
    ifSql(
      `NOT ${all('wait')}`,
      refuse(
        'serialization_failure',
        'it was built after this transaction began',
        'Retry the transaction.',
      ),
    ),
  );
  const catchUp = `PERFORM ${all('catch up')};`;
  const together = lines(
    comment('The views agree if they share a snapshot, or if none of them has anything pending.'),
    loopSql(
      'FOR vs_round IN 1..6',
      lines(
        `CONTINUE WHEN vs_round > 2 AND NOT ${all('hold')};`,
        catchUp,
        ifSql(`${SNAPSHOT_IS_OLD} OR ${all('current')}`, 'RETURN;'),
      ),
    ),
    refuse(
      'serialization_failure',
      'writers kept committing between the views of its group',
      'Run it at the REPEATABLE READ isolation level.',
    ),
  );
  return paragraphs(
    stepSql(installation, logs),
    group && groupSql(installation, group),
    entry(
      `Applies the pending changes to ${group ? `all views in the group of ${name}` : name}.`,
      names.refresh,
      'void',
      lines(wait, group ? together : catchUp),
    ),
    entry(
      'Recomputes everything.',
      names.rebuild,
      'void',
      lines(
        wait,
        `UPDATE ${sql('progress')} SET rebuild_wanted = true WHERE true;`,
        `PERFORM ${names.refresh}();`,
      ),
    ),
    entry(
      'What workers and pg_cron call. Refreshes if that is due and no one else is at it, and says whether it did.',
      sql('tick'),
      'boolean',
      lines(
        ifSql(`${all('resting')}`, lines(`PERFORM ${sql('step')}('trim');`, 'RETURN false;')),
        ifSql(`NOT ${all('claim')}`, 'RETURN false;'),
        `PERFORM ${names.refresh}();`,
        'RETURN true;',
      ),
    ),
  );
}
