/** Sorts a block's conditions into equated columns, columns fixed to constants, and the rest. */
import { dependenceOf } from '../effects.js';
import type { ColumnId, Expr } from '../model.js';
import { builtinName, comparesPlainly, isInteger, isUnknown } from '../types.js';
import { columnsUsed, conjuncts, subqueriesIn } from '../walk.js';
import type { Condition } from './block.js';

/** The column under casts that tell no values apart less, such as pg_dump's `(name)::text`. */
export function plainColumn(expr: Expr): ColumnId | undefined {
  if (expr.kind === 'column') return expr.id;
  if (expr.kind !== 'cast' || expr.to.modifiers.length) return undefined;
  const operand = expr.args[0]!;
  const rounds =
    (isInteger(expr.type) && !isInteger(operand.type)) ||
    (builtinName(expr.type) === 'float4' && operand.type.name !== 'float4');
  return comparesPlainly(operand.type, expr.type) && !rounds ? plainColumn(operand) : undefined;
}

/** The pairs that a condition equates. Unknown tables' columns are taken to compare plainly. */
function equated(expr: Expr): [Expr, Expr] | undefined {
  if (expr.kind !== 'operator' || expr.operator !== '=' || expr.schema) return undefined;
  const [left, right] = expr.args;
  if (!left || !right) return undefined;
  const isLenient = (side: Expr) => isUnknown(side.type) || side.kind === 'literal';
  const plain = comparesPlainly(left.type, right.type) || isLenient(left) || isLenient(right);
  return plain ? [left, right] : undefined;
}

/** `(a, b) = (c, d)` is `a = c AND b = d`. */
function split(expr: Expr): Expr[] {
  const [left, right] = expr.args;
  const isEquality = expr.kind === 'operator' && expr.operator === '=';
  if (!isEquality || left?.kind !== 'row' || right?.kind !== 'row') return [expr];
  if (left.args.length !== right.args.length) return [expr];
  return left.args.map((field, i) => ({ ...expr, args: [field, right.args[i]!] }));
}

const isConstant = (expr: Expr): boolean =>
  !columnsUsed(expr).size &&
  !subqueriesIn(expr).length &&
  /^(none|settings)$/.test(dependenceOf(expr));

export interface Equalities {
  /** The first column of a column's class. */
  classOf(id: ColumnId): ColumnId;
  /** By class. */
  constants: Map<ColumnId, Expr>;
  /** The classes that equal a column of an enclosing block. */
  correlated: Set<ColumnId>;
  /** The columns that took part in any of these. */
  equatedColumns: Set<ColumnId>;
  rest: Condition[];
}

/** `own` are the atoms' columns, and `outer` those of enclosing blocks. */
export function sortConditions(
  conditions: Condition[],
  own: ReadonlySet<ColumnId>,
  outer: ReadonlySet<ColumnId>,
): Equalities {
  const parents = new Map<ColumnId, ColumnId>();
  const classOf = (id: ColumnId): ColumnId => (parents.has(id) ? classOf(parents.get(id)!) : id);
  const fixed: { id: ColumnId; value: Expr; condition: Condition }[] = [];
  const correlated: ColumnId[] = [];
  const equatedColumns = new Set<ColumnId>();
  const rest: Condition[] = [];

  function absorb(condition: Condition): boolean {
    const sides = condition.late ? undefined : equated(condition.expr);
    if (!sides) return false;
    const isOwn = (side: Expr) => own.has(plainColumn(side) ?? -1);
    const [column, other] = isOwn(sides[0]) ? sides : [sides[1], sides[0]];
    if (!isOwn(column)) return false;
    const id = plainColumn(column)!;
    if (isOwn(other)) {
      const otherId = plainColumn(other)!;
      const [low, high] = [classOf(id), classOf(otherId)].sort((a, b) => a - b);
      if (low !== high) parents.set(high!, low!);
      equatedColumns.add(otherId);
    } else if (condition.restricts && !condition.restricts.has(id)) return false;
    else if (outer.has(plainColumn(other) ?? -1)) correlated.push(id);
    else if (isConstant(other)) fixed.push({ id, value: other, condition });
    else return false;
    equatedColumns.add(id);
    return true;
  }

  for (const condition of conditions) {
    for (const expr of conjuncts(condition.expr).flatMap(split)) {
      if (!absorb({ ...condition, expr })) rest.push({ ...condition, expr });
    }
  }
  const constants = new Map<ColumnId, Expr>();
  for (const { id, value, condition } of fixed) {
    if (constants.has(classOf(id))) rest.push(condition);
    else constants.set(classOf(id), value);
  }
  return { classOf, constants, correlated: new Set(correlated.map(classOf)), equatedColumns, rest };
}
