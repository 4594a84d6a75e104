/**
 * Finds the DDL in a DO block, and how sure it is to run. Migrations wrap DDL so that it can run
 * twice: in a handler for `duplicate_object`, or under IF [NOT] EXISTS on a system catalog.
 */
import type { Span } from '../../support/source.js';
import type { Guarantee, Statement } from '../statement.js';
import { contentOf, isName, nameOf, tokenize, type Token } from '../tokens.js';
import type { Locator, StatementSource } from './locator.js';
import { mayDefineSchema } from './relevance.js';

type Parse = (source: StatementSource) => { statements: Statement[]; problems: unknown[] };

interface Frame {
  kind: 'begin' | 'if' | 'other';
  /** The DDL inside, at any depth, starts at this index of the findings. */
  from: number;
  /** How many statements it holds. */
  size: number;
  uncertain: boolean;
  guard?: Guard;
}

/** IF [NOT] EXISTS (a look at the system catalog for these names) */
interface Guard {
  exists: boolean;
  names: string[];
}

const ALREADY_DONE = /^(?:when|or|duplicate_\w+|undefined_\w+|invalid_table_definition)$/;
const SYSTEM_CATALOG =
  /^(?:information_schema|pg_(?:constraint|type|class|index(?:es)?|attribute|tables|views|matviews|enum|namespace))$/;
const NAME_COLUMN =
  /name$|^(?:table_schema|constraint_schema|enumlabel|oid|\w+(?:id|namespace)|contype|constraint_type)$/;

/** The condition must ask only whether something of a name is there. */
function guardOf(condition: Token[]): Guard | undefined {
  const exists = condition[0]?.text !== 'not';
  const [keyword, open, ...rest] = condition.slice(exists ? 0 : 1);
  if (keyword?.text !== 'exists' || open?.text !== '(') return undefined;
  const isWhole = rest.at(-1)?.partner === open.partner - rest.length;
  const isPlain = rest.every(({ kind, text }, index) =>
    kind === 'operator'
      ? text === '*' || (text === '=' && NAME_COLUMN.test(rest[index - 1]?.text ?? ''))
      : !['or', 'not', 'like', 'is', 'in'].includes(text),
  );
  if (!isWhole || !isPlain || !rest.some(({ text }) => SYSTEM_CATALOG.test(text))) return undefined;
  const names = rest.filter(({ kind }) => kind === 'string').map((text) => contentOf(text).content);
  return { exists, names };
}

/** Whether the guard asks for the very object that the statement creates, or that it changes. */
function isGuarded(statement: Statement, { exists, names }: Guard): boolean {
  const absent = (name?: string) => !exists && name !== undefined && names.includes(name);
  const present = (name: string) => exists && names.includes(name);
  switch (statement.kind) {
    case 'create-table':
    case 'create-view':
    case 'create-type':
      return absent(statement.name.name);
    case 'create-index':
      return absent(statement.index.name);
    case 'drop':
      return statement.targets.every(({ name }) => present(name.name));
    case 'alter-relation':
      return statement.alterations.every((change) => {
        if (change.kind === 'add-column') return absent(change.column.name);
        if (change.kind === 'add-constraint') return absent(change.constraint.name);
        if (change.kind === 'rename') return present(statement.name.name);
        if (change.kind === 'rename-column' || change.kind === 'drop-column') {
          return present(change.column);
        }
        return 'name' in change && present(change.name);
      });
    default:
      return false;
  }
}

const DROPS: [Guarantee[], RegExp][] = [
  [['constraints'], /\b(?:drop|alter)\s+constraint\b|\bdrop\s+column\b/i],
  [['indexes'], /\bdrop\s+(?:index|column)\b/i],
  [['not-null'], /\bdrop\s+not\s+null\b/i],
  [['constraints', 'indexes', 'not-null'], /\bdrop\s+%s/i],
];

/** What SQL that is put together at run time may drop, judged by one of its strings. */
function distrustIn(fragment: string, span: Span): Statement[] {
  const guarantees = DROPS.flatMap(([dropped, sign]) => (sign.test(fragment) ? dropped : []));
  if (!guarantees.length) return [];
  const words = tokenize(fragment).filter(({ text }) => !['if', 'exists', 'only'].includes(text));
  const [verb, object, ...rest] = words;
  const path = rest[1]?.text === '.' ? [rest[0], rest[2]] : [rest[0]];
  const isNamed =
    verb?.text === 'alter' &&
    object?.text === 'table' &&
    path.every(isName) &&
    ['drop', 'alter'].includes(rest[path.length * 2 - 1]?.text ?? '');
  if (!isNamed) return [{ kind: 'distrust', guarantees, span }];
  const [name, schema] = path.map(nameOf).reverse();
  return [{ kind: 'distrust', table: { schema, name: name!, span }, guarantees, span }];
}

/** The same, for all the strings among these tokens. */
export const distrustOf = (tokens: Token[], span: Span): Statement[] =>
  tokens
    .filter(({ kind }) => kind === 'string')
    .flatMap((token) => distrustIn(contentOf(token).content, span));

export function readBlock(at: Locator, parse: Parse): Statement[] {
  const literal = at.tokens.find(
    (token, index) => token.kind === 'string' && at.text(index - 1) !== 'language',
  );
  if (!literal) return [];
  const { content, inset } = contentOf(literal);
  const offset = at.source.offset + literal.start + inset;
  const tokens = tokenize(content);
  const found: { statement: Statement; certain: boolean }[] = [];
  const frames: Frame[] = [];
  let mayHaveLeft = false;

  const open = (kind: Frame['kind'], guard?: Guard) =>
    frames.push({
      kind,
      from: found.length,
      size: 0,
      uncertain: kind !== 'begin' && !guard,
      guard,
    });
  /** The next of these words, outside parentheses and CASE expressions. */
  const until = (index: number, text: string) => {
    for (let cases = 0; index < tokens.length; index++) {
      const token = tokens[index]!;
      if (token.text === text && (cases === 0 || text === ';')) break;
      cases += token.text === 'case' ? 1 : token.text === 'end' ? -1 : 0;
      index = Math.max(index, token.partner);
    }
    return index;
  };

  function readCommand(command: Token[]): void {
    const [first, second] = command as [Token, Token?];
    const start = offset + first.start;
    const span = { file: at.source.file, start, end: offset + command.at(-1)!.end };
    const isConstant =
      first.text === 'execute' && command.length === 2 && second?.kind === 'string';
    const text = isConstant
      ? contentOf(second).content
      : content.slice(first.start, command.at(-1)!.end);
    const head = text.trimStart().slice(0, 80).toLowerCase().replace(/\s+/g, ' ');
    let statements: Statement[] | undefined;
    if (/^(?:create|alter|drop) /.test(head)) {
      const source = { ...at.source, text, offset: start };
      const reading = mayDefineSchema(head, text) ? parse(source) : undefined;
      if (!reading?.problems.length) statements = reading?.statements ?? [];
    }
    statements ??= /^(?:raise|comment|insert) /.test(head) ? [] : distrustOf(command, span);
    for (const statement of statements) {
      const isSure = ({ uncertain, guard }: Frame) =>
        !uncertain && (!guard || isGuarded(statement, guard));
      found.push({ statement, certain: !mayHaveLeft && frames.every(isSure) });
    }
    if (first.text !== 'raise' && first.text !== 'null') for (const frame of frames) frame.size++;
    if (first.text === 'return' || first.text === 'exit') mayHaveLeft = true;
  }

  for (let index = 0; index < tokens.length && frames.length < 200; index++) {
    const { text } = tokens[index]!;
    const frame = frames.at(-1);
    if (text === '<<') index += 2;
    else if (text === 'begin') open('begin');
    else if (text === 'if') {
      const then = until(index, 'then');
      open('if', guardOf(tokens.slice(index + 1, then)));
      index = then;
    } else if (text === 'case' || ['loop', 'for', 'foreach', 'while'].includes(text)) {
      const end = text === 'case' ? until(index + 1, 'when') - 1 : until(index, 'loop');
      open('other');
      if (end > index) readCommand(tokens.slice(index, end));
      index = end;
    } else if (['elsif', 'elseif', 'else', 'exception', 'when'].includes(text)) {
      const then = text === 'else' || text === 'exception' ? index : until(index, 'then');
      if (frame?.kind === 'begin' && text === 'when') {
        // A handler undoes the whole block, so only a lone statement is sure to be done after it.
        const isHarmless = tokens.slice(index, then).every((word) => ALREADY_DONE.test(word.text));
        if (!isHarmless || frame.size > 1) {
          for (const finding of found.slice(frame.from)) finding.certain = false;
        }
      }
      if (frame) frame.uncertain = true;
      index = then;
    } else if (text === 'end') {
      frames.pop();
      index = until(index, ';');
    } else if (text !== 'declare' && text !== ';') {
      const end = until(index, ';');
      readCommand(tokens.slice(index, end));
      index = end;
    }
  }
  return found.map(({ statement, certain }) => ({
    kind: 'block',
    certainty: certain ? 'unless-done' : 'maybe',
    statements: [statement],
    span: statement.span,
  }));
}
