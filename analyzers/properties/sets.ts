/** The facts of UNION, INTERSECT and EXCEPT, from those of their sides. */
import { CONNECTION } from '../algebra/engines/types.js';
import type { Column, ColumnId, SetOperation } from '../algebra/model.js';
import { comparesPlainly } from '../algebra/types.js';
import { minimalKeys } from './keys.js';
import { freshRows, type Knowledge } from './knowledge.js';

/** The side's values stay apart when they are converted to the result's type. */
export const keepsApart = (side: Column, result: Column): boolean =>
  comparesPlainly(side.type, result.type);

function keysOf(side: Knowledge, columns: Column[]): ColumnId[][] {
  const results = new Map(
    side.columns.flatMap((c, i) => (keepsApart(c, columns[i]!) ? [[c.id, columns[i]!.id]] : [])),
  );
  const { keys } = minimalKeys(side.dependencies, [...results.keys()], side.row);
  return keys.slice(0, 4).map((key) => key.map((id) => results.get(id)!));
}

const TAG_TYPES: Record<string, RegExp> = { s: /^(text|varchar)$/, n: /^int[248]$/, b: /^bool$/ };

export function setKnowledge(set: SetOperation, left: Knowledge, right: Knowledge): Knowledge {
  const { columns, operator, all } = set;
  const has = (side: Knowledge, i: number) => side.present.has(side.columns[i]!.id);
  const present = columns.filter((_, i) =>
    operator === 'union'
      ? has(left, i) && has(right, i)
      : has(left, i) || (operator === 'intersect' && has(right, i)),
  );
  const keys = all ? [] : [columns.map(({ id }) => id)];
  const literals = new Map<ColumnId, string[]>();
  if (operator !== 'union') keys.push(...keysOf(left, columns));
  if (operator === 'intersect') keys.push(...keysOf(right, columns));
  for (const [i, { id, type }] of operator === 'union' ? columns.entries() : []) {
    const [ours, theirs] = [left, right].map((side) => side.literals.get(side.columns[i]!.id));
    const folds = type.collation === CONNECTION;
    if (!ours || !theirs || (type.collation && !folds) || type.dimensions) continue;
    if (![...ours, ...theirs].every((tag) => TAG_TYPES[tag[0]!]?.test(type.name))) continue;
    literals.set(id, [...ours, ...theirs]);
    // MySQL's literals ignore case, accents and trailing spaces.
    if (folds && ![...ours, ...theirs].every((tag) => /^[\w-]+$/.test(tag))) continue;
    const folded = (tag: string) => (folds ? tag.toLowerCase() : tag);
    if (ours.some((tag) => theirs.map(folded).includes(folded(tag)))) continue;
    // The literal tells which side a row came from.
    const others = keysOf(right, columns);
    for (const key of keysOf(left, columns)) keys.push(...others.map((o) => [id, ...key, ...o]));
  }
  const ids = present.map(({ id }) => id);
  return { ...freshRows(columns, keys, ids), literals };
}
