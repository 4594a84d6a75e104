/** What one statement was read as, which is kept between edits. */
import type { Problem } from '../support/source.js';
import type { Statement } from './statement.js';

export interface Reading {
  statements: Statement[];
  problems: Problem[];
}

/** By a statement's text: what it was read as, and where it stood. */
export type StatementCache = Map<string, { start: number; reading: Reading }>;
