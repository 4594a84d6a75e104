/** Runs PostgreSQL's own parser on one statement, within the limits, and converts its tree. */
import { hasSqlDetails, loadModule, parseSync } from 'libpg-query';
import type { Problem, Span } from '../../support/source.js';
import { MAX_DEPTH, MAX_STATEMENT_LENGTH, nestingOf } from '../limits.js';
import type { Statement } from '../statement.js';
import { tokenize } from '../tokens.js';
import { readBlock } from './block.js';
import { Locator, UNSET_VARIABLE, type StatementSource } from './locator.js';
import { convertStatement } from './statement.js';

export interface Reading {
  statements: Statement[];
  problems: Problem[];
}

export const loadPostgres = (): Promise<void> => loadModule();

const failure = (code: string, message: string, span: Span): Reading => ({
  statements: [],
  problems: [{ code, message, span }],
});

function unsetVariable(at: Locator): Reading {
  const index = at.unsetVariables[0]!;
  const message = `This statement is left out, because the file does not set the psql variable ${at.text(index)}. Set it with \\set, or write its value.`;
  return failure('unread-statement', message, at.span(index));
}

function syntaxError(at: Locator, message: string, position: number): Reading {
  const unclosed = at.tokens.findLastIndex(({ text, partner }) => text === '(' && partner < 0);
  if (message.endsWith('at end of input')) {
    return unclosed >= 0
      ? failure('syntax-error', 'This parenthesis is never closed.', at.span(unclosed))
      : failure('syntax-error', 'The statement ends too early.', at.span(at.tokens.length - 1));
  }
  const line = message.split(/[\r\n]/, 1)[0]!.slice(0, 200);
  const sentence = `${line[0]!.toUpperCase()}${line.slice(1)}.`;
  return failure('syntax-error', sentence, at.span(at.atCharacter(position)));
}

export function parseStatement(source: StatementSource): Reading {
  const { file, text, offset } = source;
  const start = { file, start: offset, end: offset + text.slice(0, 80).search(/[\r\n]|$/) };
  if (text.length > MAX_STATEMENT_LENGTH) {
    const limit = MAX_STATEMENT_LENGTH.toLocaleString('en-US');
    const message = `This statement is left out, because it is longer than ${limit} characters.`;
    return failure('too-large', message, start);
  }
  const nul = text.indexOf('\0');
  if (nul >= 0) {
    const span = { file, start: offset + nul, end: offset + nul + 1 };
    return failure('syntax-error', 'SQL cannot hold a NUL character. Is this a text file?', span);
  }
  const at = new Locator(source, tokenize(text, source.backslashes));
  if (!at.tokens.length) return { statements: [], problems: [] };
  if (nestingOf(at.sql === text ? at.tokens : tokenize(at.sql)) > MAX_DEPTH) {
    const message = `This statement is left out, because it nests or chains more than ${MAX_DEPTH} levels deep. Split it into several views.`;
    return failure('too-large', message, start);
  }

  let nodes;
  try {
    nodes = (parseSync(at.sql).stmts ?? []).map(({ stmt }) => stmt!);
  } catch (error) {
    if (!hasSqlDetails(error)) throw error;
    if (at.unsetVariables.length) return unsetVariable(at);
    return syntaxError(at, error.message, error.sqlDetails!.cursorPosition);
  }
  const statements = nodes.flatMap((node) =>
    'DoStmt' in node ? readBlock(at, parseStatement) : convertStatement(node, at),
  );
  if (at.unsetVariables.length && JSON.stringify(statements).includes(UNSET_VARIABLE)) {
    return unsetVariable(at);
  }
  return { statements: at.problems.length ? [] : statements, problems: at.problems };
}
