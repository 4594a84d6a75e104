/** Splits a psql script into statements, commands and COPY data, without parsing it. */
import {
  commentEnd,
  isSpace,
  lineEnd,
  matchEnd,
  quotedEnd,
  startsCommand,
  startsLine,
  startsWord,
  UNCLOSED,
  wordEnd,
} from './lexical.js';

export interface Range {
  start: number;
  end: number;
}

export interface Piece extends Range {
  /** `end` is the empty piece after the last one, and holds the closing comments. */
  kind: 'statement' | 'command' | 'end';
  /** Where the next piece is to be looked for. */
  next: number;
  /** The first few words outside parentheses, in lower case with a space after each. */
  head: string;
  /** The comments before and in it. */
  comments: Range[];
  /** `cut`: the next statement began before any semicolon. `unclosed`: in a quote or comment. */
  ending: 'terminated' | 'end-of-text' | 'cut' | 'unclosed';
  /** A quote or comment that holds what looks like a statement: where to go on if it is a mistake. */
  suspect?: { opening: number; resume: number };
  /** Rows for COPY start at `next`. */
  dataFollows?: boolean;
}

const OBJECT = String.raw`(?:table|view|materialized\s+view|index|type|domain|schema|function)\b`;
const MODIFIER = String.raw`(?:(?:or\s+replace|unique|temp|temporary|unlogged|recursive)\s+){0,3}`;
const START = String.raw`(?:create\s+${MODIFIER}${OBJECT}|(?:alter|drop)\s+(?:table|view|materialized\s+view|index)\s+(?!(?:type|set|drop|add|cascade|restrict)\b)[\w"])`;
const STATEMENT_START = new RegExp(START, 'iy');
const START_OF_A_LINE = new RegExp(String.raw`(?<=[\r\n][ \t]{0,16})${START}`, 'i');
/** Statements in which the words that start another are at home. */
const NESTS = /^(?:create schema|grant|revoke|explain|alter (?:default|extension|publication)) /;
const ROUTINE = /^create (?:or replace )?(?:function|procedure) /;
const RULE = /^create (?:or replace )?rule /;
const SENDS = /\\(?:g|gx|gset|gexec|gdesc|watch|crosstabview)\b/y;
const HEAD_WORDS = 8;

/** The piece that starts at or after `from`. */
export function nextPiece(text: string, from: number, backslashes = false): Piece {
  const piece: Piece = {
    kind: 'statement',
    start: -1,
    end: from,
    next: text.length,
    head: '',
    comments: [],
    ending: 'end-of-text',
  };
  let words = 0;
  let parentheses = 0;
  let blocks = 0;
  let previous = '';
  let readsWords = true;
  let fromStdin = false;

  const finish = (ending: Piece['ending'], next: number): Piece => {
    piece.ending = ending;
    piece.next = next;
    if (fromStdin && ending === 'terminated') {
      piece.dataFollows = true;
      piece.next = lineEnd(text, next);
    }
    return piece;
  };

  for (let at = from; at < text.length;) {
    const code = text.charCodeAt(at);
    if (isSpace(code) || (code === 0xfeff && piece.start < 0)) {
      at++;
      continue;
    }
    const comment = commentEnd(text, at);
    const enclosed = comment || quotedEnd(text, at, backslashes);
    if (enclosed) {
      const end = enclosed === UNCLOSED ? text.length : enclosed;
      const isComment = comment > 0;
      if (!isComment && !piece.suspect && end - at > 12) {
        const found = text.slice(at, end).search(START_OF_A_LINE);
        if (found >= 0) piece.suspect = { opening: at, resume: at + found };
      }
      if (isComment) piece.comments.push({ start: at, end });
      else {
        if (piece.start < 0) piece.start = at;
        piece.end = end;
      }
      if (enclosed === UNCLOSED) {
        piece.suspect ??= { opening: at, resume: end };
        return finish('unclosed', end);
      }
      at = end;
      continue;
    }
    if (code === 92 && startsCommand(text, at)) {
      const end = lineEnd(text, at);
      if (piece.start < 0) {
        fromStdin = /^\\copy\b.*\bfrom\s+stdin\b/i.test(text.slice(at, end));
        Object.assign(piece, { kind: 'command', start: at, end });
        return finish('terminated', end);
      }
      if (matchEnd(SENDS, text, at) > 0) return finish('terminated', end);
      at = end;
      continue;
    }
    if (code === 59 && blocks === 0 && !(parentheses > 0 && RULE.test(piece.head))) {
      if (piece.start >= 0) return finish('terminated', at + 1);
      at++;
      continue;
    }
    if (piece.start < 0) piece.start = at;
    if (!startsWord(code)) {
      if (code === 40) parentheses++;
      else if (code === 41) parentheses--;
      piece.end = ++at;
      continue;
    }

    const end = wordEnd(text, at);
    const initial = code | 32;
    if (
      words > 0 &&
      (initial === 97 || initial === 99 || initial === 100) &&
      startsLine(text, at) &&
      matchEnd(STATEMENT_START, text, at) > 0 &&
      !NESTS.test(piece.head)
    ) {
      return finish('cut', at);
    }
    if (readsWords) {
      const word = text.slice(at, end).toLowerCase();
      if (words < HEAD_WORDS && (parentheses <= 0 || words === 0)) {
        piece.head += `${word} `;
        if (++words === HEAD_WORDS) readsWords = ROUTINE.test(piece.head) || isCopy(piece);
        else if (piece.head === 'insert into ') readsWords = false;
      }
      const isName = previous === 'as' || text[at - 1] === '.';
      if (word === 'atomic' && previous === 'begin' && ROUTINE.test(piece.head)) blocks++;
      else if (blocks > 0 && !isName && word === 'case') blocks++;
      else if (blocks > 0 && !isName && word === 'end') blocks--;
      else if (word === 'stdin' && previous === 'from' && parentheses === 0) {
        fromStdin = isCopy(piece);
      }
      previous = word;
    }
    piece.end = at = end;
  }
  if (piece.start < 0) Object.assign(piece, { kind: 'end', start: text.length, end: text.length });
  return piece;
}

const isCopy = (piece: Piece): boolean => piece.head.startsWith('copy ');

/** Where the line `\.` that ends COPY data ends, or -1. `from` is at or before a line break. */
export function dataEnd(text: string, from: number): number {
  for (let at = text.indexOf('\\.', from); at >= 0; at = text.indexOf('\\.', at + 2)) {
    if (/[\r\n]/.test(text[at - 1] ?? '') && /[\r\n]/.test(text[at + 2] ?? '\n')) return at + 2;
  }
  return -1;
}

/** Whether backslashes escape in plain strings after this piece, given whether they did before. */
export function backslashesAfter(text: string, piece: Piece, before: boolean): boolean {
  if (!/^set (?:session )?standard_conforming_strings /.test(piece.head)) return before;
  return /\b(?:off|false)\b/i.test(text.slice(piece.start, piece.end));
}
