/** Maps the parser's byte positions to tokens, and runs of tokens to spans of the file. */
import { lastAtMost } from '../../support/lines.js';
import type { Problem, Span } from '../../support/source.js';
import { byteLength } from '../../support/utf8.js';
import type { Token } from '../tokens.js';

export interface StatementSource {
  file: string;
  text: string;
  /** Where `text` starts in the file. */
  offset: number;
  /** psql's variables. */
  variables: ReadonlyMap<string, string>;
  /** Backslashes escape in plain strings. */
  backslashes: boolean;
}

/** Starts the name that stands in for a psql variable of unknown value. It is a noncharacter. */
export const UNSET_VARIABLE = '\ufdd0';

/** Text that the parser can take as it is, and in which bytes are characters. */
const PLAIN = /^[\t\n -[\]-~]*$/;

export class Locator {
  /** What the parser gets: variables replaced, psql commands removed, and CRLF as LF. */
  readonly sql: string;
  readonly unsetVariables: number[] = [];
  /** Mistakes that the grammar lets through. */
  readonly problems: Problem[] = [];
  private readonly starts: number[];
  private readonly bytes: number[];

  constructor(
    readonly source: StatementSource,
    readonly tokens: Token[],
  ) {
    this.bytes = this.starts = tokens.map((token) => token.start);
    this.sql = source.text;
    if (PLAIN.test(source.text) && !tokens.some((token) => token.kind === 'variable')) return;
    this.bytes = [];
    this.sql = '';
    let bytes = 0;
    for (const [index, token] of tokens.entries()) {
      const between = source.text.slice(tokens[index - 1]?.end ?? token.start, token.start);
      const gap = between && (/[\r\n]/.test(between) ? '\n' : ' ');
      const spelling = this.spell(token, index);
      this.bytes.push(bytes + gap.length);
      bytes += gap.length + byteLength(spelling);
      this.sql += gap + spelling;
    }
  }

  private spell({ kind, start, end }: Token, index: number): string {
    const written = this.source.text.slice(start, end).replaceAll('\r\n', '\n');
    if (kind === 'string' && this.source.backslashes && /^'.*\\/s.test(written)) {
      return ` E${written}`;
    }
    if (kind !== 'variable') return written;
    const quote = /['"]/.exec(written)?.[0] ?? '';
    const name = written.replace(/\W/g, '');
    const value = this.source.variables.get(name);
    if (value !== undefined) {
      return quote ? quote + value.replaceAll(quote, quote + quote) + quote : value;
    }
    this.unsetVariables.push(index);
    const mark = quote || '"';
    return mark + UNSET_VARIABLE + name + mark;
  }

  /** The token at a position of the parser's tree, which leaves out a position of 0. */
  at(location = 0): number {
    return lastAtMost(this.bytes, location);
  }

  /** The token at a position of the parser's error, which counts characters. */
  atCharacter(position: number): number {
    return this.at(byteLength([...this.sql].slice(0, position).join('')));
  }

  text(index: number): string {
    return this.tokens[index]?.text ?? '';
  }

  first(span: Span): number {
    return lastAtMost(this.starts, span.start - this.source.offset);
  }

  last(span: Span): number {
    return lastAtMost(this.starts, span.end - 1 - this.source.offset);
  }

  /** The closing partner of the token, or else the token itself. */
  closing(index: number): number {
    return Math.max(index, this.tokens[index]?.partner ?? -1);
  }

  /** The last token of the dotted name that starts here. */
  nameEnd(index: number): number {
    while (this.text(index + 1) === '.') index += 2;
    return index;
  }

  /** The first of these tokens from `index` on, outside any parentheses that open on the way. */
  find(index: number, ...texts: string[]): number {
    while (index < this.tokens.length - 1 && !texts.includes(this.text(index))) {
      index = this.closing(index) + 1;
    }
    return index;
  }

  /** The nearest of these tokens at or before `index`, outside any parentheses that close on the way. */
  findBack(index: number, ...texts: string[]): number {
    while (index > 0 && !texts.includes(this.text(index))) {
      const partner = this.tokens[index]?.partner ?? -1;
      index = (partner >= 0 && partner < index ? partner : index) - 1;
    }
    return Math.max(0, index);
  }

  /** From one token to another, grown to cover `parts`, and until its parentheses balance. */
  span(first: number, last = first, parts: readonly { span: Span }[] = []): Span {
    for (const { span } of parts.length > 8 ? [parts[0]!, parts.at(-1)!] : parts) {
      first = Math.min(first, this.first(span));
      last = Math.max(last, this.last(span));
    }
    last = Math.max(0, Math.min(last, this.tokens.length - 1));
    first = Math.max(0, Math.min(first, last));
    for (let index = first; index <= last; index++) {
      const { partner } = this.tokens[index]!;
      if (partner > index) last = Math.max(last, (index = partner));
      else if (partner >= 0) first = Math.min(first, partner);
    }
    const { file, offset } = this.source;
    return { file, start: offset + this.starts[first]!, end: offset + this.tokens[last]!.end };
  }

  whole(): Span {
    return this.span(0, this.tokens.length - 1);
  }

  reject(message: string, span: Span): void {
    this.problems.push({ code: 'syntax-error', message, span });
  }
}
