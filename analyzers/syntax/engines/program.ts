/** Reads the heads of stored functions and triggers. A body is only searched for what it reads. */
import type { StatementForm } from '../statement.js';
import type { Cursor } from './cursor.js';
import { readType } from './types.js';

const READS = /^(?:select|call|current_\w+|localtime\w*|utc_\w+|@.*)$/;
/** Words that stand before a parenthesis and call nothing. */
const NO_CALL =
  /^(?:return|if|elseif|while|until|when|then|else|and|or|not|in|case|default|cast|coalesce|ifnull|nullif|(?:var)?char|decimal|\w*int|double|float)$/;

/** Starts after FUNCTION. One that is loaded from a library has no signature, and stays unknown. */
export function readFunction(at: Cursor, isAggregate: boolean): StatementForm[] {
  at.take('if', 'not', 'exists');
  const written = at.name();
  if (!at.take('(')) return [];
  const parameters = at.sees(')')
    ? []
    : at.list(() => {
        at.choose('in', 'out', 'inout');
        at.identifier();
        const { type } = readType(at);
        at.skipItem();
        return type;
      });
  at.expect(')', 'returns');
  const returns = readType(at).type;
  const body = at.tokens.slice(at.index);
  const isDeterministic = body.some(
    ({ text }, i) => text === 'deterministic' && body[i - 1]?.text !== 'not',
  );
  const calls = body
    .filter(
      ({ kind, text }, i) =>
        /word|quoted/.test(kind) && body[i + 1]?.text === '(' && !NO_CALL.test(text),
    )
    .map(({ text }) => ({ name: text.replaceAll('`', '').toLowerCase() }));
  const definition = {
    kind: isAggregate ? ('aggregate' as const) : ('function' as const),
    parameters,
    required: parameters.length,
    variadic: false,
    returns,
    outputs: [],
    returnsSet: false,
    volatility: isDeterministic ? ('immutable' as const) : ('volatile' as const),
    strict: false,
    readsTables: body.some(({ text }) => READS.test(text)),
    calls,
  };
  return [
    { kind: 'create-routine', name: { ...written, name: written.name.toLowerCase() }, definition },
  ];
}

/** Starts after TRIGGER. */
export function readTrigger(at: Cursor): StatementForm[] {
  at.take('if', 'not', 'exists');
  const { name } = at.name();
  const timing = at.choose('before', 'after', 'instead of') ?? 'before';
  const event = at.choose('insert', 'update', 'delete') ?? at.fail('INSERT, UPDATE or DELETE');
  while (!at.take('on')) at.next();
  const table = at.name();
  at.take('for', 'each', 'row');
  const side = at.isMysql ? at.choose('follows', 'precedes') : undefined;
  const beside = side && { beside: { name: at.identifier(), after: side === 'follows' } };
  if (timing === 'instead of') return [];
  return [{ kind: 'create-trigger', table, trigger: { name, timing, event }, ...beside }];
}
