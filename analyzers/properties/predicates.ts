/** What follows from a predicate being TRUE. */
import { rejectsNull } from '../algebra/effects.js';
import type { Expr } from '../algebra/model.js';
import { comparesPlainly, hasEquality } from '../algebra/types.js';
import { columnsUsed, conjuncts } from '../algebra/walk.js';
import type { Dependency, Term } from './dependencies.js';
import { determinants } from './expressions.js';
import type { Knowledge } from './knowledge.js';

const isUntyped = (expr: Expr) => expr.kind === 'literal' && expr.literal === 'string';

/** `pg_dump` writes a comparison of `varchar` columns with casts to `text`, which change nothing. */
export function uncast(expr: Expr): Expr {
  const [inner] = expr.args;
  return expr.kind === 'cast' &&
    inner &&
    [expr.type, inner.type].every((t) => /^(text|varchar)$/.test(t.name) && !t.dimensions) &&
    !expr.to.modifiers.length &&
    expr.to.name === expr.type.name &&
    expr.type.collation === inner.type.collation
    ? uncast(inner)
    : expr;
}

/** Comparing the two uses the ordinary equality and order of both. */
export const arePlain = (a: Expr, b: Expr): boolean =>
  isUntyped(a) || isUntyped(b)
    ? hasEquality((isUntyped(a) ? b : a).type)
    : comparesPlainly(a.type, b.type);

/** The pairs that one conjunct makes equal, under the ordinary equality of both sides. */
export function equatedBy(conjunct: Expr): [Expr, Expr][] {
  const equates =
    (conjunct.kind === 'operator' && conjunct.operator === '=' && !conjunct.schema) ||
    (conjunct.kind === 'distinct-from' && conjunct.negated) ||
    (conjunct.kind === 'in-list' && !conjunct.negated);
  if (!equates || conjunct.args.length !== 2) return [];
  const [a, b] = conjunct.args as [Expr, Expr];
  const pairs: [Expr, Expr][] =
    a.kind === 'row' && b.kind === 'row' && a.args.length === b.args.length
      ? a.args.map((part, i) => [part, b.args[i]!])
      : [[a, b]];
  return pairs.filter(([x, y]) => arePlain(x, y)).map(([x, y]) => [uncast(x), uncast(y)]);
}

/** The column that `flag`, `NOT flag`, `flag IS TRUE` or `x IS NULL` pins to one value. */
function pinnedBy(conjunct: Expr): Expr | undefined {
  if (conjunct.kind === 'column') return conjunct;
  const [operand] = conjunct.args;
  if (conjunct.kind === 'not') return operand;
  if (conjunct.kind !== 'is' || conjunct.negated || !operand) return undefined;
  // A row of NULLs "is null" too.
  return hasEquality(operand.type) && operand.type.category !== 'composite' ? operand : undefined;
}

export interface Consequences {
  dependencies: Dependency[];
  present: Term[];
}

export function consequencesOf(predicate: Expr, known: Knowledge): Consequences {
  const own = new Set(known.columns.map((column) => column.id));
  const termOf = (expr?: Expr) => (expr?.kind === 'column' && own.has(expr.id) ? [expr.id] : []);
  const dependencies: Dependency[] = [];
  const present: Term[] = [];
  for (const conjunct of conjuncts(predicate)) {
    for (const id of columnsUsed(conjunct)) {
      if (own.has(id) && rejectsNull(conjunct, new Set([id]))) present.push(id);
    }
    dependencies.push({ from: [], to: termOf(pinnedBy(conjunct)) });
    for (const [a, b] of equatedBy(conjunct)) {
      for (const [source, target] of [[a, b] as const, [b, a] as const]) {
        const from = source.kind === 'column' ? termOf(source) : determinants(source, known);
        if (from) dependencies.push({ from, to: termOf(target) });
      }
    }
  }
  return { dependencies: dependencies.filter(({ to }) => to.length), present };
}
