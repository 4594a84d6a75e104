/** The comment that opens a script: what it creates, locks and costs. */
import { displayName } from '../../catalog/model.js';
import { inputNamesOf } from '../../plan/access.js';
import type { Plan } from '../../plan/model.js';
import { derivedName } from '../../plan/names.js';
import { isLogged } from '../../plan/policy/policy.js';
import type { Work } from '../../plan/summary.js';
import { lines } from '../layout.js';
import { estimatesNote } from './estimates/estimate.js';
import { logsOf } from './policy/logs.js';
import { comment, identifier, qualified } from './quote.js';

const WORK: Record<Work, string> = {
  nothing: 'nothing',
  'joined-change': 'the rows that it joins with',
  'affected-groups': 'the groups that it reaches',
  everything: 'EVERYTHING',
};

const item = (text: string) => comment(text, '  ').replace(/^--/gm, '--  ');

export function headerSql(plan: Plan, hash: string, replace: boolean): string {
  const { view, summary, stages, tables, upstream, statics } = plan;
  const inputs = inputNamesOf(view, plan.columnNames);
  const named = (suffix: string) => displayName(derivedName(view, suffix));
  const section = (title: string, items: string[]) =>
    items.length ? ['--', comment(title), ...items] : [];
  return lines(
    comment(
      `View ${displayName(view)}: strategy ${summary.strategy}, policy ${summary.policy}, definition ${hash}.`,
    ),
    section('Creates:', [
      item(`${named('live')}, which has the view's rows`),
      item(`${named('check')}(), which returns the rows that differ from the definition`),
      item(`${named('rebuild')}(), to run after a load with triggers disabled`),
      ...(inputs.length
        ? [
            item(
              `${named('lookup')}(${inputs.join(', ')}), which returns the rows with those values`,
            ),
          ]
        : []),
      ...stages.map(({ store, holds }) => item(`${displayName(store)}, which holds ${holds}`)),
      ...(isLogged(plan)
        ? [
            item(`${named('refresh')}(), which applies the pending changes`),
            item(`${named('lag')}, which tells how old the stored rows are, and what is pending`),
            ...logsOf(plan).map((log) =>
              item(`${displayName(log.name())}, unless another view has it already`),
            ),
            item('a pg_cron job that refreshes the view, if the database has that extension'),
          ]
        : []),
      item(`triggers on the tables, and further objects named ${view.name}_vs_*`),
    ]),
    section(
      'Reads the stored rows of:',
      upstream.map((other) => item(displayName(other.view))),
    ),
    replace &&
      lines(
        '--',
        comment(`Replaces ${displayName(view)} with a view that reads ${named('live')}.`),
      ),
    section('Locks against writes, until it commits:', [item(tables.map(displayName).join(', '))]),
    section(
      `Marked static, so that a write ${statics?.writes === 'rebuild' ? 'rebuilds the view' : 'fails'}:`,
      statics?.tables.map((table) => item(displayName(table))) ?? [],
    ),
    section(
      'What a change recomputes:',
      summary.work.map(({ table, ...work }) =>
        item(
          `${displayName(table)}: ${Object.entries(work)
            .map(([operation, cost]) => `${operation} ${WORK[cost]}`)
            .join('; ')}`,
        ),
      ),
    ),
    section(
      'Without these indexes, which this script does not create, some changes read a whole table:',
      summary.missingIndexes.map(
        ({ table, columns }) =>
          `--   CREATE INDEX ON ${qualified(table)} (${columns.map(identifier).join(', ')});`,
      ),
    ),
    section(
      'Good to know:',
      [...summary.caveats.map(({ message }) => message), estimatesNote(plan)].flatMap((note) =>
        note ? item(note) : [],
      ),
    ),
  );
}
