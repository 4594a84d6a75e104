/** Reads operators by their precedence. */
import type { Expression } from '../query.js';
import { readInterval, seesInterval } from './interval.js';
import type { Cursor } from './cursor.js';
import { call, literal, negate, shifted, template, unsupported } from './nodes.js';
import { levelOf } from './precedence.js';
import { readPrimary } from './primary.js';
import { collationName } from './types.js';

const SPELLINGS = new Map(
  Object.entries({ '==': '=', '!=': '<>', mod: '%', rlike: 'regexp', '&&': 'and' }),
);
const NEGATABLE = /^(?:between|in|like|glob|regexp|rlike|match|null)$/;
const COMPARISON = /^(?:=|<>|<=?|>=?)$/;

function readPrefix(at: Cursor): Expression {
  const first = at.index;
  const operator = at.peek();
  if (seesInterval(at)) {
    const interval = readInterval(at);
    at.expect('+');
    // The engines' grammars let this form swallow whatever follows.
    const date = at.expression(levelOf(at.mode, 'collate') - 1);
    const isAlone = !levelOf(at.mode, at.peek());
    const span = at.span(first);
    return isAlone
      ? shifted(date, '+', interval, span)
      : unsupported('INTERVAL before + and a further operator', span);
  }
  const level = levelOf(at.mode, `${operator}.`);
  if (!level) return readPrimary(at);
  at.next();
  const operand = at.expression(level);
  const span = at.span(first);
  if (operator === 'not' || operator === '!') return negate(operand, span);
  if (operator === '-' && operand.kind === 'literal' && operand.literal === 'number') {
    if (operand.value[0] !== '-') return literal('number', `-${operand.value}`, span);
  }
  return { kind: 'operator', operator, args: [operand], span };
}

/** The operands of a comparison with a subquery. */
const fieldsOf = (left: Expression): Expression[] => (left.kind === 'row' ? left.args : [left]);

function readIs(at: Cursor, left: Expression, level: number, first: number): Expression {
  let negated = at.take('not');
  if (at.isMysql) {
    const test = at.choose('null', 'true', 'false', 'unknown') ?? at.fail('NULL, TRUE or FALSE');
    return {
      kind: 'is',
      test: test === 'unknown' ? 'null' : test,
      negated,
      args: [left],
      span: at.span(first),
    };
  }
  if (at.take('distinct', 'from')) negated = !negated;
  const right = at.expression(level);
  const span = at.span(first);
  if (right.kind === 'literal' && (right.literal === 'null' || right.literal === 'boolean')) {
    return {
      kind: 'is',
      test: right.value as 'null' | 'true' | 'false',
      negated,
      args: [left],
      span,
    };
  }
  return { kind: 'distinct-from', negated: !negated, args: [left, right], span };
}

function readIn(at: Cursor, left: Expression, negated: boolean, first: number): Expression {
  if (at.seesSubquery()) {
    const query = at.enclosed(at.query);
    const span = at.span(first);
    const test: Expression = {
      kind: 'subquery',
      mode: 'any',
      operator: '=',
      query,
      args: fieldsOf(left),
      span,
    };
    return negated ? negate(test) : test;
  }
  if (!at.isMysql && at.take('(', ')')) return literal('boolean', String(negated), at.span(first));
  if (!at.isMysql && !at.sees('(')) {
    at.name();
    if (at.sees('(')) at.skip();
    return unsupported('IN with the name of a table', at.span(first));
  }
  const items = at.enclosed(() => at.list(at.expression));
  return { kind: 'in-list', negated, args: [left, ...items], span: at.span(first) };
}

function readBinary(
  at: Cursor,
  operator: string,
  left: Expression,
  level: number,
  first: number,
): Expression {
  const quantifier =
    at.isMysql && COMPARISON.test(operator) && at.choose('any (', 'some (', 'all (');
  if (quantifier) {
    at.index--;
    const query = at.enclosed(at.query);
    const mode = quantifier === 'all (' ? 'all' : 'any';
    return { kind: 'subquery', mode, operator, query, args: fieldsOf(left), span: at.span(first) };
  }
  if ((operator === '+' || operator === '-') && seesInterval(at)) {
    return shifted(left, operator, readInterval(at), at.span(first));
  }
  const args = [left, at.expression(level)];
  if (operator === 'like' && at.take('escape')) {
    args.push(at.expression(level));
    return template('like', ['(', ' LIKE ', ' ESCAPE ', ')'], args, at.span(first));
  }
  const span = at.span(first);
  if (operator === '<=>') return { kind: 'distinct-from', negated: true, args, span };
  if (at.isMysql && operator === '||') return call('concat', args, span);
  return { kind: 'operator', operator, args, span };
}

/** What follows an operator that may have NOT before it. */
function readRest(
  at: Cursor,
  operator: string,
  left: Expression,
  level: number,
  first: number,
): Expression {
  switch (operator) {
    case 'and':
    case 'or': {
      const right = at.expression(level);
      const args = left.kind === operator ? left.args : [left];
      args.push(right);
      return { kind: operator, args, span: at.span(first) };
    }
    case 'is':
      return readIs(at, left, level, first);
    case 'isnull':
    case 'notnull':
      return {
        kind: 'is',
        test: 'null',
        negated: operator === 'notnull',
        args: [left],
        span: at.span(first),
      };
    case 'collate':
      return {
        kind: 'collate',
        collation: [collationName(at.identifier())],
        args: [left],
        span: at.span(first),
      };
    case 'between': {
      const low = at.expression(levelOf(at.mode, 'and'));
      at.expect('and');
      const args = [left, low, at.expression(at.isMysql ? level - 1 : level)];
      return template('between', ['(', ' BETWEEN ', ' AND ', ')'], args, at.span(first));
    }
    case 'sounds':
    case 'member': {
      at.expect(operator === 'sounds' ? 'like' : 'of');
      const parts = [
        '(',
        ...(operator === 'sounds' ? [' SOUNDS LIKE ', ')'] : [' MEMBER OF (', '))']),
      ];
      return template(operator, parts, [left, at.expression(level)], at.span(first));
    }
    default:
      return readBinary(at, operator, left, level, first);
  }
}

export function readExpression(at: Cursor, above: number): Expression {
  const first = at.index;
  let left = readPrefix(at);
  for (;;) {
    const negated = at.sees('not') && NEGATABLE.test(at.peek(1));
    const word = negated && at.peek(1) === 'null' ? 'notnull' : at.peek(+negated);
    const level = levelOf(at.mode, word);
    const isAlias = (word === 'sounds' || word === 'member') && !/^(?:like|of)$/.test(at.peek(1));
    // MariaDB reads `a LIKE b NOT IN (c)` from the right, and `a LIKE b IN (c)` from the left.
    const fromRight = at.isMysql && negated && level > 0 && level === above;
    if ((level <= above && !fromRight) || isAlias) return left;
    at.index += negated ? 2 : 1;
    const isOr = word === '||' && level === levelOf(at.mode, 'or');
    const operator = isOr ? 'or' : (SPELLINGS.get(word) ?? word);
    if (operator === 'in') left = readIn(at, left, negated, first);
    else {
      left = readRest(at, operator, left, level, first);
      if (negated && operator !== 'notnull') left = negate(left);
    }
  }
}
