/** Lets a view read the stores of another view that is maintained, instead of repeating them. */
import type { Relation } from '../algebra/model.js';
import { columnsOf, mapChildren } from '../algebra/walk.js';
import type { Draft } from './draft.js';
import type { Plan } from './model.js';
import { allStages } from './summarise.js';
import { renamed } from './terms.js';

/** A copy with every column id raised by `offset`. */
function shifted<T>(value: T, offset: number): T {
  if (Array.isArray(value)) return value.map((item: unknown) => shifted(item, offset)) as T;
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, part]: [string, unknown]) => {
    if (key === 'id') return [key, (part as number) + offset];
    if (key === 'sets' || key === 'of') return [key, raised(part, offset)];
    return [key, ['table', 'view', 'type', 'span'].includes(key) ? part : shifted(part, offset)];
  });
  return Object.fromEntries(entries) as T;
}

const raised = (ids: unknown, offset: number): unknown =>
  Array.isArray(ids)
    ? ids.map((id) => raised(id, offset))
    : ids === undefined
      ? ids
      : (ids as number) + offset;

/** Returns the relation over the stores of those `maintained` views that it reads, and their plans. */
export function overSharedStores(
  draft: Draft,
  relation: Relation,
  maintained: Plan[],
): [Relation, Plan[]] {
  const used = new Set<Plan>();
  const replace = (node: Relation): Relation => {
    const plan = node.kind === 'view' && maintained.find(({ view }) => view === node.view);
    if (!plan || columnsOf(node).length !== plan.columnNames.length)
      return mapChildren(node, replace);
    used.add(plan);
    for (const { store } of allStages(plan)) draft.stores.add(store);
    const rows = shifted(plan.live, draft.nextId);
    draft.nextId += plan.nextId;
    return renamed(rows, columnsOf(node));
  };
  return [maintained.length ? replace(relation) : relation, [...used]];
}
