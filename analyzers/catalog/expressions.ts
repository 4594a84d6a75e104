/** The columns that a CHECK or an index expression reads. Neither can hold a subquery. */
import type { Expression } from '../syntax/query.js';
import { walkExpression } from '../syntax/walk.js';
import type { Index } from './model.js';

export function columnsIn(part: string | Expression): string[] {
  if (typeof part === 'string') return [part];
  const columns = new Set<string>();
  walkExpression(part, {
    expression: (inner) => inner.kind === 'name' && columns.add(inner.path.at(-1)!),
  });
  return [...columns];
}

export const partsOf = ({ parts, where }: Index): (string | Expression)[] =>
  where ? [...parts, where] : parts;

/** A copy in which each column has the name that `rename` gives it, without its table's. */
export function renamed(expression: Expression, rename: (column: string) => string): Expression {
  if (expression.kind === 'name') return { ...expression, path: [rename(expression.path.at(-1)!)] };
  return { ...expression, args: expression.args.map((operand) => renamed(operand, rename)) };
}

/** Equal for the same syntax at different places. */
export const shapeOf = (syntax: unknown): string =>
  JSON.stringify(syntax, (key, value: unknown) =>
    key === 'span' || key === 'locking' ? undefined : value,
  );
