/** Converts functions, aggregates and operators. A body is skimmed for what it reads, not parsed. */
import type * as pg from 'libpg-query';
import type { RoutineDefinition, StatementForm, Volatility } from '../statement.js';
import { isName, nameOf, tokenize, type Token } from '../tokens.js';
import { objectName, targetOf } from './alter.js';
import type { Locator } from './locator.js';
import {
  all,
  as,
  isOn,
  itemsOf,
  optionsOf,
  qualify,
  scalarText,
  strings,
  typeName,
} from './names.js';

const READS = new Set('table execute insert update delete merge copy fetch call'.split(' '));
const FROM_IS_SYNTAX = new Set(['extract', 'substring', 'trim', 'overlay']);
const CLAUSE_ENDS = new Set('where group order having limit union select into loop ;'.split(' '));

function skimBody(tokens: Token[]): Pick<RoutineDefinition, 'readsTables' | 'calls'> {
  const calls = new Map<string, { schema?: string; name: string }>();
  /** For each open parenthesis, the word before it and whether a FROM list is under way. */
  const levels = [{ opener: '', inFrom: false }];
  let readsTables = false;
  const isTable = (index: number) => {
    if (tokens[index]?.text === 'lateral') index++;
    while (tokens[index]?.text === '(') index++;
    if (['select', 'values', 'with'].includes(tokens[index]?.text ?? '')) return false;
    if (tokens[index]?.text === 'only') return true;
    while (tokens[index + 1]?.text === '.') index += 2;
    return tokens[index + 1]?.text !== '(';
  };
  for (const [index, token] of tokens.entries()) {
    const level = levels.at(-1)!;
    const before = tokens[index - 1];
    if (token.text === '(') {
      levels.push({ opener: before?.text ?? '', inFrom: false });
      if (!isName(before)) continue;
      const schema = tokens[index - 2]?.text === '.' ? tokens[index - 3] : undefined;
      const path = isName(schema) ? [nameOf(schema), nameOf(before)] : [nameOf(before)];
      calls.set(path.join('\0'), qualify(path));
    } else if (token.text === ')') {
      if (levels.length > 1) levels.pop();
    } else if (token.text === 'from') {
      const isComparison = before?.text === 'distinct' && tokens[index - 2]?.text !== 'select';
      if (isComparison || FROM_IS_SYNTAX.has(level.opener)) continue;
      level.inFrom = true;
      readsTables ||= isTable(index + 1);
    } else if (token.text === 'join' || (token.text === ',' && level.inFrom)) {
      readsTables ||= isTable(index + 1);
    } else if (CLAUSE_ENDS.has(token.text)) level.inFrom = false;
    else readsTables ||= READS.has(token.text);
  }
  return { readsTables, calls: [...calls.values()] };
}

function bodyOf(create: pg.CreateFunctionStmt, at: Locator): ReturnType<typeof skimBody> {
  if (create.sql_body) return skimBody(at.tokens.slice(at.find(0, 'return', 'atomic')));
  const options = optionsOf(create.options);
  const language = scalarText(options.get('language'))?.toLowerCase();
  if (language === 'sql' || language === 'plpgsql') {
    return skimBody(tokenize(strings(itemsOf(options.get('as')))[0] ?? ''));
  }
  // Compiled code is taken at its word; code in another language could do anything.
  return { readsTables: language !== 'c' && language !== 'internal', calls: [] };
}

function signatureOf(nodes: pg.Node[] | undefined) {
  const declared = all('FunctionParameter', nodes);
  const inputs = declared.filter(({ mode }) => !/_(?:OUT|TABLE)$/.test(mode ?? ''));
  const outputs = declared.filter(({ mode }) => /(?:OUT|TABLE)$/.test(mode ?? ''));
  return {
    parameters: inputs.map(({ argType }) => typeName(argType!)),
    required: inputs.filter(({ defexpr }) => !defexpr).length,
    variadic: inputs.some(({ mode }) => mode === 'FUNC_PARAM_VARIADIC'),
    outputs: outputs.map(({ name, argType }, index) => ({
      name: name ?? `column${index + 1}`,
      type: typeName(argType!),
    })),
  };
}

function traitsOf(nodes: pg.Node[] | undefined): { volatility?: Volatility; strict?: boolean } {
  const options = optionsOf(nodes);
  const volatility = scalarText(options.get('volatility')) as Volatility | undefined;
  return {
    ...(volatility && { volatility }),
    ...(options.has('strict') && { strict: isOn(options.get('strict')) }),
  };
}

export function convertFunction(create: pg.CreateFunctionStmt, at: Locator): StatementForm {
  const signature = signatureOf(create.parameters);
  const record = { name: 'record', modifiers: [], dimensions: 0 };
  const implied = signature.outputs.length === 1 ? signature.outputs[0]!.type : record;
  return {
    kind: 'create-routine',
    name: objectName(create.funcname, at),
    definition: {
      kind: optionsOf(create.options).has('window') ? 'window' : 'function',
      ...signature,
      returns: create.returnType ? typeName(create.returnType) : implied,
      returnsSet: create.returnType?.setof ?? false,
      volatility: 'volatile',
      strict: false,
      ...traitsOf(create.options),
      ...bodyOf(create, at),
    },
  };
}

export const convertAlterFunction = (alter: pg.AlterFunctionStmt, at: Locator): StatementForm => ({
  kind: 'alter-routine',
  target: targetOf({ ObjectWithArgs: alter.func! }, at),
  ...traitsOf(alter.actions),
});

/** The parser takes an option's value for a type name, unless it is quoted. */
const pathOf = (value: pg.Node | undefined): string[] =>
  strings(as('TypeName', value)?.names ?? (value && [value]));

const typeOf = (value: pg.Node | undefined) =>
  value && typeName(as('TypeName', value) ?? { names: [value] });

export function convertAggregate(define: pg.DefineStmt, at: Locator): StatementForm {
  const options = optionsOf(define.definition);
  const signature = signatureOf(itemsOf(define.args?.[0]));
  const base = typeOf(options.get('basetype'));
  const final = options.get('finalfunc');
  const support = [...options].filter(([option]) => /func1?$/.test(option));
  return {
    kind: 'create-routine',
    name: objectName(define.defnames, at),
    definition: {
      kind: 'aggregate',
      ...signature,
      ...(base && base.name.toLowerCase() !== 'any' && { parameters: [base], required: 1 }),
      ...(final ? { final: qualify(pathOf(final)) } : { returns: typeOf(options.get('stype')) }),
      returnsSet: false,
      volatility: 'immutable',
      strict: false,
      readsTables: false,
      calls: support.map(([, value]) => qualify(pathOf(value))),
    },
  };
}

export function convertOperatorDefinition(define: pg.DefineStmt, at: Locator): StatementForm {
  const options = optionsOf(define.definition);
  const name = objectName(define.defnames, at);
  const implementation = pathOf(options.get('function') ?? options.get('procedure'));
  return {
    kind: 'create-operator',
    name,
    left: typeOf(options.get('leftarg')),
    right: typeOf(options.get('rightarg')),
    function: { ...qualify(implementation), span: name.span },
  };
}
