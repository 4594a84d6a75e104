/** Irrelevant updates: the columns that a view never reads, and the rows that it never shows. */
import { ref } from '../algebra/build.js';
import type { ColumnId, Expr, Relation, Scan } from '../algebra/model.js';
import { equalMeansIdentical, sameType } from '../algebra/types.js';
import {
  columnsOf,
  columnsUsed,
  exprsOf,
  inputsOf,
  operatorsOf,
  rewriteExpr,
  subexprs,
} from '../algebra/walk.js';
import { columnPairs, equalityClasses } from './classes.js';
import type { Relevance, RowCondition } from './model.js';

/** The columns whose values are read anywhere. Only passing one on is not reading it. */
export function columnsRead(root: Relation): Set<ColumnId> {
  const read = new Set<ColumnId>();
  const readAll = (relation: Relation) => columnsOf(relation).forEach(({ id }) => read.add(id));
  readAll(root);
  for (const operator of operatorsOf(root)) {
    const exprs =
      operator.kind === 'project'
        ? operator.outputs.flatMap(({ column, expr }) =>
            expr.kind === 'column' && expr.id === column.id ? [] : [expr],
          )
        : exprsOf(operator);
    for (const part of exprs.flatMap((expr) => subexprs(expr))) {
      if (part.kind === 'column') read.add(part.id);
      if (part.kind === 'subquery' && part.mode !== 'exists') readAll(part.query);
    }
    const compares = operator.kind === 'distinct' && !operator.on;
    if (compares || operator.kind === 'set' || operator.kind === 'recursive') {
      inputsOf(operator).forEach(readAll);
    }
  }
  return read;
}

export const namesRead = (scan: Scan, read: Set<ColumnId>): string[] =>
  scan.columns.filter(({ id }) => read.has(id)).map(({ name }) => name);

/** The conjuncts that speak of the scan alone, once equal columns have replaced those of others. */
function rowConditions(scan: Scan, conjuncts: Expr[]): RowCondition[] {
  const own = new Map(scan.columns.map((column) => [column.id, column]));
  const classOf = equalityClasses(conjuncts);
  const near = new Set([...own.keys()].flatMap(classOf));
  const isNear = (expr: Expr): boolean =>
    expr.kind === 'column' ? near.has(expr.id) : expr.args.every(isNear);
  return conjuncts.filter(isNear).flatMap((conjunct): RowCondition[] => {
    const isOwn = (expr: Expr) => [...columnsUsed(expr)].every((id) => own.has(id));
    if (isOwn(conjunct)) return [{ predicate: conjunct, derived: false }];
    if (columnPairs(conjunct).length) return [];
    const predicate = rewriteExpr(conjunct, (part) => {
      if (part.kind !== 'column' || own.has(part.id) || !equalMeansIdentical(part.type))
        return part;
      const twin = classOf(part.id)
        .map((id) => own.get(id))
        .find(
          (column) =>
            column &&
            sameType(column.type, part.type) &&
            column.type.modifiers.join() === part.type.modifiers.join() &&
            column.type.collation === part.type.collation,
        );
      return twin ? ref(twin) : part;
    });
    return isOwn(predicate) ? [{ predicate, derived: true }] : [];
  });
}

export function relevanceOf(scan: Scan, read: Set<ColumnId>, conjuncts: Expr[]): Relevance {
  const relevant = new Set(namesRead(scan, read));
  const { columns } = scan.table;
  // The catalog does not say which columns a generated one is computed from.
  const computed = columns.some(
    ({ name, generated }) => relevant.has(name) && generated && generated !== 'identity',
  );
  return {
    irrelevantColumns: computed
      ? []
      : columns.map(({ name }) => name).filter((n) => !relevant.has(n)),
    conditions: rowConditions(scan, conjuncts),
  };
}
