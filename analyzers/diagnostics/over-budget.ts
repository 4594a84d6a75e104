/** `over-budget`: a change may cost more than the view's `require` annotation allows. */
import { joinCoresOf } from '../algebra/hypergraph.js';
import type { Budget } from '../catalog/model.js';
import { type Width, bigO, compareWidths, maxWidth } from '../complexity/fraction.js';
import type { Remainder, TableCost, ViewComplexity } from '../complexity/model.js';
import { linkedGroups } from '../complexity/query.js';
import type { Span } from '../support/source.js';
import { adviceAsFixes } from './joins.js';
import type { Finding, Subject } from './model.js';
import { quoted } from './wording.js';

const LIMITS: Record<Budget, Width> = { constant: '0', sqrt: '1/2', linear: '1' };

/** These take constant time for each joined row that changes. */
const PER_ROW = [
  'having',
  'grouping-sets',
  'expression-key',
  'inequality',
  'join-condition',
  'derived-table',
  'set-operation',
];
/** These may go over the joined rows again. */
const OVER_ALL_ROWS = ['min-max', 'aggregate', 'distinct-on', 'limit'];

/** `exponent` is null if no bound is known. */
interface Bound {
  exponent: Width | null;
  because: string;
  span?: Span;
}

const operationsOf = (cost: TableCost) => [cost.insert, cost.delete, cost.update];

/** The dearest table, with stored partial results or by the joined rows that change. */
function dearestOf({ costs }: ViewComplexity, measure: 'exponent' | 'joinedChange') {
  const bounds = costs.map((cost) => {
    const bounded = operationsOf(cost).filter((each) => each.kind === 'bounded');
    const exponent = maxWidth(bounded.map((each) => each[measure]));
    const joined = `One ${quoted(cost.table.name)} row can be part of ${bigO(exponent)} joined rows.`;
    return { exponent, because: measure === 'exponent' ? cost.sentence : joined, span: cost.span };
  });
  const none: (typeof bounds)[number] = { exponent: '0', because: '', span: undefined };
  return bounds.reduce((a, b) => (compareWidths(a.exponent, b.exponent) < 0 ? b : a), none);
}

/** The inner join's bounds hold of an outer one if no optional table ties preserved ones together. */
function padsLikeInnerJoin({ catalog, resolved }: Subject, { summary }: ViewComplexity): boolean {
  return joinCoresOf(catalog, resolved).every(({ atoms }) => {
    const preserved = atoms.filter(({ optional }) => !optional);
    if (atoms.length <= 2 || preserved.length === atoms.length) return true;
    return summary.bergeAcyclic && linkedGroups(preserved, (atom) => atom.variables).length === 1;
  });
}

function boundOf(subject: Subject, complexity: ViewComplexity): Bound {
  const { worst, summary, remainders, blocks, costs, headline } = complexity;
  if (worst === null) {
    const open = costs.find((cost) => operationsOf(cost).some(({ kind }) => kind === 'unknown'));
    return { exponent: null, because: open?.sentence ?? headline, span: open?.span };
  }
  if (summary.scope === 'exact') {
    const dearest = dearestOf(complexity, 'exponent');
    const amortised = blocks[0]?.query.inputs.length ? undefined : summary.maintenanceWidth?.upper;
    const isLower = amortised !== undefined && compareWidths(amortised, dearest.exponent) < 0;
    return isLower ? { ...dearest, exponent: amortised, because: headline } : dearest;
  }

  const has = (kind: string) => remainders.some((each) => each.kind === kind);
  const isPerRow = ({ kind }: Remainder) =>
    PER_ROW.includes(kind) || (kind === 'outer-join' && padsLikeInnerJoin(subject, complexity));
  const joined = dearestOf(complexity, 'joinedChange');
  const rest = remainders.filter((each) => !isPerRow(each));
  if (!rest.length) return joined;

  // Where each row of some table is part of one joined row at most, the join has O(N) rows.
  const isLinear =
    blocks.length === 1 &&
    (!has('outer-join') || blocks[0]!.query.atoms.length === 2) &&
    costs.some(({ insert }) => insert.kind === 'bounded' && insert.because === 'keys');
  const open = rest.find(({ kind }) => !isLinear || !OVER_ALL_ROWS.includes(kind));
  const { message: because, span } = open ?? rest[0]!;
  return { exponent: open ? null : maxWidth(['1', joined.exponent]), because, span };
}

/** Needs the widths, so it is not reported while the user types. */
export function overBudget(subject: Subject): Finding[] {
  const { resolved, complexity, plan } = subject;
  const { view } = resolved;
  const budget = view.annotations.require;
  if (!budget || !complexity || !('worst' in complexity)) return [];
  const refusal = plan?.ok === false && plan.refusals.find((r) => r.code !== 'nothing-to-store');
  const { exponent, because, span } = refusal
    ? { exponent: null, because: refusal.message, span: refusal.span }
    : boundOf(subject, complexity);
  if (exponent !== null && compareWidths(exponent, LIMITS[budget]) <= 0) return [];
  const found =
    exponent === null ? 'no bound on its cost is known' : `one can take ${bigO(exponent)}`;
  return [
    {
      code: 'over-budget',
      severity: 'error',
      message: `${quoted(view.name)} requires ${bigO(LIMITS[budget])} time for a change, but ${found}. ${because} Make the view cheaper, or change \`require ${budget}\`.`,
      span: span ?? view.span,
      fixes: adviceAsFixes(complexity),
    },
  ];
}
