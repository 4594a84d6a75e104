/** What converting an expression needs from the query around it. */
import type * as pg from 'libpg-query';
import type { Expression, Query } from '../query.js';
import type { Locator } from './locator.js';

/** Expressions, calls and queries nest in each other; going through here keeps their files acyclic. */
export interface Scope {
  at: Locator;
  /** The WINDOW clause. */
  windows: pg.WindowDef[];
  /** `near` is a token to fall back on, for a node of no position. */
  expression(node: pg.Node, near?: number): Expression;
  /** `near` is a token at or before the query's start. */
  query(select: pg.SelectStmt, near: number): Query;
}
