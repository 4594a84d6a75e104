/** What a change comes to in rows, by a live database's statistics. */
import type { RowEstimate } from '../../complexity/row-estimates.js';
import type { Block } from '../document.js';
import { footnote, name, quiet, section, table } from '../text.js';

const figure = (value?: number | null) => [value?.toLocaleString('en') ?? quiet('not known')];

export function rowEstimatesSection(estimates: RowEstimate[] = []): Block[] {
  if (!estimates.length) return [];
  const reasons = new Set(estimates.flatMap((each) => Object.values(each.reasons ?? {})));
  return section('In this database', [
    ...table(
      ['Table', 'Rows', 'Rows written', 'Joined rows for a change', 'With the commonest values'],
      estimates.map((each) => [
        [name(each.table)],
        ...[each.rows, each.writes, each.joinedRows?.typical, each.joinedRows?.skewed].map(figure),
      ]),
    ),
    footnote([
      ["Estimated from the database's statistics, before the view's filters.", ...reasons].join(
        ' ',
      ),
    ]),
  ]);
}
