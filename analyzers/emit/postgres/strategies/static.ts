/** The guard of the tables marked static. No stage follows them, so no write to one may go unnoticed. */
import { displayName } from '../../../catalog/model.js';
import { viewTag } from '../../../plan/names.js';
import { indent, lines, paragraphs } from '../../layout.js';
import { staleSql } from '../health.js';
import { publicNames } from '../names.js';
import {
  functionSql,
  ifSql,
  pinnedSettings,
  raiseSql,
  stampSql,
  type Installation,
} from '../objects.js';
import { comment, qualified, stringLiteral } from '../quote.js';
import { EXPRESSION_ERRORS } from '../triggers.js';

const WRITES = 'INSERT OR UPDATE OR DELETE';

function refusalSql({ plan }: Installation): string {
  const reason = ` cannot be changed: it is marked static, and ${displayName(plan.view)} relies on that`;
  return raiseSql(
    'object_not_in_prerequisite_state',
    `TG_RELID::regclass || ${stringLiteral(reason)}`,
    'Generate the script again without the mark, or with --static-writes rebuild.',
  );
}

function rebuildSql(installation: Installation): string {
  const { plan, sql } = installation;
  const due = stringLiteral(`viewsmith.static_${viewTag(plan.view)}`);
  return lines(
    ifSql("TG_LEVEL = 'ROW'", lines(`PERFORM set_config(${due}, 'due', true);`, 'RETURN NULL;')),
    ifSql(
      `TG_OP = 'TRUNCATE' OR current_setting(${due}, true) = 'due'`,
      lines(
        `PERFORM set_config(${due}, '', true);`,
        'BEGIN',
        `  PERFORM ${publicNames(plan.view).rebuild}();`,
        `EXCEPTION WHEN object_not_in_prerequisite_state OR object_in_use\n  OR ${EXPRESSION_ERRORS} THEN`,
        `  PERFORM ${sql('check_snapshot')}();`,
        indent(staleSql(installation, "'a static table changed, and ' || SQLERRM")),
        'END;',
      ),
    ),
    'RETURN NULL;',
  );
}

export function staticGuardSql(installation: Installation): string | undefined {
  const { plan, sql } = installation;
  if (!plan.statics) return undefined;
  const rebuilds = plan.statics.writes === 'rebuild';
  // By row, so that a statement or cascade that changes nothing goes through.
  const events = {
    row: [WRITES, 'ROW'],
    statement: [rebuilds ? `${WRITES} OR TRUNCATE` : 'TRUNCATE', 'STATEMENT'],
  };
  return paragraphs(
    lines(
      comment(
        `${rebuilds ? 'Rebuilds after' : 'Refuses'} a write to a table that is marked static.`,
      ),
      functionSql(installation, {
        name: sql('static'),
        returns: 'trigger',
        attributes: ['SECURITY DEFINER', ...pinnedSettings(plan)],
        body: rebuilds ? rebuildSql(installation) : refusalSql(installation),
      }),
    ),
    plan.statics.tables.flatMap((table) =>
      Object.entries(events).map(([suffix, [event, level]]) => {
        const name = `vs_${viewTag(plan.view)}_static_${suffix}`;
        return lines(
          `CREATE TRIGGER ${name} AFTER ${event} ON ${qualified(table)}`,
          `  FOR EACH ${level} EXECUTE FUNCTION ${sql('static')}();`,
          stampSql(installation, 'TRIGGER', `${name} ON ${qualified(table)}`),
        );
      }),
    ),
  );
}
