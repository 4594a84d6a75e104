/** `missing-index`: a look-up of the triggers that would read the whole table. */
import { relationKey } from '../catalog/model.js';
import { identifier, qualified } from '../emit/postgres/quote.js';
import type { Finding, Subject } from './model.js';
import { endOf } from './spans.js';
import { names, quoted } from './wording.js';

export function missingIndex({ resolved: { view }, properties, plan }: Subject): Finding[] {
  if (!plan?.ok) return [];
  return plan.plan.summary.missingIndexes.map(({ table, columns, neededBy, span }) => {
    const reference = properties.references.find(
      (r) => relationKey(r.table) === relationKey(table),
    );
    const statement = `CREATE INDEX ON ${qualified(table)} (${columns.map(identifier).join(', ')})`;
    const changed = names(
      neededBy.map(({ name }) => name),
      'or',
    );
    return {
      code: 'missing-index',
      message: `With triggers, a change to ${changed} would read all of ${quoted(table.name)}, because no index starts with ${names(columns)}. Add one: ${statement};`,
      span: span ?? reference?.span ?? view.span,
      fixes: [
        {
          title: `Create an index on ${table.name} (${columns.join(', ')})`,
          edits: [{ span: endOf(view.statement), text: `;\n${statement}` }],
        },
      ],
    };
  });
}
