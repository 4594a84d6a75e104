/** Runs PostgreSQL's own parser on one statement, within the limits, and converts its tree. */
import { hasSqlDetails, loadModule, parseSync } from 'libpg-query';
import type { Span } from '../../support/source.js';
import { excessOf } from '../limits.js';
import type { Reading } from '../reading.js';
import { tokenize } from '../tokens.js';
import { readBlock } from './block.js';
import { Locator, UNSET_VARIABLE, type StatementSource } from './locator.js';
import { convertStatement } from './statement.js';

export type { Reading };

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
  const tooLong = excessOf(text.length, []);
  if (tooLong) return failure('too-large', tooLong, start);
  const nul = text.indexOf('\0');
  if (nul >= 0) {
    const span = { file, start: offset + nul, end: offset + nul + 1 };
    return failure('syntax-error', 'SQL cannot hold a NUL character. Is this a text file?', span);
  }
  const at = new Locator(source, tokenize(text, source.backslashes));
  if (!at.tokens.length) return { statements: [], problems: [] };
  const tooDeep = excessOf(0, at.sql === text ? at.tokens : tokenize(at.sql));
  if (tooDeep) return failure('too-large', tooDeep, start);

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
