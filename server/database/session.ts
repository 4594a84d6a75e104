/** One connection to a database that exists only for this run. */

/** A value as the database prints it. */
export type Value = string | null;

export interface Session {
  /** For people, such as `embedded PostgreSQL 19.0`. Never holds a password. */
  name: string;
  /** True if no statement can reach anything that outlives the session. */
  sealed: boolean;
  /** Runs a script. Returns the first cell of its last statement, which must be text. */
  run(sql: string): Promise<Value>;
  /** Runs one statement. The database refuses text that holds a second one. */
  runSingle(sql: string): Promise<void>;
  /** The warnings since the last call. */
  takeWarnings(): string[];
  /** Removes the database. May be called twice, and while a statement runs. */
  close(): Promise<void>;
}

/** The database refused a statement. The session is still usable. */
export class StatementError extends Error {
  /** SQLSTATE */
  readonly code: string;
  /** The table whose constraint was violated. */
  readonly table?: { schema: string; name: string };
  /** The calls that were under way. */
  readonly context?: string;

  constructor(fields: ErrorFields) {
    super(fields.message);
    this.code = fields.code ?? '';
    this.context = fields.where;
    if (fields.schema && fields.table) this.table = { schema: fields.schema, name: fields.table };
  }
}

interface ErrorFields {
  message: string;
  code?: string;
  schema?: string;
  table?: string;
  where?: string;
}

/** The database cannot be reached, or cannot be used for this. */
export class ConnectionError extends Error {}

/** What a driver threw, as one of the two errors above. */
export function translated(error: unknown): Error {
  if (!(error instanceof Error)) return new ConnectionError(String(error));
  const { severity } = error as { severity?: string };
  return severity && severity !== 'FATAL' && severity !== 'PANIC'
    ? new StatementError(error)
    : new ConnectionError(error.message);
}

/** The refusal that `work` ends in, if any. Other errors pass. */
export async function refusalOf(work: Promise<unknown>): Promise<StatementError | undefined> {
  try {
    await work;
    return undefined;
  } catch (error) {
    if (error instanceof StatementError) return error;
    throw error;
  }
}
