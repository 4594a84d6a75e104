/** The tokens of MySQL and SQLite, one at a time. */
import type { Engine } from '../../support/source.js';
import { isDigit, isSpace, lineEnd, matchEnd, startsWord, UNCLOSED, wordEnd } from '../lexical.js';
import type { Range } from '../split.js';
import type { Token } from '../tokens.js';

/** What changes the meaning of text. `flags` are those of MySQL's `sql_mode`, in lower case. */
export interface Mode {
  engine: Engine;
  flags: ReadonlySet<string>;
}

const NUMBER = /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const OPERATOR = /<=>|->>|->|<<|>>|<=|>=|<>|!=|==|\|\||&&|:=|[-+*/%<>=~!^&|]/y;
const VARIABLE = /@@?[\w.$]*/y;
/** MySQL runs what such a comment holds. No server has the version 999999. */
const VERSIONED = /\/\*M?!(?!999999)\d{0,6}/y;
const STOPS: Record<string, RegExp> = { "'": /['\\]/g, '"': /["\\]/g };

const escapes = ({ engine, flags }: Mode): boolean =>
  engine === 'mysql' && !flags.has('no_backslash_escapes');

function quoteEnd(text: string, at: number, backslashes: boolean): number {
  const quote = text[at]!;
  if (quote === '[') return text.indexOf(']', at) + 1 || UNCLOSED;
  for (at++; ; at++) {
    at = backslashes ? matchEnd(STOPS[quote]!, text, at) : text.indexOf(quote, at) + 1;
    if (at <= 0) return UNCLOSED;
    if (text[at - 1] === quote && text[at] !== quote) return at;
  }
}

export class Lexer {
  at = 0;
  /** Ends a statement wherever it stands outside quotes and comments, even within a word. */
  delimiter = ';';
  /** The comments passed since this was last emptied. */
  comments: Range[] = [];
  /** Where a quote or comment opens that the text never closes. */
  unclosed?: number;
  /** Where the versioned comment opens in which the last token stands. */
  versioned?: number;

  constructor(
    readonly text: string,
    public mode: Mode,
  ) {}

  private commentEnd(at: number): number {
    const { text } = this;
    const isMysql = this.mode.engine === 'mysql';
    if (text[at] === '#') return isMysql ? lineEnd(text, at) : 0;
    if (text[at] === '-' && text[at + 1] === '-') {
      // To the server `1--1` is a subtraction; the client also takes a line of dashes for a comment.
      const isComment =
        !isMysql || !(text.charCodeAt(at + 2) > 32) || /[\r\n]/.test(text[at - 1] ?? '\n');
      return isComment ? lineEnd(text, at) : 0;
    }
    if (text[at] !== '/' || text[at + 1] !== '*') return 0;
    const close = text.indexOf('*/', at + 2);
    if (close < 0 && isMysql) this.unclosed = at;
    return close < 0 ? text.length : close + 2;
  }

  private skipBlanks(): void {
    const { text } = this;
    for (;;) {
      let end: number;
      const code = text.charCodeAt(this.at);
      if (isSpace(code) || code === 0xfeff) end = this.at + 1;
      else if (text.startsWith(this.delimiter, this.at)) return;
      else if (this.versioned !== undefined && text.startsWith('*/', this.at)) {
        this.versioned = undefined;
        end = this.at + 2;
      } else if (
        code === 47 &&
        this.mode.engine === 'mysql' &&
        (end = matchEnd(VERSIONED, text, this.at)) > 0
      ) {
        this.versioned = this.at;
      } else if ((end = this.commentEnd(this.at)) > 0) this.comments.push({ start: this.at, end });
      if (end <= 0) return;
      this.at = end;
    }
  }

  private measure(start: number): [Token['kind'], number] {
    const { text, mode } = this;
    const first = text[start]!;
    const code = text.charCodeAt(start);
    const isMysql = mode.engine === 'mysql';
    if (text.startsWith(this.delimiter, start))
      return ['punctuation', start + this.delimiter.length];
    if (first === "'" || first === '"' || first === '`' || (first === '[' && !isMysql)) {
      const isString =
        first === "'" || (first === '"' && isMysql && !mode.flags.has('ansi_quotes'));
      const end = quoteEnd(text, start, isString && escapes(mode));
      if (end === UNCLOSED) this.unclosed = start;
      return [isString ? 'string' : 'quoted', end === UNCLOSED ? text.length : end];
    }
    const followsName = /[\w`"\]]/.test(text[start - 1] ?? '');
    if (isDigit(code) || (first === '.' && !followsName)) {
      const end = matchEnd(NUMBER, text, start);
      // In MySQL a name may start with digits.
      const isName =
        isMysql && first !== '.' && (wordEnd(text, start) > end || text[start - 1] === '.');
      if (end > 0 && !isName) return ['number', end];
    }
    if (startsWord(code) || isDigit(code) || first === '$') {
      const end = wordEnd(text, start);
      const cut = text.slice(start, end).indexOf(this.delimiter);
      return ['word', cut > 0 ? start + cut : end];
    }
    if (first === '@') return ['variable', matchEnd(VARIABLE, text, start)];
    const end = matchEnd(OPERATOR, text, start);
    return end > 0 ? ['operator', end] : ['punctuation', start + 1];
  }

  next(): Token | undefined {
    this.skipBlanks();
    const start = this.at;
    if (start >= this.text.length) return undefined;
    const [kind, end] = this.measure(start);
    this.at = end;
    const written = this.text.slice(start, end);
    return {
      kind,
      text: kind === 'word' ? written.toLowerCase() : written,
      start,
      end,
      partner: -1,
    };
  }
}

const ESCAPED: Record<string, string> = {
  '0': '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

/** What a string or a quoted name stands for. */
export function unquote({ kind, text }: Token, mode: Mode): string {
  const quote = text[0]!;
  const inner = text.slice(1, -1);
  if (quote === '[') return inner;
  if (kind !== 'string' || !escapes(mode)) return inner.replaceAll(quote + quote, quote);
  return inner.replace(quote === "'" ? /\\([^])|''/g : /\\([^])|""/g, (_, letter?: string) =>
    letter === undefined ? quote : (ESCAPED[letter] ?? letter),
  );
}
