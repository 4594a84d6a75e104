/**
 * Picks, for each join that is grouped or is the view's result, the simplest strategy with the best
 * exponent. A join that gets view trees is replaced by a query over their stores.
 */
import { pass } from '../algebra/build.js';
import type { ColumnId, Relation } from '../algebra/model.js';
import { columnsOf, exprsOf, inputsOf } from '../algebra/walk.js';
import type { Policy } from '../catalog/model.js';
import type { Draft } from './draft.js';
import { MOST_CONFIGURATIONS } from './heavy-light/configurations.js';
import {
  columnIn,
  exprReadsTables,
  mapNeeded,
  mapWhole,
  standsAlone,
  type Needed,
} from './inspect.js';
import type { PlanOptions, Strategy } from './options.js';
import { kept } from './staging.js';
import type { Candidate } from './summary.js';
import { groupsBlock, rowsBlock, type Block } from './trees/block.js';
import { candidateOf, cheapest, waysFor, type Way } from './trees/candidates.js';
import { hasFactTable, isBelow, joinedChange } from './trees/cost.js';
import { Unfit } from './trees/join.js';
import { isFactorised } from './trees/layout.js';
import { storeTrees } from './trees/stores.js';

export interface Strategies {
  relation: Relation;
  /** The relation reads stores alone, and is to be left to the reader as it is. */
  factorised: boolean;
  /** Absent if no join got view trees. */
  strategy?: Strategy;
  candidates?: Candidate[];
  /** Why a join got none, as the end of a sentence. */
  obstacle?: string;
}

/** The search for the order of look-ups is exponential in this. */
const MOST_TABLES = 10;

export const usesTrees = (strategy?: Strategy): boolean =>
  strategy === 'view-tree' || strategy === 'heavy-light';

export function applyStrategies(
  draft: Draft,
  relation: Relation,
  inputs: ColumnId[],
  { strategy: forced, epsilon }: PlanOptions,
  policy: Policy,
): Strategies {
  const result: Strategies = { relation, factorised: false };
  if (forced && !usesTrees(forced)) return result;
  const compared: { ways: Way[]; chosen: Way }[] = [];

  function choose(block: Block, factorise: boolean): Way | undefined {
    if (block.atoms.length > MOST_TABLES) throw new Unfit(`it joins over ${MOST_TABLES} tables`);
    if (!forced && (hasFactTable(block.atoms) || !joinedChange(block.atoms))) return undefined;
    // A refresh applies many changes at once, which leaves nothing to amortise.
    const partition = policy === 'immediate' && forced !== 'view-tree';
    const ways = waysFor(block, { factorise, partition, epsilon });
    const chosen = forced ? ways.find(({ strategy }) => strategy === forced) : cheapest(ways);
    if (chosen) return (compared.push({ ways, chosen }), chosen);
    throw new Unfit(
      partition
        ? `no split into at most ${MOST_CONFIGURATIONS} configurations was found that lowers its cost`
        : 'that needs the immediate policy',
    );
  }

  /** `top` says that nothing but select lists and sorts stand above the node. */
  function visit(node: Relation, needed: Needed, fixed: ColumnId[], top: boolean): Relation {
    try {
      const block = standsAlone(node) ? blockAt(draft, node, needed, fixed, top) : undefined;
      const way = block && choose(block, top);
      if (way?.layouts.length) {
        result.factorised ||= way.layouts.some(isFactorised);
        return storeTrees(draft, way.block, way.layouts);
      }
    } catch (error) {
      if (!(error instanceof Unfit)) throw error;
      result.obstacle ??= error.message;
    }
    const passes =
      top &&
      (node.kind === 'project' || (node.kind === 'order' && !node.limit && !node.offset)) &&
      !exprsOf(node).some(exprReadsTables);
    const below =
      node.kind === 'project'
        ? node.outputs.flatMap((o) => (fixed.includes(o.column.id) ? (columnIn(o.expr) ?? []) : []))
        : fixed;
    return mapNeeded(node, needed, (child, used) =>
      inputsOf(node).includes(child) ? visit(child, used, passes ? below : [], passes) : child,
    );
  }

  const rewritten = mapWhole(relation, (node, needed) => visit(node, needed, inputs, true));
  if (!compared.length) return result;
  const dearest = compared.reduce((a, b) => (isBelow(a.chosen.update, b.chosen.update) ? b : a));
  const candidates = dearest.ways.map((way) => candidateOf(way, way === dearest.chosen));
  const strategy = (['heavy-light', 'view-tree'] as const).find((name) =>
    compared.some(({ chosen }) => chosen.strategy === name),
  );
  return { ...result, relation: strategy ? rewritten : relation, strategy, candidates };
}

function blockAt(
  draft: Draft,
  node: Relation,
  needed: Needed,
  inputs: ColumnId[],
  top: boolean,
): Block | undefined {
  if (node.kind === 'aggregate' && !node.sets) return groupsBlock(draft, node, inputs);
  if (node.kind === 'distinct' && !node.on && columnsOf(node).length) {
    const keys = columnsOf(node).map(pass);
    return groupsBlock(
      draft,
      { kind: 'aggregate', input: node.input, keys, aggregates: [] },
      inputs,
    );
  }
  const isJoin = node.kind === 'join' || node.kind === 'filter';
  return top && isJoin ? rowsBlock(draft, node, kept(node, needed), inputs) : undefined;
}
