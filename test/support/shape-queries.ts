/** Join queries written as text, and the same queries under other names and in other orders. */
import fc from 'fast-check';

/** `Q(a | i) = R(a*, b), S(b, i)`: a star marks the key, and `R#2` is a second atom of `R`. */
export function parseJoin(text: string) {
  const split = (list = '') => list.split(/[\s,]+/).filter(Boolean);
  const [head, body] = text.includes('=') ? text.split('=') : ['Q()', text];
  const [outputs, inputs] = /\((.*)\)/.exec(head)[1].split('|');
  const atoms = [...body.matchAll(/([\w#]+)\(([^)]*)\)/g)].map(([, name, list]) => {
    const key = split(list).filter((variable) => variable.endsWith('*'));
    const bare = (variables: string[]) => variables.map((variable) => variable.replace('*', ''));
    return {
      name,
      relation: name.split('#')[0],
      variables: bare(split(list)),
      dynamic: true,
      keys: key.length ? [bare(key)] : [],
    };
  });
  return { atoms, free: [...split(outputs), ...split(inputs)], inputs: split(inputs) };
}

const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });

/** Calls `check(query, rename)` for the query as written, and for renamed and reordered copies. */
export function forEachDisguise(text: string, check) {
  const query = parseJoin(text);
  check(query, (variable) => variable);
  const variables = [...new Set(query.atoms.flatMap((atom) => atom.variables))];
  const atoms = fc
    .tuple(
      ...query.atoms.map((a) => shuffled(a.variables).map((variables) => ({ ...a, variables }))),
    )
    .chain(shuffled);
  fc.assert(
    fc.property(atoms, shuffled(variables), (reordered, order) => {
      const rename = (variable) => `v${order.indexOf(variable)}`;
      const disguised = {
        atoms: reordered.map((atom) => ({
          ...atom,
          variables: atom.variables.map(rename),
          keys: atom.keys.map((key) => key.map(rename)),
        })),
        free: query.free.map(rename),
        inputs: query.inputs.map(rename),
      };
      check(disguised, rename);
    }),
    { seed: 1, numRuns: 8 },
  );
}

/** `a + b*c, max d + e`: keys between commas, terms between pluses; `*` is any function. */
export const parseRanking = (text: string, rename = (variable: string) => variable) =>
  text.split(', ').map((key) => ({
    combine: /^(min|max) /.exec(key)?.[1] ?? 'sum',
    terms: key
      .replace(/^(min|max) /, '')
      .split(' + ')
      .map((term) => ({ variables: term.split('*').map(rename), plain: !term.includes('*') })),
  }));
