/**
 * Rebuilds a nest of inner joins and filters for maintenance. The table that refers to the others
 * ends up at the top, so that its changes, the common ones, pass the fewest joins and locks. Tests
 * of one table move down to it; those that cannot be stored or have subqueries move to the top.
 */
import { filter, join, pass, project } from '../../algebra/build.js';
import type { Expr, Output, Relation } from '../../algebra/model.js';
import { columnsOf, columnsUsed, conjuncts, idsOf, outerColumns } from '../../algebra/walk.js';
import { coversKey } from '../delta/locks.js';
import type { Draft } from '../draft.js';
import {
  exprNeedsReading,
  exprReadsTables,
  needsReading,
  readsTables,
  sortConditions,
  standsAlone,
  usesOnly,
  type Needed,
} from '../inspect.js';
import { withoutNeedlessParents } from './foreign-keys.js';

/** Inner joins of `tables` under `tests`. `aliases` define the columns of tables that were left out. */
export interface Nest {
  tables: Relation[];
  tests: Expr[];
  aliases: Output[];
}

function flatten(node: Relation, nest: Nest): Nest {
  if (node.kind === 'filter') {
    flatten(node.input, nest).tests.push(...conjuncts(node.predicate));
  } else if (node.kind === 'join' && node.type === 'inner') {
    flatten(node.right, flatten(node.left, nest)).tests.push(...conjuncts(node.on));
  } else nest.tables.push(node);
  return nest;
}

export function arranged(
  draft: Draft,
  node: Relation,
  needed: Needed,
  rewrite: (table: Relation, needed: Needed) => Relation,
  rewriteTest: (test: Expr) => Expr,
): Relation {
  const flat = flatten(node, { tables: [], tests: [], aliases: [] });
  const lateral = flat.tables.flatMap((table) => [...outerColumns(table)]);
  const nest = withoutNeedlessParents(
    draft,
    flat,
    new Set([...needed, ...lateral]),
    new Set(lateral),
  );
  const used = new Set([
    ...needed,
    ...lateral,
    ...[...nest.tests, ...nest.aliases.map(({ expr }) => expr)].flatMap((e) => [...columnsUsed(e)]),
  ]);
  const tables = nest.tables.map((table) => rewrite(table, used));
  let pending = nest.tests.map(rewriteTest);
  const late = pending.filter((test) => exprReadsTables(test) || exprNeedsReading(test));
  pending = pending.filter((test) => !late.includes(test));
  /** Takes the tests that these relations suffice for. */
  const take = (...relations: Relation[]) => {
    const ids = new Set(relations.flatMap((relation) => [...idsOf(relation)]));
    const ready = pending.filter((test) => usesOnly(test, ids));
    pending = pending.filter((test) => !ready.includes(test));
    return ready;
  };

  // A LATERAL item joins once its inputs are there; what depends on the moment of reading, last.
  const isFree = (table: Relation) =>
    readsTables(table) && standsAlone(table) && !needsReading(table);
  const free = new Set(tables.filter(isFree).map((table) => filter(table, take(table))));
  const others = new Set(tables.filter((table) => !isFree(table)));
  const pairsOf = (a: Relation, b: Relation) => sortConditions(pending, idsOf(a), idsOf(b)).pairs;
  const isReferred = (table: Relation) =>
    [...free].some(
      (other) =>
        other !== table &&
        coversKey(
          draft,
          table,
          pairsOf(table, other).map(([own]) => own),
        ),
    );
  const grow = (root: Relation): Relation => {
    free.delete(root);
    let tree = root;
    for (;;) {
      const ids = idsOf(tree);
      const expansion = [...others].find((table) => {
        const outer = [...outerColumns(table)];
        return outer.length > 0 && outer.every((id) => ids.has(id)) && !needsReading(table);
      });
      const next = [...free].find((table) => pairsOf(tree, table).length > 0);
      const branch = expansion ?? (next && grow(next));
      if (!branch) return tree;
      others.delete(branch);
      tree = join('inner', tree, branch, take(tree, branch));
    }
  };
  const parts: Relation[] = [];
  while (free.size)
    parts.push(grow([...free].find((table) => !isReferred(table)) ?? [...free][0]!));
  const all = [...parts, ...others];
  const tree = all.reduce((left, right) => join('inner', left, right, take(left, right)));
  const result = filter(tree, [...pending, ...late]);
  if (!nest.aliases.length) return result;
  return project(result, [...columnsOf(result).map(pass), ...nest.aliases]);
}
