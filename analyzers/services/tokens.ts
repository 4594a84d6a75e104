/** Tokens for the editor's services, which must also read text that does not parse. */
import { type Dialect, type Span, engineOf } from '../support/source.js';
import { type Token, tokenize } from '../syntax/tokens.js';
import type { Workspace } from '../workspace/workspace.js';

/** Gives quoted names PostgreSQL's quotes, and keeps every offset. */
export const withStandardQuotes = (text: string, dialect: Dialect): string =>
  engineOf(dialect) ? text.replace(dialect === 'sqlite' ? /[`[\]]/g : /`/g, '"') : text;

/** Their offsets are those of the file. */
export function tokensOf(workspace: Workspace, { file, start, end }: Span): Token[] {
  const text = workspace.file(file)?.text.slice(start, end) ?? '';
  return tokenize(withStandardQuotes(text, workspace.catalog.dialect)).map((token) => ({
    ...token,
    start: start + token.start,
    end: start + token.end,
  }));
}
