/**
 * Writes DISTINCT, set operations and grouping sets as plain aggregates over UNION ALL.
 *
 *     a EXCEPT b  →  group (a UNION ALL b), count each side, keep where a's count > 0 and b's = 0
 */
import { filter, literal, not, operator, pass, project, ref } from '../../algebra/build.js';
import type { Aggregate, Relation, SetOperation } from '../../algebra/model.js';
import { BOOLEAN } from '../../algebra/types.js';
import { columnsOf, idsOf } from '../../algebra/walk.js';
import { copyColumn, newColumn, type Draft } from '../draft.js';
import {
  aggregateCall,
  conditional,
  extend,
  groupBy,
  INT8,
  padded,
  repeated,
  select,
  unionAll,
} from '../terms.js';
import { inTwoLevels } from './distinct-aggregates.js';

export function asAggregates(draft: Draft, node: Relation): Relation {
  switch (node.kind) {
    case 'distinct': {
      const columns = columnsOf(node);
      return node.on || !columns.length ? node : groupBy(node.input, columns.map(pass));
    }
    case 'set':
      if (node.operator !== 'union') return counted(draft, node);
      return node.all ? node : groupBy({ ...node, all: true }, node.columns.map(pass));
    case 'aggregate':
      return node.sets ? unionOfSets(draft, node, node.sets) : inTwoLevels(draft, node);
    default:
      return node;
  }
}

function counted(
  draft: Draft,
  { operator: name, all, left, right, columns }: SetOperation,
): Relation {
  const isLeft = newColumn(draft, 'is_left', BOOLEAN);
  const tagged = [left, right].map((side, i) => {
    const tag = { column: copyColumn(draft, isLeft), expr: literal(i === 0) };
    return side.kind === 'project'
      ? project(side.input, [...side.outputs, tag])
      : extend(side, [tag]);
  });
  const [inLeft, inRight] = [newColumn(draft, 'in_left', INT8), newColumn(draft, 'in_right', INT8)];
  const groups = groupBy(unionAll(tagged, [...columns, isLeft]), columns.map(pass), [
    aggregateCall(inLeft, 'count', [], ref(isLeft)),
    aggregateCall(inRight, 'count', [], not(ref(isLeft))),
  ]);
  const [l, r, zero] = [ref(inLeft), ref(inRight), literal(0)];
  if (all) {
    const copies =
      name === 'intersect' ? conditional('least', l, r) : { ...operator('-', l, r), type: INT8 };
    return select(repeated(draft, groups, copies), columns);
  }
  const tests = [operator('>', l, zero), operator(name === 'intersect' ? '>' : '=', r, zero)];
  return select(filter(groups, tests), columns);
}

function unionOfSets(draft: Draft, node: Aggregate, sets: number[][]): Relation {
  const groups = sets.map((set) => {
    const keys = node.keys.filter(({ column, dependent }) => dependent || set.includes(column.id));
    return inTwoLevels(draft, { ...node, keys, sets: undefined, groupings: undefined });
  });
  const sides = sets.map((set, i) => {
    // A key that this set lacks is borrowed, as a NULL, from a set that has it with its exact type.
    const rows = node.keys.reduce((side, { column }) => {
      if (idsOf(side).has(column.id)) return side;
      return padded(
        side,
        select(
          groups.find((other) => idsOf(other).has(column.id))!,
          [column],
        ),
      );
    }, groups[i]!);
    return project(rows, [
      ...[...node.keys, ...node.aggregates].map(({ column }) => pass(column)),
      ...(node.groupings ?? []).map(({ column, of }) => ({
        column,
        expr: literal(of.reduce((bits, id) => 2 * bits + (set.includes(id) ? 0 : 1), 0)),
      })),
    ]);
  });
  return unionAll(sides);
}
