/** Moves tests down to the tables that they concern, where neither engine's planner would. */
import { and, filter } from '../../algebra/build.js';
import type { ColumnId, Expr, Relation } from '../../algebra/model.js';
import { isInteger } from '../../algebra/types.js';
import { conjuncts, idsOf, mapChildren, subqueriesIn } from '../../algebra/walk.js';
import { exprNeedsReading, usesOnly } from '../inspect.js';
import { ref } from '../../algebra/build.js';
import { columnsOf } from '../../algebra/walk.js';
import { sameValue } from '../terms.js';

/**
 * Gives each inner join the tests of its own columns, as a list of tables in FROM lacks them. Tests
 * with subqueries, with outer columns, or that `stays` picks end up above all the joins.
 */
export function arranged(node: Relation, stays: (test: Expr) => boolean): Relation {
  const tests: Expr[] = [];
  const bare = (part: Relation): Relation => {
    if (part.kind === 'filter') {
      tests.push(...conjuncts(part.predicate));
      return bare(part.input);
    }
    if (part.kind !== 'join' || part.type !== 'inner') {
      return mapChildren(part, (child) => arranged(child, stays));
    }
    tests.push(...conjuncts(part.on));
    return { ...part, left: bare(part.left), right: bare(part.right), on: and([]) };
  };
  const tree = bare(node);
  const pending = new Set(
    tests.filter((test) => !subqueriesIn(test).length && !exprNeedsReading(test) && !stays(test)),
  );
  const placed = new Set<Expr>();
  const take = (part: Relation) => {
    const ids = idsOf(part);
    return [...pending].filter((t) => usesOnly(t, ids) && pending.delete(t) && placed.add(t));
  };
  const place = (part: Relation): Relation => {
    if (part.kind !== 'join' || part.type !== 'inner') return filter(part, take(part));
    const [left, right] = [place(part.left), place(part.right)];
    return { ...part, left, right, on: and(take(part)) };
  };
  const below = place(tree);
  const rest = tests.filter((test) => !placed.has(test));
  if (!rest.length) return below;
  const top: Relation = { kind: 'filter', input: below, predicate: and(rest) };
  return mapChildren(top, (child) => (child === below ? child : arranged(child, stays)));
}

/** The rows whose column `id` has `value`, NULLs counting as equal. */
export function restricted(node: Relation, id: ColumnId, value: Expr): Relation {
  const column = columnsOf(node).find((each) => each.id === id)!;
  const here = (input = node) => filter(input, [sameValue(ref(column), value)]);
  const has = (input: Relation, wanted = id) => idsOf(input).has(wanted);
  switch (node.kind) {
    case 'filter':
    case 'distinct':
      return { ...node, input: restricted(node.input, id, value) };
    case 'project':
    case 'aggregate': {
      const outputs = node.kind === 'project' ? node.outputs : node.sets ? [] : node.keys;
      const expr = outputs.find((output) => output.column.id === id)?.expr;
      if (!expr || subqueriesIn(expr).length) return here();
      const input =
        expr.kind === 'column'
          ? restricted(node.input, expr.id, value)
          : filter(node.input, [sameValue(expr, value)]);
      return { ...node, input };
    }
    case 'window':
      return node.calls.every(({ over }) =>
        over.partitionBy.some((key) => key.kind === 'column' && key.id === id),
      )
        ? { ...node, input: restricted(node.input, id, value) }
        : here();
    case 'join': {
      if (node.type !== 'inner' && !(node.type === 'left' && has(node.left))) return here();
      const twins = conjuncts(node.on)
        .filter((test) => test.kind === 'operator' && test.operator === '=')
        .map(({ args }) => args.flatMap((a) => (a.kind === 'column' && isInteger(a.type) ? a : [])))
        .filter((pair) => pair.length === 2 && pair.some((side) => side.id === id))
        .filter(([a, b]) => a!.type.collation === b!.type.collation)
        .flat();
      const narrowed = (side: Relation) => {
        if (has(side)) return restricted(side, id, value);
        // The planners pass an equality on to a table, but not into a subquery.
        const twin = side.kind !== 'scan' && twins.find((each) => has(side, each.id));
        return twin ? restricted(side, twin.id, value) : side;
      };
      return { ...node, left: narrowed(node.left), right: narrowed(node.right) };
    }
    default:
      return here();
  }
}
