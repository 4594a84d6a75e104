/** The arguments that two databases with equal view rows can part after the same change. */
import type { ColumnId, Expr, Scan } from '../../algebra/model.js';
import { builtinName, isInteger } from '../../algebra/types.js';
import type { Maintainability, MaintenanceRule } from '../model.js';
import { isOrdinary } from './aggregates.js';
import { type Block, columnBehind, sourcesIn } from './block.js';
import type { Freedom } from './freedom.js';
import type { Question } from './proofs.js';
import { mayRequire } from './references.js';

const no = (rule: MaintenanceRule, about: string[], reason: string): Maintainability => ({
  holds: false,
  rule,
  about,
  reason,
});

const STANDARD = ['count', 'sum', 'avg', 'min', 'max'];

const isNumber = ({ type }: Expr) => isInteger(type) || builtinName(type) === 'numeric';

/** The operands of a nest of one built-in operator. */
function operandsOf(block: Block, expr: Expr, name: string): Expr[] {
  const bare = block.unfold(expr);
  return bare.kind === 'operator' && bare.operator === name && !bare.schema
    ? bare.args.flatMap((arg) => operandsOf(block, arg, name))
    : [bare];
}

/** The columns of which another value, in the one joined row, gives other view rows. */
function tellingColumns(block: Block): Set<ColumnId> {
  const shown = block.aggregates.filter(({ column }) => block.shown.has(column.id));
  const exprs = [
    ...block.outputs
      .flatMap((id) => block.definitionOf(id) ?? [])
      .flatMap((e) => operandsOf(block, e, '||')),
    ...shown.flatMap((call) => (isOrdinary(call, 'sum', 'avg', 'min', 'max') ? call.args : [])),
  ];
  return new Set([...block.shown, ...exprs.flatMap((expr) => columnBehind(block, expr) ?? [])]);
}

export function counterexample(question: Question, freedom: Freedom): Maintainability | undefined {
  const { catalog, block, scans, change } = question;
  const { classOf, filtered, isLoose, isMovable, hasTwins } = freedom;
  const [scan] = scans as [Scan];
  if (scans.length > 1 || !block.atoms.includes(scan)) return undefined;
  const { merge, aggregates } = block;
  const shown = aggregates.filter(({ column }) => block.shown.has(column.id));
  // The one row of an ungrouped aggregate must show whether anything joined.
  const alwaysThere = merge?.kind === 'aggregate' && !merge.keys.length;
  const reveals = (args: Expr[]) =>
    args.every((arg) => freedom.scanOf(columnBehind(block, arg) ?? NaN));
  if (alwaysThere && !shown.some((c) => isOrdinary(c, ...STANDARD) && reveals(c.args)))
    return undefined;

  const others = [...block.atoms, ...block.lookups].filter((other) => other !== scan);
  const requires = (from: Scan, to: Scan) => mayRequire(catalog, from.table, to.table);
  const idsOf = ({ columns }: Scan) => columns.map(({ id }) => id);
  const telling = tellingColumns(block);
  const shows = (other: Scan) =>
    idsOf(other).some((id) => isLoose(id) && (telling.has(id) || filtered.has(id)));
  const mayLack = (other: Scan, beside: Scan[]) =>
    block.atoms.includes(other) && !beside.some((one) => one !== other && requires(one, other));
  const hidden = (partner: Scan) =>
    no(
      'hidden-partner',
      [partner.alias],
      `what the row joins depends on rows of ${partner.alias} that the view does not show`,
    );

  /** A table, at the end of a chain of joins from `id`, whose row is open when `id` has a new value. */
  function partnerBeyond(id: ColumnId, passed: Set<Scan>): Scan | undefined {
    const [far, ...more] = classOf(id).filter((member) => member !== id);
    const next = far === undefined ? undefined : freedom.scanOf(far);
    if (!next || more.length || passed.has(next) || filtered.has(id) || filtered.has(far!))
      return undefined;
    const apart = (column: ColumnId) =>
      column === far || (classOf(column).length === 1 && !filtered.has(column));
    if (!hasTwins(next, apart)) return undefined;
    if (shows(next) || mayLack(next, [scan, ...others])) return next;
    passed.add(next);
    for (const onward of idsOf(next)) {
      const found = partnerBeyond(onward, passed);
      if (found) return found;
    }
    return undefined;
  }
  const firstPartner = (ids: ColumnId[]) =>
    ids.map((id) => partnerBeyond(id, new Set([scan]))).find(Boolean);

  const unreferenced = !others.some((other) => requires(other, scan));
  const unknownPartner = others.find((other) => shows(other) || mayLack(other, [scan]));
  const gate = idsOf(scan).some((id) => filtered.has(id) && isLoose(id) && isMovable(id));
  if (change === 'insert')
    return unreferenced && unknownPartner ? hidden(unknownPartner) : undefined;
  if (change === 'update') {
    const partner = (gate && unknownPartner) || firstPartner(idsOf(scan).filter(isMovable));
    if (partner) return hidden(partner);
  }
  if (!unreferenced) return undefined;
  const inputs = aggregates.flatMap((call) => [
    ...call.args,
    ...(call.filter ? [call.filter] : []),
    ...call.orderBy.map((key) => key.expression),
  ]);
  const keys = merge?.kind === 'aggregate' ? merge.keys.map(({ expr }) => expr) : [];
  if (change === 'delete') {
    const visible = new Set([
      ...block.sourcesOf(block.outputs),
      ...sourcesIn(block, [...inputs, ...keys]),
    ]);
    const secret = (id: ColumnId) =>
      !classOf(id).some((member) => visible.has(member)) && hasTwins(scan, (other) => other === id);
    const partner = firstPartner(idsOf(scan).filter(secret));
    if (partner) return hidden(partner);
  }
  if (!hasTwins(scan)) return undefined;

  const isOpen = (id?: ColumnId) => id !== undefined && isLoose(id) && !filtered.has(id);
  const grouping = sourcesIn(block, keys);
  const extreme = shown.find((call) => {
    const id = columnBehind(block, call.args[0]);
    return (
      isOrdinary(call, 'min', 'max') &&
      isOpen(id) &&
      freedom.scanOf(id!) === scan &&
      !grouping.has(id!) &&
      isMovable(id!) &&
      (isNumber(call.args[0]!) ||
        /^(date|timestamp|timestamptz|text)$/.test(builtinName(call.args[0]!.type) ?? ''))
    );
  });
  if (extreme && aggregates.every((call) => isOrdinary(call, ...STANDARD) && reveals(call.args))) {
    const { name } = extreme.callee;
    return no(
      'hidden-runner-up',
      [extreme.column.name],
      `when the ${name} leaves, the view does not hold the next value`,
    );
  }

  const moves = (id: ColumnId) =>
    block.shown.has(id) &&
    !filtered.has(id) &&
    classOf(id).length === 1 &&
    isMovable(id) &&
    freedom.isUnrestricted(id);
  if (change === 'update' && !gate && !idsOf(scan).some(moves)) return undefined;
  const canBeZero = (arg: Expr) =>
    operandsOf(block, arg, '*').some(
      (factor) => isNumber(factor) && isOpen(columnBehind(block, factor)),
    );
  const uncounted = aggregates.every(
    (call) =>
      isOrdinary(call, 'min', 'max', 'avg') ||
      (isOrdinary(call, 'sum') && canBeZero(call.args[0]!)),
  );
  const twin = block.atoms.find((other) => other !== scan && hasTwins(other));
  if (merge && uncounted) {
    return no(
      'hidden-count',
      [scan.alias],
      `the view does not show how many rows of ${scan.alias} are behind each of its rows`,
    );
  }
  return twin && aggregates.every((call) => isOrdinary(call, ...STANDARD))
    ? no(
        'hidden-count',
        [scan.alias, twin.alias],
        `the view does not show whether ${scan.alias} or ${twin.alias} makes a row repeat`,
      )
    : undefined;
}
