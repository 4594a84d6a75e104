/** What differs between MySQL and SQLite in a query's text. */
import type { Expr } from '../../algebra/model.js';
import type { Engine } from '../../support/source.js';

export interface Operand {
  /** In parentheses unless it binds tightest. */
  sql: string;
  type: Expr['type'];
}

export interface RowDialect {
  engine: Engine;
  identifier(name: string): string;
  /** Holds no line break, so that code can be indented. */
  string(text: string): string;
  /** The operator under which NULL equals NULL. */
  same: string;
  /** A value that is equal only for identical values, also across sessions. */
  image(value: Operand): string;
  /** The terms of plan/row/terms.ts. */
  identity(values: Operand[]): string;
  differs(before: Operand, after: Operand): string;
  addend(value: Operand, expr: Expr): string;
  count(sum: string): string;
  average(sum: string, count: string): string;
}
