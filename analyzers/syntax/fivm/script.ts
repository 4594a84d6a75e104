/**
 * Reads an F-IVM program. Its queries are standard SQL, so each statement is respelled, with every
 * character in its place, and given to PostgreSQL's parser.
 */
import { stemOf } from '../../support/stem.js';
import { directivesIn } from '../directives.js';
import { parseStatement, type Reading } from '../postgres/parse.js';
import { nextPiece } from '../split.js';
import type { CreateTable, CreateView, ParsedFile } from '../statement.js';
import { contentOf, tokenize, type Token } from '../tokens.js';

const TYPES = new Map([
  ['byte', 'int2'],
  ['short', 'int2'],
  ['long', 'int8'],
  ['double', 'float8'],
  ['string', 'text'],
]);
const VIEW_HEAD = 'CREATE VIEW v AS ';

const parse = (file: string, text: string, offset: number): Reading =>
  parseStatement({ file, text, offset, variables: new Map(), backslashes: false });

/** `[lift<0>: Ring<[0, int]>](a)` calls C++ code. It is read as `lift(a)`, which is not known. */
function withoutRingTypes(text: string, tokens: Token[]): string {
  for (let index = 0; index < tokens.length; index++) {
    const { text: mark, start, partner } = tokens[index]!;
    if (mark !== '[' || partner < 0 || tokens[partner + 1]?.text !== '(') continue;
    const { end } = tokens[partner]!;
    text =
      text.slice(0, start) + ` ${tokens[index + 1]!.text}`.padEnd(end - start) + text.slice(end);
    index = partner;
  }
  return text;
}

function readTable(file: string, text: string, offset: number, tokens: Token[]): Reading {
  const [, keyword] = tokens as [Token, Token];
  const isStream = keyword.text === 'stream';
  const close = tokens.find((token) => token.text === '(')?.partner ?? -1;
  const from = tokens[close + 1];
  const declared = from?.text === 'from' ? text.slice(0, from.start) : text;
  const sql = isStream
    ? `${declared.slice(0, keyword.start)}TABLE ${declared.slice(keyword.end)}`
    : declared;
  const reading = parse(file, sql, offset);
  const source = tokens[close + 2]?.text === 'file' ? tokens[close + 3] : undefined;
  for (const statement of reading.statements) {
    if (statement.kind !== 'create-table') continue;
    statement.span.end = offset + text.length;
    if (!isStream) statement.static = true;
    if (source?.kind === 'string') {
      const format = text.slice(source.end).trim().replace(/\s+/g, ' ');
      statement.dataFile = { path: contentOf(source).content, format };
    }
    renameTypes(statement, text, offset);
  }
  return reading;
}

function renameTypes({ columns }: CreateTable, text: string, offset: number): void {
  for (const column of columns) {
    if (column.kind === 'column' && column.type) {
      const { name, modifiers } = column.type;
      const written = /^\S+\s+(\w+)/.exec(text.slice(column.span.start - offset))?.[1] ?? name;
      const native = written.toLowerCase() + (modifiers.length ? `(${modifiers.join()})` : '');
      column.type = { ...column.type, name: TYPES.get(name) ?? name, native };
    }
  }
}

export function readProgram(file: string, text: string): ParsedFile {
  const parsed: ParsedFile = { file, statements: [], directives: [], problems: [] };
  let orderFile: CreateView['orderFile'];
  let queries = 0;

  function readQuery(source: string, start: number, tokens: Token[]): Reading {
    const sql = VIEW_HEAD + withoutRingTypes(source, tokens);
    const reading = parse(file, sql, start - VIEW_HEAD.length);
    for (const { span } of reading.problems) {
      span.start = Math.max(span.start, start);
      span.end = Math.max(span.end, span.start);
    }
    const name = ++queries > 1 ? `${stemOf(file)}_${queries}` : stemOf(file);
    for (const view of reading.statements) {
      if (view.kind !== 'create-view') continue;
      view.span = { file, start, end: start + source.length };
      view.name = { schema: '', name, span: { file, start, end: start + tokens[0]!.end } };
      if (orderFile) view.orderFile = orderFile;
      if (view.query.kind !== 'select') continue;
      // The results of a query need no distinct names, as a view's columns do.
      const taken = new Set<string | undefined>();
      for (const [position, item] of view.query.items.entries()) {
        if (item.name && taken.has(item.name)) item.name += `_${position + 1}`;
        taken.add(item.name);
      }
    }
    return reading;
  }

  function read(head: string, start: number, end: number): Reading | undefined {
    const source = text.slice(start, end);
    const tokens = tokenize(source);
    if (/^create (?:stream|table) /.test(head)) return readTable(file, source, start, tokens);
    if (/^(?:select|with) /.test(head)) return readQuery(source, start, tokens);
    if (/^create (?:distributed )?type /.test(head)) return undefined;
    const path = tokens[4];
    if (!head.startsWith('import dtree from file ') || path?.kind !== 'string') {
      return parse(file, source, start);
    }
    const span = { file, start: start + path.start, end: start + path.end };
    orderFile = { path: contentOf(path).content, span };
    return undefined;
  }

  for (let at = 0; ;) {
    const { kind, head, start, end, next, comments, ending } = nextPiece(text, at);
    parsed.directives.push(...directivesIn(file, text, comments));
    if (kind === 'end') return parsed;
    at = next;
    if (ending === 'unclosed') {
      const message = 'A quote or comment in this statement is never closed.';
      parsed.problems.push({ code: 'syntax-error', message, span: { file, start, end } });
      continue;
    }
    const reading = read(head, start, end);
    parsed.statements.push(...(reading?.statements ?? []));
    parsed.problems.push(...(reading?.problems ?? []));
  }
}
