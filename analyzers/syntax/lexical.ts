/** Where PostgreSQL's quotes, comments and words end. The splitter and the tokenizer share it. */

export const isSpace = (code: number): boolean => code === 32 || (code >= 9 && code <= 13);
export const isDigit = (code: number): boolean => code >= 48 && code <= 57;
export const startsWord = (code: number): boolean =>
  (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || code > 127;

/** Where a sticky or global pattern's next match ends, or -1. */
export function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

export function wordEnd(text: string, at: number): number {
  for (; ; at++) {
    const code = text.charCodeAt(at);
    if (!startsWord(code) && !isDigit(code) && code !== 36) return at;
  }
}

const LINE_BREAK = /[\r\n]/g;

export function lineEnd(text: string, at: number): number {
  const end = matchEnd(LINE_BREAK, text, at);
  return end < 0 ? text.length : end - 1;
}

export function startsLine(text: string, at: number): boolean {
  while (text[at - 1] === ' ' || text[at - 1] === '\t') at--;
  return at === 0 || text[at - 1] === '\n' || text[at - 1] === '\r';
}

const DOLLAR_TAG = /\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]{0,200})?\$/y;
const COMMENT_MARK = /\/\*|\*\//g;
const QUOTE_OR_ESCAPE = /['\\]/g;

export const UNCLOSED = -1;

function quoteEnd(text: string, at: number, escapes: boolean): number {
  const quote = text[at]!;
  for (at++; ; at++) {
    at = escapes ? matchEnd(QUOTE_OR_ESCAPE, text, at) : text.indexOf(quote, at) + 1;
    if (at <= 0) return UNCLOSED;
    if (text[at - 1] === quote && text[at] !== quote) return at;
  }
}

function blockCommentEnd(text: string, at: number): number {
  let depth = 0;
  do {
    at = matchEnd(COMMENT_MARK, text, at);
    if (at < 0) return UNCLOSED;
    depth += text[at - 1] === '*' ? 1 : -1;
  } while (depth > 0);
  return at;
}

/** The end of the comment that starts here, `UNCLOSED`, or 0 if none starts. */
export function commentEnd(text: string, at: number): number {
  const code = text.charCodeAt(at);
  if (code === 45) return text[at + 1] === '-' ? lineEnd(text, at) : 0;
  return code === 47 && text[at + 1] === '*' ? blockCommentEnd(text, at) : 0;
}

/**
 * The end of the string or quoted name that starts here, `UNCLOSED`, or 0 if none starts.
 * `backslashes` is for `standard_conforming_strings = off`.
 */
export function quotedEnd(text: string, at: number, backslashes = false): number {
  switch (text.charCodeAt(at)) {
    case 39:
      return quoteEnd(text, at, backslashes);
    case 34:
      return quoteEnd(text, at, false);
    case 69:
    case 101:
      return text[at + 1] === "'" ? quoteEnd(text, at + 1, true) : 0;
    case 36: {
      const body = matchEnd(DOLLAR_TAG, text, at);
      if (body < 0) return 0;
      const close = text.indexOf(text.slice(at, body), body);
      return close < 0 ? UNCLOSED : close + body - at;
    }
    default:
      return 0;
  }
}

/** A psql command, which a stray backslash is not. */
export const startsCommand = (text: string, at: number): boolean =>
  text[at] === '\\' && /[a-zA-Z!?.]/.test(text[at + 1] ?? '');
