/** How a snapshot's stale rows are corrected from a sample. */
import type { Scan } from '../../algebra/model.js';
import { derivedName } from '../../plan/names.js';
import { whereItStops } from '../../plan/sampling/stops.js';
import type { ViewAnalysis } from '../analysis.js';
import type { Block } from '../document.js';
import { referenceName } from '../tables.js';
import { badge, name, names, paragraph, section, table, text } from '../text.js';

const TITLE = 'Estimates between refreshes';

export function estimatesSection({ catalog, resolved, planning }: ViewAnalysis): Block[] {
  const sampling = planning.ok && planning.plan.sampling;
  if (!sampling) return [];
  if (typeof sampling === 'string') return section(TITLE, [paragraph([sampling])]);
  const { key, unique, sampled, unsampled, outliers } = sampling;
  const columns = names(key.map((position) => resolved.columns[position]!.name));
  const reference = (scan: Scan) => referenceName(catalog, scan.table, scan.alias);
  return section(TITLE, [
    paragraph(
      text`${name(`${derivedName(resolved.view, 'estimate').name}()`)} corrects a sum, count or average over the stale rows from a sample of fresh ones. ${unique ? 'The sample hashes the key' : 'The view has no key to hash, so the sample hashes'} ${columns}. ${whereItStops(sampling)}`,
    ),
    ...table(
      ['Table', 'Rows that go on', 'Outliers by'],
      [
        ...sampled.map(({ scan }) => [
          reference(scan),
          [badge('good', 'the sample')],
          names([
            ...new Set(outliers.flatMap((each) => (each.scan === scan ? each.column.name : []))),
          ]),
        ]),
        ...unsampled.map((scan) => [reference(scan), [badge('fair', 'all')], []]),
      ],
    ),
  ]);
}
