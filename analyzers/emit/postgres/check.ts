/** The function that compares `_live` with the definition. */
import type { ValueType } from '../../algebra/model.js';
import { builtinName, isHashable } from '../../algebra/types.js';
import { columnsOf } from '../../algebra/walk.js';
import { displayName } from '../../catalog/model.js';
import { derivedName } from '../../plan/names.js';
import { clause, indent, lines, parenthesised } from '../layout.js';
import { truthOf } from './definition.js';
import { publicNames } from './names.js';
import { functionSql, type Installation } from './objects.js';
import { comment, identifier, qualified } from './quote.js';

/** The value as text that is the same for all right answers. */
function comparableSql(
  column: string,
  type: ValueType,
  latitude: 'exact' | 'rounding' | 'order',
): string {
  const text = `${column}::text COLLATE "C"`;
  if (latitude === 'order')
    return `(SELECT string_agg(c, '' ORDER BY c) FROM string_to_table(${text}, NULL) AS c)`;
  if (latitude === 'exact') return column;
  const name = builtinName(type);
  if (name === 'float4') return `to_char(${column} + 0, '9.999EEEE')`;
  if (name === 'float8' || name === 'numeric') return `to_char(${column} + 0, '9.99999999EEEE')`;
  return isHashable(type) ? `hash_record_extended(ROW(${column}), 0)` : column;
}

export function checkSql(installation: Installation): string {
  const { plan } = installation;
  const { latitude } = plan.summary;
  const names = publicNames(plan.view);
  const types = columnsOf(plan.definition).map(({ type }) => type);
  const columns = plan.columnNames.map((name) => `r.${identifier(name)}`);
  const compared = columns.flatMap((column, i) =>
    latitude.open.includes(i) ? [] : [comparableSql(column, types[i]!, latitude.columns[i]!)],
  );
  const side = (relation: string, weight: number) =>
    lines(
      `SELECT ${weight} AS weight,`,
      indent(`${clause('ROW(', compared).replace('( ', '(')})::text COLLATE "C" AS image,`),
      indent(`${clause('ROW(', columns).replace('( ', '(')})::text AS shown`),
      `FROM ${relation} AS r`,
    );
  return lines(
    comment(
      `The rows in which ${displayName(derivedName(plan.view, 'live'))} and the definition differ.`,
    ),
    functionSql(installation, {
      name: names.check,
      returns: 'TABLE (difference text, copies bigint, "row" text)',
      attributes: ['STABLE', 'SET extra_float_digits = 3'],
      open: true,
      body: lines(
        "RETURN QUERY SELECT CASE WHEN sum(weight) > 0 THEN 'extra' ELSE 'missing' END,",
        '  abs(sum(weight)), min(shown)',
        `FROM ${parenthesised(lines(side(names.live, 1), 'UNION ALL', side(qualified(truthOf(installation)), -1)))} AS all_rows`,
        'GROUP BY image HAVING sum(weight) <> 0;',
      ),
    }),
  );
}
