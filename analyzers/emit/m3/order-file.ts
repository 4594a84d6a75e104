/** Writes a variable order in the format that F-IVM's IMPORT DTREE reads. */
import { lines } from '../layout.js';
import { variableTypeM3 } from './expression.js';
import { namer } from './names.js';
import type { Compiled } from './program.js';

export function orderFileOf({ query, order: { variables, relations } }: Compiled): string {
  const [variableName, relationName] = [namer<string>(), namer<string>()];
  // An imported order may spell one variable in two cases.
  const imported = variables.some(({ type }) => type);
  const named = (name: string) => (imported ? name : variableName(name, name));
  const file = lines(
    `${variables.length} ${relations.length}`,
    variables.map(({ name, type, parent = -1, dependencies, cached }, id) =>
      [
        id,
        named(name),
        type ?? variableTypeM3(query.atoms, name),
        parent,
        `{${dependencies}}`,
        Number(cached),
      ].join(' '),
    ),
    relations.map(
      ({ atom, name, lowest, variables: own }) =>
        `${relationName(atom.name, name)} ${lowest} ${own.map(named)}`,
    ),
  );
  return `${file}\n`;
}
