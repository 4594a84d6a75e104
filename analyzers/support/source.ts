/** A range of one file's text, in UTF-16 units from the start of the file. `end` is exclusive. */
export interface Span {
  file: string;
  start: number;
  end: number;
}

export type Dialect = 'postgres' | 'mysql' | 'sqlite' | 'fivm';

/** The dialects that have types, operators and functions of their own. `mysql` covers MariaDB. */
export type Engine = 'mysql' | 'sqlite';

export const engineOf = (dialect: Dialect): Engine | undefined =>
  dialect === 'mysql' || dialect === 'sqlite' ? dialect : undefined;

/** Something wrong with the input, found while reading it. `code` is a diagnostic code. */
export interface Problem {
  code: string;
  message: string;
  span: Span;
}
