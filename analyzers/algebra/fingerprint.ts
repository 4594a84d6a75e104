/** Tells whether two expressions are the same, wherever they were written. */
import { relationKey, type QualifiedName } from '../catalog/model.js';
import type { AggregateCall, ColumnId, Expr } from './model.js';
import { columnsOf, operatorsOf, subqueriesIn } from './walk.js';

const IGNORED = new Set(['span', 'alias', 'type', 'column']);

/** Equal for equal expressions. A subquery's own columns count by position, as their ids are fresh. */
export function fingerprint(value: Expr | Omit<AggregateCall, 'column'>): string {
  const own = new Map<ColumnId, string>();
  const rename = (id: ColumnId) => own.get(id) ?? id;
  return JSON.stringify(value, function (this: { kind?: string }, key, part: unknown) {
    if (key === 'type' && this.kind === 'join') return part;
    if (IGNORED.has(key)) return undefined;
    if (key === 'table' || key === 'view') return relationKey(part as QualifiedName);
    if (key === 'id') return rename(part as ColumnId);
    if (key === 'of') return (part as ColumnId[]).map(rename);
    if (key === 'sets') return (part as ColumnId[][] | undefined)?.map((set) => set.map(rename));
    if ((part as Expr | undefined)?.kind === 'subquery') {
      for (const operator of subqueriesIn(part as Expr).flatMap(({ query }) =>
        operatorsOf(query),
      )) {
        const ids = columnsOf(operator).map(({ id }) => id);
        for (const id of operator.kind === 'recursive' ? [operator.id, ...ids] : ids) {
          if (!own.has(id)) own.set(id, `own ${own.size}`);
        }
      }
    }
    return part;
  });
}
