/** The opening of a report: one sentence, the cost of each change, and what these cover. */
import { compareWidths, type Width } from '../../complexity/fraction.js';
import type { OperationCost } from '../../complexity/model.js';
import type { ViewAnalysis } from '../analysis.js';
import type { Block, Inline, Text } from '../document.js';
import { OPERATIONS, tableName } from '../tables.js';
import {
  badge,
  bigO,
  callout,
  footnote,
  list,
  message,
  quiet,
  strong,
  table,
  text,
} from '../text.js';
import { recomputedAfter } from './triggers.js';

export const costBadge = (exponent: Width | null): Inline =>
  exponent === null
    ? badge('plain', 'unknown')
    : badge(
        exponent === '0' ? 'good' : compareWidths(exponent, '1') > 0 ? 'poor' : 'fair',
        bigO(exponent),
      );

const needsTree = (cost: OperationCost): boolean =>
  cost.kind === 'bounded' && compareWidths(cost.joinedChange, cost.exponent) > 0;

function costCell(cost: OperationCost): Text {
  if (cost.kind === 'never') return [badge('plain', 'never')];
  if (cost.kind === 'unknown') return [costBadge(null)];
  return [costBadge(cost.exponent), ...(needsTree(cost) ? [quiet('\u00a0†')] : [])];
}

function coverage({ complexity, resolved }: ViewAnalysis): Block[] {
  const faults = [...resolved.problems, ...resolved.obstacles].map((fault) => fault.message);
  const remainders = complexity.remainders.map((remainder) => remainder.message);
  const items = list([...new Set([...faults, ...remainders])].map(message));
  if (faults.length) return [callout('poor', text`The view could not be read in full.`), ...items];
  if (complexity.summary.scope === 'exact') return [];
  return [
    callout(
      'fair',
      text`${strong('This verdict covers the join core only:')} the tables, the equalities between them and the grouping. The view has more than that, which can add to the cost.`,
    ),
    ...items,
  ];
}

export function opening(analysis: ViewAnalysis): Block[] {
  const { catalog, complexity, planning } = analysis;
  const { costs } = complexity;
  const dagger = costs.some((cost) => OPERATIONS.some((operation) => needsTree(cost[operation])))
    ? ' † The work on stored partial results, from which rows are listed on reading. The change may alter more rows of the join than that.'
    : '';
  const everything = recomputedAfter(analysis);
  return [
    { kind: 'lead', text: message(complexity.headline) },
    ...table(
      ['Table', 'Insert', 'Delete', 'Update', 'Why'],
      costs.map((cost) => [
        [tableName(catalog, cost.table)],
        ...OPERATIONS.map((operation) => costCell(cost[operation])),
        message(cost.sentence),
      ]),
    ),
    ...(costs.length
      ? [
          footnote(
            text`The best known cost of changing one row, at worst, in a database of N rows.${dagger}`,
          ),
        ]
      : []),
    ...(everything
      ? [
          callout(
            'poor',
            text`${strong('The generated triggers recompute everything')} after ${everything}.`,
          ),
        ]
      : []),
    ...(planning.ok
      ? []
      : [
          callout(
            'fair',
            text`${strong('No triggers are generated for this view.')} The reasons are below.`,
          ),
        ]),
    ...coverage(analysis),
  ];
}
