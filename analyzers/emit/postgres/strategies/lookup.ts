/** The function that reads a view by its `input` columns. */
import { displayName } from '../../../catalog/model.js';
import { inputNamesOf } from '../../../plan/access.js';
import { derivedName } from '../../../plan/names.js';
import { lines } from '../../layout.js';
import { publicNames } from '../names.js';
import { functionSql, searchPathSql, type Installation } from '../objects.js';
import { comment, identifier, qualified } from '../quote.js';

export function lookupSql(installation: Installation): string | undefined {
  const { plan } = installation;
  const inputs = inputNamesOf(plan.view, plan.columnNames).map(identifier);
  if (!inputs.length) return undefined;
  const { live } = publicNames(plan.view);
  return lines(
    comment(`The rows of ${displayName(plan.view)} that have the given ${inputs.join(', ')}.`),
    functionSql(installation, {
      name: qualified(derivedName(plan.view, 'lookup')),
      parameters: inputs.map((input) => `${input} ${live}.${input}%TYPE`).join(', '),
      returns: `SETOF ${live}`,
      attributes: [
        'STABLE PARALLEL RESTRICTED',
        `SET search_path = ${searchPathSql(plan)}`,
        'SET enable_seqscan = off',
        'SET jit = off',
      ],
      open: true,
      body: lines(
        `RETURN QUERY SELECT * FROM ${live} AS vs_live`,
        `WHERE ${inputs.map((input, i) => `vs_live.${input} = $${i + 1}`).join(' AND ')};`,
      ),
    }),
  );
}
