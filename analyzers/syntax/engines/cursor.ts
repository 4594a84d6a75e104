/** A place among one statement's tokens, with the steps that every rule of the grammar takes. */
import type { Span } from '../../support/source.js';
import type { Expression, Name, Query, Window } from '../query.js';
import type { Token } from '../tokens.js';
import { unquote, type Mode } from './lexer.js';

export class ParseError extends Error {
  constructor(
    message: string,
    readonly span: Span,
    readonly code = 'syntax-error',
  ) {
    super(message);
  }
}

/** The rules that hold one another. */
export interface Grammar {
  /** Takes only the operators that bind more tightly than `above`. */
  expression(at: Cursor, above: number): Expression;
  query(at: Cursor): Query;
}

const BOTH = `all and as between by case collate create cross distinct else except exists from group
  having in inner intersect into is join left limit natural not null on or order outer right select
  set then union using values when where with`;
const RESERVED = {
  mysql: new Set(
    `${BOTH} asc desc div for force ignore like lock mod partition regexp rlike straight_join use xor fetch`.split(
      /\s+/,
    ),
  ),
  sqlite: new Set(`${BOTH} escape full indexed isnull notnull`.split(/\s+/)),
};

export class Cursor {
  index = 0;
  /** The windows of the present SELECT that name another, which its WINDOW clause then fills in. */
  windowUses: { window: Window<Expression>; name: Name }[] = [];
  readonly isMysql: boolean;

  constructor(
    readonly file: string,
    readonly source: string,
    readonly tokens: Token[],
    readonly mode: Mode,
    private readonly grammar: Grammar,
  ) {
    this.isMysql = mode.engine === 'mysql';
    const open: number[] = [];
    for (const [index, token] of tokens.entries()) {
      if (token.text === '(') open.push(index);
      else if (token.text === ')' && open.length) {
        token.partner = open.pop()!;
        tokens[token.partner]!.partner = index;
      }
    }
  }

  expression = (above = 0): Expression => this.grammar.expression(this, above);
  query = (): Query => this.grammar.query(this);

  get done(): boolean {
    return this.index >= this.tokens.length;
  }

  token(ahead = 0): Token | undefined {
    return this.tokens[this.index + ahead];
  }

  /** A word is in lower case, and a quoted name has its quotes, so it is never a keyword. */
  peek(ahead = 0): string {
    return this.token(ahead)?.text ?? '';
  }

  next(): Token {
    const token = this.token() ?? this.fail('more');
    this.index++;
    return token;
  }

  sees(...texts: string[]): boolean {
    return texts.every((text, ahead) => this.peek(ahead) === text);
  }

  /** Takes these tokens if all of them come next. */
  take(...texts: string[]): boolean {
    const found = this.sees(...texts);
    if (found) this.index += texts.length;
    return found;
  }

  /** Takes the first of these phrases that comes next. */
  choose<const T extends string>(...phrases: T[]): T | undefined {
    return phrases.find((phrase) => this.take(...phrase.split(' ')));
  }

  expect(...texts: string[]): void {
    for (const text of texts) if (!this.take(text)) this.fail(text.toUpperCase());
  }

  fail(expected: string): never {
    const token = this.token();
    if (!token) {
      const open = this.tokens.findLastIndex(({ text, partner }) => text === '(' && partner < 0);
      const last = open < 0 ? this.tokens.length - 1 : open;
      const message =
        open < 0 ? 'The statement ends too early.' : 'This parenthesis is never closed.';
      throw new ParseError(message, this.span(last, last));
    }
    const shown = this.source
      .slice(token.start, token.end)
      .split(/[\r\n]/, 1)[0]!
      .slice(0, 60);
    const message = `Syntax error at or near "${shown}": expected ${expected}.`;
    throw new ParseError(message, this.span(this.index, this.index));
  }

  /** From a token to the last one taken. */
  span(first: number, last = this.index - 1): Span {
    const { start } = this.tokens[first]!;
    return { file: this.file, start, end: this.tokens[Math.max(first, last)]!.end };
  }

  /** As written, from a token to the last one taken. */
  written(first: number): string {
    const { start, end } = this.span(first);
    return this.source.slice(start, end);
  }

  /** Passes a token, or a parenthesis with all that it holds. */
  skip(): void {
    const { text, partner } = this.next();
    if (text !== '(') return;
    this.index = partner < 0 ? this.tokens.length : partner;
    this.expect(')');
  }

  /** Passes everything before the next comma or closing parenthesis. */
  skipItem(): void {
    while (!this.done && !this.sees(',') && !this.sees(')')) this.skip();
  }

  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.take(',')) items.push(item());
    return items;
  }

  enclosed<T>(inner: () => T): T {
    this.expect('(');
    const value = inner();
    this.expect(')');
    return value;
  }

  seesName(): boolean {
    const { kind, text = '' } = this.token() ?? {};
    return kind === 'quoted' || (kind === 'word' && !RESERVED[this.mode.engine].has(text));
  }

  /** Where only a name can stand, both engines let a keyword or a string be one, to some extent. */
  identifier = (): string => {
    const token = this.token();
    if (!token || !/^(?:word|quoted|string)$/.test(token.kind)) this.fail('a name');
    this.index++;
    return token.kind === 'word' ? this.written(this.index - 1) : unquote(token, this.mode);
  };

  identifiers = (): string[] => this.enclosed(() => this.list(this.identifier));

  name = (): Name => {
    const first = this.index;
    const head = this.identifier();
    if (!this.take('.')) return { name: head, span: this.span(first) };
    const schema = this.isMysql ? head : head.toLowerCase();
    return { schema, name: this.identifier(), span: this.span(first) };
  };

  alias(): string | undefined {
    if (this.take('as')) return this.identifier();
    const startsClause =
      (this.sees('window') && this.peek(2) === 'as') ||
      (this.sees('offset') && /^rows?$/.test(this.peek(2)));
    const isBare = this.seesName() || this.token()?.kind === 'string';
    return isBare && !startsClause ? this.identifier() : undefined;
  }

  /** Whether the parenthesis that comes next holds a query, and nothing else. */
  seesSubquery(): boolean {
    let depth = 0;
    while (this.peek(depth) === '(') depth++;
    if (!depth || !/^(?:select|with|values)$/.test(this.peek(depth))) return false;
    if (this.isMysql && this.peek(depth) === 'values' && this.peek(depth + 1) === ')') return false;
    for (let inner = 1; inner < depth; inner++) {
      const after = this.tokens[this.token(inner)!.partner + 1]?.text ?? '';
      if (!/^(?:\)|union|intersect|except|order|limit)$/.test(after)) return false;
    }
    return true;
  }
}
