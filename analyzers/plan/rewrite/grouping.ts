/**
 * Writes DISTINCT, set operations and grouping sets as plain aggregates over UNION ALL.
 *
 *     a EXCEPT b  →  group (a UNION ALL b), count each side, keep where a's count > 0 and b's = 0
 */
import { cast, filter, literal, not, operator, pass, project, ref } from '../../algebra/build.js';
import type { Aggregate, Relation, SetOperation, ValueType } from '../../algebra/model.js';
import { BOOLEAN, isUnknown } from '../../algebra/types.js';
import { columnsOf } from '../../algebra/walk.js';
import { copyColumn, newColumn, type Draft } from '../draft.js';
import {
  aggregateCall,
  conditional,
  extend,
  groupBy,
  INT8,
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
  const sides = sets.map((set) => {
    const keys = node.keys.filter(({ column, dependent }) => dependent || set.includes(column.id));
    const groups = inTwoLevels(draft, { ...node, keys, sets: undefined, groupings: undefined });
    return project(groups, [
      ...node.keys.map((key) => {
        const { column } = key;
        if (keys.includes(key)) return pass(column);
        const absent = isUnknown(column.type)
          ? literal(null)
          : cast(literal(null), declared(column.type));
        return { column, expr: absent };
      }),
      ...node.aggregates.map(({ column }) => pass(column)),
      ...(node.groupings ?? []).map(({ column, of }) => ({
        column,
        expr: literal(of.reduce((bits, id) => 2 * bits + (set.includes(id) ? 0 : 1), 0)),
      })),
    ]);
  });
  // A NULL without a type must follow a side that has the column.
  const size = (side: Relation) => sets[sides.indexOf(side)]!.length;
  return unionAll(sides.toSorted((a, b) => size(b) - size(a)));
}

/** The scale that is inferred for a computed number is no modifier of its type. */
const declared = (type: ValueType): ValueType =>
  type.modifiers[0] === '1000' && type.name === 'numeric' ? { ...type, modifiers: [] } : type;
