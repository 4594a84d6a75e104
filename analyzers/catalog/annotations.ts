/** The annotations: what each applies to, and which values it takes in a comment and in JSON. */
import type { Problem, Span } from '../support/source.js';
import type { Directive } from '../syntax/statement.js';
import { contentOf, isName, nameOf, tokenize } from '../syntax/tokens.js';
import type { Annotations } from './model.js';

export type Subject = 'table' | 'view';

interface Rule {
  /** Its word in a comment, where that differs from its key in JSON. */
  word?: string;
  on: Subject[];
  /** Completes "… takes". */
  takes: string;
  accepts(value: unknown): boolean;
  /** The value that the rest of a comment's clause stands for. */
  read(text: string): unknown;
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isListOf = (test: (item: unknown) => boolean) => (value: unknown) =>
  Array.isArray(value) && value.every(test);

const readCount = (text: string): number =>
  /^\d[\d_]*(?:\.\d+)?(?:e\d+)?$/i.test(text) ? Number(text.replaceAll('_', '')) : NaN;

const readList = (text: string): string[] =>
  (/^\((.*)\)$/.exec(text)?.[1] ?? text).split(/[\s,]+/).filter(Boolean);

/** The names in `(a, "B")`, or undefined if it holds anything else. */
function readNames(text: string): string[] | undefined {
  const tokens = tokenize(/^\((.*)\)$/.exec(text)?.[1] ?? text).filter((one) => one.text !== ',');
  return text && tokens.every(isName) ? tokens.map(nameOf) : undefined;
}

function readDegrees(text: string): unknown {
  const open = text.lastIndexOf('(');
  const [column, ...more] = readNames(text.slice(0, Math.max(0, open))) ?? [];
  return column && !more.length && { [column]: readList(text.slice(open)).map(readCount) };
}

const flag = (on: Subject[]): Rule => ({
  on,
  takes: 'no value in a comment, and true or false in JSON',
  accepts: (value) => typeof value === 'boolean',
  read: (text) => text === '' || undefined,
});

const label = (on: Subject[]): Rule => ({
  on,
  takes: 'one name',
  accepts: isText,
  read: (text) => /^(?:([\p{L}\p{N}_.-]+)|"([^"]+)"|'([^']+)')$/u.exec(text)?.slice(1).join(''),
});

export const RULES: Record<keyof Annotations, Rule> = {
  static: flag(['table']),
  insertOnly: { ...flag(['table']), word: 'insert-only' },
  rows: {
    on: ['table'],
    takes: 'a whole number, such as 5000000',
    accepts: isCount,
    read: readCount,
  },
  degrees: {
    on: ['table'],
    takes: 'a column and how often each of its values occurs, such as customer_id (900, 40, 7)',
    accepts: (value) =>
      value instanceof Object &&
      !Array.isArray(value) &&
      Object.values(value).every(isListOf(isCount)),
    read: readDegrees,
  },
  source: label(['table']),
  distributedBy: {
    word: 'distributed-by',
    on: ['table'],
    takes: "a list of the table's columns, such as (customer_id)",
    accepts: isListOf(isText),
    read: readNames,
  },
  policy: {
    on: ['view'],
    takes: 'immediate, deferred or snapshot',
    accepts: (value) => ['immediate', 'deferred', 'snapshot'].includes(value as string),
    read: (text) => text.toLowerCase(),
  },
  input: {
    on: ['view'],
    takes: "a list of the view's columns, such as (customer_id)",
    accepts: isListOf(isText),
    read: readNames,
  },
  ignore: {
    on: ['table', 'view'],
    takes: 'a list of diagnostic codes, such as may-have-duplicates',
    accepts: isListOf((code) => typeof code === 'string' && /^[a-z][a-z\d-]*$/.test(code)),
    read: (text) => (text ? readList(text) : undefined),
  },
  require: {
    on: ['view'],
    takes: 'constant, sqrt or linear',
    accepts: (value) => ['constant', 'sqrt', 'linear'].includes(value as string),
    read: (text) => text.toLowerCase(),
  },
  group: label(['view']),
  every: {
    on: ['view'],
    takes: "an interval, such as '5 minutes'",
    accepts: (value) => typeof value === 'string' && /\d/.test(value),
    read(text) {
      const [token, ...more] = tokenize(text);
      const isQuoted = token?.kind === 'string' && !more.length && text.endsWith("'");
      return isQuoted ? contentOf(token).content : undefined;
    },
  },
};

const KEYS = Object.keys(RULES) as (keyof Annotations)[];

/** Lists add up, and degrees add up by column. Otherwise the later value wins. */
export function merge(into: Annotations, { ignore, degrees, ...rest }: Annotations): void {
  Object.assign(into, rest);
  if (ignore) into.ignore = [...new Set([...(into.ignore ?? []), ...ignore])];
  if (!degrees) return;
  const sorted = Object.entries(degrees).map(([name, all]) => [
    name,
    all.toSorted((a, b) => b - a),
  ]);
  into.degrees = { ...into.degrees, ...Object.fromEntries(sorted) };
}

/** One annotation, or why it is left out. `spelling` says which form `name` and the hints are in. */
export function checkAnnotation(
  name: string,
  valueOf: (rule: Rule) => unknown,
  subject: Subject,
  spelling: 'comment' | 'json',
): Annotations | string {
  const spell = (key: keyof Annotations) => (spelling === 'comment' && RULES[key].word) || key;
  const key = KEYS.find((candidate) => spell(candidate) === name);
  if (!key || !RULES[key].on.includes(subject)) {
    const known = KEYS.filter((candidate) => RULES[candidate].on.includes(subject)).map(spell);
    return `"${name}" is left out, because it is no annotation of a ${subject}. A ${subject} takes: ${known.join(', ')}.`;
  }
  const value = valueOf(RULES[key]);
  if (RULES[key].accepts(value)) return { [key]: value };
  return `"${name}" is left out, because it takes ${RULES[key].takes}.`;
}

/** The clauses between commas that are outside parentheses and quotes. */
function clausesOf({ text, span }: Directive): { text: string; span: Span }[] {
  const clauses = [];
  const tokens = tokenize(text);
  let first = 0;
  for (let index = 0; index <= tokens.length; index++) {
    if (index < tokens.length && tokens[index]!.text !== ',') {
      index = Math.max(index, tokens[index]!.partner);
      continue;
    }
    if (index > first) {
      const [start, end] = [tokens[first]!.start, tokens[index - 1]!.end];
      const place = { file: span.file, start: span.start + start, end: span.start + end };
      clauses.push({ text: text.slice(start, end), span: place });
    }
    first = index + 1;
  }
  return clauses;
}

export function readDirective(
  directive: Directive,
  subject: Subject,
): { annotations: Annotations; problems: Problem[] } {
  const annotations: Annotations = {};
  const problems: Problem[] = [];
  let afterIgnore = false;
  for (const { text, span } of clausesOf(directive)) {
    const word = /^[\w-]*/.exec(text)![0];
    // `ignore a, b` goes on with its list, since every code has a hyphen.
    const isCode: boolean =
      afterIgnore && word === text && word.includes('-') && word !== 'insert-only';
    const name: string = isCode ? 'ignore' : word.toLowerCase() || text;
    const rest = isCode ? text : text.slice(word.length).trim();
    const result = checkAnnotation(name, (rule) => rule.read(rest), subject, 'comment');
    if (typeof result !== 'string') merge(annotations, result);
    else problems.push({ code: 'bad-annotation', message: result, span });
    afterIgnore = name === 'ignore';
  }
  return { annotations, problems };
}
