/** The cost of one insert, delete or update for each table, across all its references and blocks. */
import type { BeyondKind, CoreAtom } from '../algebra/core.js';
import type { Relation } from '../algebra/model.js';
import { inputsOf, operatorsOf } from '../algebra/walk.js';
import type { Table } from '../catalog/model.js';
import type { AtomCost, BlockCosts, BoundedCost } from './atom-costs.js';
import { scanOf, type Block } from './blocks.js';
import { addWidths, compareWidths, maxWidth } from './fraction.js';
import type { OperationCost, TableCost } from './model.js';
import { costSentence } from './sentences.js';

export interface CostedBlock {
  block: Block;
  costs: BlockCosts;
}

type Cost = Exclude<OperationCost, { kind: 'never' }>;

/** With only these, a block's result changes in no more rows than its join does. */
const ROW_BY_ROW: BeyondKind[] = [
  'inequality',
  'join-condition',
  'derived-table',
  'min-max',
  'aggregate',
  'having',
  'grouping-sets',
  'expression-key',
  'distinct-on',
  'set-operation',
];

const unknown = (reason: string): Cost => ({ kind: 'unknown', reason });

const SEVERITY: BoundedCost['because'][] = [
  'foreign-key',
  'keys',
  'view-tree',
  'insert-only',
  'fan-out',
];

function dearer(a: Cost, b: Cost): Cost {
  if (a.kind === 'unknown') return a;
  if (b.kind === 'unknown') return b;
  const order =
    compareWidths(a.exponent, b.exponent) ||
    SEVERITY.indexOf(a.because) - SEVERITY.indexOf(b.because);
  return { ...(order < 0 ? b : a), joinedChange: maxWidth([a.joinedChange, b.joinedChange]) };
}

/** Follows changes from the blocks that read tables up to the view. */
function propagation(blocks: CostedBlock[]) {
  const homes = new Map<Relation, { costed: CostedBlock; atom: CoreAtom }>();
  const derived = blocks.flatMap((costed) =>
    costed.block.atoms
      .filter(({ source }) => inputsOf(source).length)
      .map((atom) => ({ costed, atom })),
  );
  // Blocks are listed parents first, so the nearest atom around a relation is set last.
  for (const home of derived)
    for (const inner of operatorsOf(home.atom.source)) homes.set(inner, home);
  const homeOf = ({ block }: CostedBlock) =>
    block.core.role === 'derived' ? homes.get(block.core.relation) : undefined;

  /** Exponents are of the largest input, which is N only if no derived one can be larger. */
  const inputsAreLinear = (costed: CostedBlock): boolean =>
    blocks.every(
      (inner) =>
        homeOf(inner)?.costed !== costed ||
        (compareWidths(inner.costs.rows, '1') <= 0 &&
          !inner.block.core.beyond.some(({ kind }) =>
            /recursion|table-function|lateral/.test(kind),
          ) &&
          inputsAreLinear(inner)),
    );

  return function costOf(costed: CostedBlock, atom: CoreAtom, operation: 'row' | 'update'): Cost {
    const { core } = costed.block;
    const own = costed.costs.atoms.get(atom.name)![operation];
    if (core.beyond.some(({ kind }) => kind === 'recursion')) {
      return unknown('a change can pass through any number of rounds of the recursion');
    }
    if (core.role === 'subquery') {
      return unknown('it is read by a subquery, whose result can affect any number of outer rows');
    }
    if (own.exponent !== '0' && !inputsAreLinear(costed)) {
      return unknown('it is joined with a derived table that may be larger than the database');
    }
    if (core.role !== 'derived') return own;
    const home = homeOf(costed);
    const wide = core.beyond.find(({ kind }) => !ROW_BY_ROW.includes(kind));
    if (!home || wide || (own.joinedChange !== '0' && !inputsAreLinear(costed))) {
      const cause = wide ? `, which has ${wide.construct}` : '';
      return unknown(`one change can alter many rows of the derived table that reads it${cause}`);
    }
    const outer = costOf(home.costed, home.atom, 'update');
    if (outer.kind === 'unknown') return outer;
    const exponent = maxWidth([own.exponent, addWidths([own.joinedChange, outer.exponent])]);
    const joinedChange = addWidths([own.joinedChange, outer.joinedChange]);
    const constant = joinedChange === '0' ? own.because : 'view-tree';
    return {
      kind: 'bounded',
      exponent,
      joinedChange,
      because: exponent === '0' ? constant : 'fan-out',
    };
  };
}

/** `joinOnly` is set if the view has more than the joins that the costs are about. */
export function tableCosts(blocks: CostedBlock[], joinOnly: boolean): TableCost[] {
  const costOf = propagation(blocks);
  const uses = new Map<Table, { costed: CostedBlock; atom: CoreAtom }[]>();
  for (const costed of blocks) {
    for (const atom of costed.block.atoms) {
      const table = scanOf(atom)?.table;
      if (table) uses.set(table, [...(uses.get(table) ?? []), { costed, atom }]);
    }
  }
  return [...uses].map(([{ schema, name, annotations }, references]) => {
    const of = (operation: keyof Omit<AtomCost, 'through'>, removes: boolean): OperationCost => {
      if (annotations.static) return { kind: 'never', because: 'static' };
      if (annotations.insertOnly && removes) return { kind: 'never', because: 'insert-only' };
      return references.map(({ costed, atom }) => costOf(costed, atom, operation)).reduce(dearer);
    };
    const cost = {
      table: { schema, name },
      insert: of('row', false),
      delete: of('row', true),
      update: of('update', true),
    };
    const through = references.flatMap(({ costed: { block, costs }, atom }) =>
      block.atoms
        .filter((other) => costs.atoms.get(atom.name)?.through.includes(other.name))
        .map((other) => scanOf(other)?.table.name ?? other.name),
    );
    const sentence = costSentence(cost, [...new Set(through)], joinOnly);
    return { ...cost, sentence, span: references[0]!.atom.span };
  });
}

/** The exponent of the table's dearest change. Null if one is not known. */
export function worstOf(cost: Pick<TableCost, 'insert' | 'delete' | 'update'>): string | null {
  const all = [cost.insert, cost.delete, cost.update];
  if (all.some(({ kind }) => kind === 'unknown')) return null;
  return maxWidth(all.flatMap((each) => (each.kind === 'bounded' ? each.exponent : [])));
}
