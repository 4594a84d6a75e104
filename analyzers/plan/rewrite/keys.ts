/** Brings back the key columns that a query does not use, so that its rows can be told apart. */
import { pass } from '../../algebra/build.js';
import type { Relation } from '../../algebra/model.js';
import { columnsOf, idsOf, mapInputs } from '../../algebra/walk.js';
import { reliableKeys } from '../../catalog/constraints.js';
import { copyColumn, type Draft } from '../draft.js';
import { readsTables } from '../inspect.js';
import { isPadding } from '../terms.js';

export function withKeys(draft: Draft, node: Relation): Relation {
  if (!readsTables(node)) return node;
  switch (node.kind) {
    case 'scan': {
      const has = (name: string) => node.columns.some((column) => column.name === name);
      const keys = reliableKeys(draft.catalog, node.table, node.only);
      if (keys.some((key) => key.every(has))) return node;
      const added = (draft.declared.get(node.table) ?? [])
        .filter(({ name }) => keys[0]?.includes(name) && !has(name))
        .map((column) => copyColumn(draft, column));
      return { ...node, columns: [...node.columns, ...added] };
    }
    case 'project': {
      const input = withKeys(draft, node.input);
      const shown = idsOf(node);
      const hidden = columnsOf(input).filter(({ id }) => !shown.has(id));
      return { ...node, input, outputs: [...node.outputs, ...hidden.map(pass)] };
    }
    case 'filter':
    case 'order':
    case 'join':
      return isPadding(node) ? node : mapInputs(node, (input) => withKeys(draft, input));
    default:
      return node;
  }
}
