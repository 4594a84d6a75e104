/** The pg_cron job that does a worker's part, for a database that has the extension. */
import { displayName, type QualifiedName } from '../../../catalog/model.js';
import { viewTag } from '../../../plan/names.js';
import { secondsOf } from '../../../plan/policy/cycle.js';
import { lines } from '../../layout.js';
import { anonymousSql, attemptSql, ifSql, raiseSql, type Installation } from '../objects.js';
import { comment, stringLiteral } from '../quote.js';

const HAS_CRON = "EXISTS (SELECT FROM pg_extension WHERE extname = 'pg_cron')";
const EACH_MINUTE = '* * * * *';
const DEFAULT_SECONDS = 5;

const jobName = (view: QualifiedName) => `'viewsmith ${viewTag(view)}'`;

/** The job only asks whether a refresh is due, so a long cycle needs no cron expression of its own. */
export function scheduleSql({ plan: { view }, sql }: Installation): string {
  const { every } = view.annotations;
  const seconds = every === undefined ? DEFAULT_SECONDS : (secondsOf(every) ?? Infinity);
  const command = `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT ${sql('tick')}()`;
  const schedule = (when: string) =>
    `PERFORM cron.schedule(${jobName(view)}, '${when}',\n  ${stringLiteral(command)});`;
  const job =
    seconds >= 60
      ? schedule(EACH_MINUTE)
      : attemptSql(schedule(`${Math.max(1, Math.floor(seconds))} seconds`), [
          'invalid_parameter_value',
          lines(comment('Before release 1.5, pg_cron counts in minutes.'), schedule(EACH_MINUTE)),
        ]);
  const warning = raiseSql(
    'WARNING',
    stringLiteral(`${displayName(view)} has no pg_cron job, because this role may not make one`),
    'Run viewsmith worker, or grant USAGE on the schema cron and run the script again.',
  );
  return lines(
    comment('With pg_cron, the database refreshes the view itself. Without, run viewsmith worker.'),
    anonymousSql({ body: ifSql(HAS_CRON, attemptSql(job, ['insufficient_privilege', warning])) }),
  );
}

export const unscheduleSql = (views: QualifiedName[]): string =>
  ifSql(
    HAS_CRON,
    attemptSql(
      lines(
        'PERFORM cron.unschedule(jobid) FROM cron.job',
        `WHERE database = current_database() AND jobname IN (${views.map(jobName).join(', ')});`,
      ),
      ['insufficient_privilege', 'NULL;'],
    ),
  );
