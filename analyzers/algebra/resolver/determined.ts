/**
 * The columns that have one value in each group, by keys and by the equalities of joins and WHERE.
 * MySQL and SQLite let a query use any column beside GROUP BY; only these have a defined value.
 */
import { reliableKeys } from '../../catalog/constraints.js';
import type { Catalog } from '../../catalog/model.js';
import { dependenceOf } from '../effects.js';
import type { ColumnId, Expr, Relation } from '../model.js';
import { comparesPlainly, equalMeansIdentical } from '../types.js';
import { columnsOf, columnsUsed, conjuncts, idsOf, subqueriesIn } from '../walk.js';

/** `same`: the values are identical, and not only equal, as 'a' and 'A' may be. */
interface Rule {
  from: ColumnId[];
  fromSame: ColumnId[];
  to: ColumnId[];
  same: boolean;
}

const isSteady = (expr: Expr): boolean =>
  /^(?:none|settings|reading)$/.test(dependenceOf(expr)) && !subqueriesIn(expr).length;

/** What makes `to` equal to `value`. */
function copying(to: ColumnId, value: Expr): Rule[] {
  if (value.kind === 'column') return [{ from: [value.id], fromSame: [], to: [to], same: false }];
  return isSteady(value)
    ? [{ from: [], fromSame: [...columnsUsed(value)], to: [to], same: false }]
    : [];
}

const equalities = (predicate: Expr): Rule[] =>
  conjuncts(predicate).flatMap((expr) => {
    if (expr.kind !== 'operator' || expr.operator !== '=') return [];
    const [a, b] = expr.args as [Expr, Expr];
    if (!comparesPlainly(a.type, b.type)) return [];
    return [
      ...(a.kind === 'column' ? copying(a.id, b) : []),
      ...(b.kind === 'column' ? copying(b.id, a) : []),
    ];
  });

/** `padded`: an outer join may add a row of NULLs, which only the keys of tables tell from the others. */
function rulesOf(catalog: Catalog, relation: Relation, padded: boolean): Rule[] {
  const within = (input: Relation, isPadded = padded) => rulesOf(catalog, input, isPadded);
  const keyed = (from: ColumnId[]): Rule => ({
    from,
    fromSame: [],
    to: [...idsOf(relation)],
    same: true,
  });
  switch (relation.kind) {
    case 'scan':
      return reliableKeys(catalog, relation.table, relation.only).map((key) =>
        keyed(relation.columns.filter(({ name }) => key.includes(name)).map(({ id }) => id)),
      );
    case 'filter':
      return [...within(relation.input), ...(padded ? [] : equalities(relation.predicate))];
    case 'view':
    case 'order':
    case 'distinct':
      return within(relation.input);
    case 'project':
      return [
        ...within(relation.input),
        ...(padded ? [] : relation.outputs.flatMap(({ column, expr }) => copying(column.id, expr))),
      ];
    case 'aggregate':
      if (relation.sets || padded) return [];
      return [keyed(relation.keys.filter((key) => !key.dependent).map(({ column }) => column.id))];
    case 'join': {
      const { type, left, right, on } = relation;
      if (type === 'inner')
        return [...within(left), ...within(right), ...(padded ? [] : equalities(on))];
      if (type === 'full') return [...within(left, true), ...within(right, true)];
      const [kept, other] = type === 'left' ? [left, right] : [right, left];
      const inner = idsOf(other);
      // Rows that agree on what ON reads of them have the same matches, or none.
      const read = [...columnsUsed(on)].filter((id) => !inner.has(id));
      const matching = isSteady(on) && !padded ? [...equalities(on), ...within(other, false)] : [];
      const given = matching
        .filter(({ to }) => to.every((id) => inner.has(id)))
        .map((rule) => ({
          ...rule,
          from: [...rule.from, ...read],
          fromSame: [...rule.fromSame, ...(isEquijoin(on) ? [] : read)],
        }));
      return [...within(kept), ...within(other, true), ...given];
    }
    default:
      return [];
  }
}

const isEquijoin = (on: Expr): boolean =>
  conjuncts(on).every((expr) => equalities(expr).length === 2);

export function determinedBy(
  catalog: Catalog,
  input: Relation,
  keys: ReadonlySet<ColumnId>,
): Set<ColumnId> {
  const rules = new Set(rulesOf(catalog, input, false));
  const equal = new Set(keys);
  const same = new Set<ColumnId>();
  const exact = new Set(
    columnsOf(input).flatMap(({ id, type }) => (equalMeansIdentical(type) ? id : [])),
  );
  const isSame = (id: ColumnId) => same.has(id) || (equal.has(id) && exact.has(id));
  for (let before = Infinity; rules.size < before;) {
    before = rules.size;
    for (const rule of rules) {
      if (!rule.from.every((id) => equal.has(id)) || !rule.fromSame.every(isSame)) continue;
      rules.delete(rule);
      for (const id of rule.to) equal.add(id);
      for (const id of rule.same ? rule.to : []) same.add(id);
    }
  }
  return equal;
}
