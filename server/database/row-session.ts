/** One connection to a MySQL or SQLite database that exists only for this run. */
import type { Value } from './session.js';

export interface RowSession {
  /** For people. Never holds a password. */
  name: string;
  /** Runs statements that Viewsmith wrote, and stops at an error. Gives the rows of each query. */
  run(statements: string[]): Promise<Value[][][]>;
  /** Runs one statement of the user's schema. */
  define(sql: string): Promise<void>;
  /** Removes the database. May be called twice, and while a statement runs. */
  close(): Promise<void>;
}
