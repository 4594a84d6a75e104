/** The comment that opens a script: what it creates, locks and costs. */
import { displayName } from '../../catalog/model.js';
import type { Plan } from '../../plan/model.js';
import { derivedName } from '../../plan/names.js';
import type { Work } from '../../plan/summary.js';
import { lines } from '../layout.js';
import { comment, identifier, qualified } from './quote.js';

const WORK: Record<Work, string> = {
  nothing: 'nothing',
  'joined-change': 'the rows that it joins with',
  'affected-groups': 'the groups that it reaches',
  everything: 'EVERYTHING',
};

const item = (text: string) => comment(text, '  ').replace(/^--/gm, '--  ');

export function headerSql(
  { view, summary, stages, tables, upstream }: Plan,
  hash: string,
  replace: boolean,
): string {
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
      ...stages.map(({ store, holds }) => item(`${displayName(store)}, which holds ${holds}`)),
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
      summary.caveats.map(({ message }) => item(message)),
    ),
  );
}
