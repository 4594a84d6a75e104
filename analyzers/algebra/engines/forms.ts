/** Types the operators and special forms of MySQL and SQLite. */
import type { Engine } from '../../support/source.js';
import type { CommonForm } from '../../syntax/query.js';
import { COMPARISONS } from '../build.js';
import { caseResults } from '../effects.js';
import type { Expr, ValueType } from '../model.js';
import { comparesPlainly, isInteger, isNumber, scaleOf, words } from '../types.js';
import { compared } from './comparison.js';
import {
  asCondition,
  commonEngineType,
  computed,
  decimal,
  declared,
  detached,
  literalType,
  stringFrom,
  withCollation,
} from './types.js';

const PREDICATES = words('xor like regexp glob match sounds member between');
const BITWISE = words('& | ^ ~ << >>');
/** These never give NULL for operands that are not, as in PostgreSQL. */
const SHARED = new Set([...COMPARISONS, '+', '-', '*', '||']);

function arithmeticType(engine: Engine, operator: string, types: ValueType[]): ValueType {
  const scales = types.map((type) => (type.name === 'bool' ? 0 : scaleOf(type)));
  const isWhole = types.every((type) => isInteger(type) || type.name === 'bool');
  if (engine === 'sqlite') {
    return computed(
      engine,
      isWhole ? 'int8' : types.some(({ name }) => name === 'float8') ? 'float8' : 'numeric',
    );
  }
  if (operator === 'div' || (isWhole && operator !== '/')) {
    const unsigned = types.length > 1 && types.some((type) => type.unsigned);
    return { ...computed(engine, 'int8'), ...(unsigned && { unsigned }) };
  }
  if (types.some(({ name }) => /^(?:float|text)/.test(name))) return computed(engine, 'float8');
  if (!types.every((type) => isNumber(type) || type.name === 'bool'))
    return computed(engine, 'any');
  if (operator === '/' || scales.includes(undefined)) return decimal(undefined);
  const [a = 0, b = 0] = scales;
  return decimal(operator === '*' ? a + b : Math.max(a, b));
}

function operatorType(engine: Engine, operator: string, args: Expr[]): ValueType {
  if (COMPARISONS.has(operator) || PREDICATES.has(operator)) return computed(engine, 'bool');
  if (operator === '||') return computed(engine, 'text');
  if (operator === 'binary') return computed(engine, 'bytea');
  if (operator.startsWith('->') || (operator === '+' && args.length === 1))
    return computed(engine, 'any');
  if (!BITWISE.has(operator))
    return arithmeticType(
      engine,
      operator,
      args.map(({ type }) => type),
    );
  return { ...computed(engine, 'int8'), ...(engine === 'mysql' && { unsigned: true }) };
}

export function typeOperator(engine: Engine, operator: string, operands: Expr[]): Expr {
  const args = COMPARISONS.has(operator) ? compared(engine, operands) : operands;
  const own = SHARED.has(operator) ? {} : { schema: engine };
  return { kind: 'operator', operator, ...own, args, type: operatorType(engine, operator, args) };
}

type Template = Extract<CommonForm, { kind: 'template' }>;

const TEMPLATE_TYPES = new Map(
  Object.entries({
    hexadecimal: 'int8',
    extract: 'int8',
    timestampdiff: 'int8',
    position: 'int8',
    date: 'date',
    time: 'time',
    timestamp: 'timestamp',
    get_format: 'text',
  }),
);

function templateType(engine: Engine, { name, parts, to }: Template, args: Expr[]): ValueType {
  const [first] = args;
  if (PREDICATES.has(name)) return computed(engine, 'bool');
  if (name === 'convert') {
    const charset = /(\w+)\)$/.exec(parts[1]!)![1]!;
    return withCollation(computed(engine, 'text'), charset === 'binary' ? charset : `(${charset})`);
  }
  if (to && engine === 'sqlite') {
    return withCollation(computed(engine, to.name), first!.type.collation);
  }
  if (to) return to.name === 'text' ? computed(engine, 'text') : detached(declared(engine, to));
  if (/^(?:trim|substring|substr|mid)$/.test(name))
    return stringFrom(name === 'trim' ? args : [first!]);
  if (name === 'date_add' && /^(?:date|timestamp)/.test(first!.type.name)) {
    const staysDate = first!.type.name === 'date' && !/HOUR|MINUTE|SECOND/.test(parts[2]!);
    return computed(engine, staysDate ? 'date' : 'timestamp');
  }
  return computed(engine, TEMPLATE_TYPES.get(name) ?? 'any');
}

/** MySQL compares all three as one type, so it is two comparisons only where both are plain. */
function typeBetween(engine: Engine, args: Expr[]): Expr | undefined {
  const [value, low, high] = args as [Expr, Expr, Expr];
  const bounds = [
    typeOperator(engine, '>=', [value, low]),
    typeOperator(engine, '<=', [value, high]),
  ];
  const isPlain = ({ args: [a, b] }: Expr) =>
    engine === 'sqlite' || comparesPlainly(a!.type, b!.type);
  const isRepeatable = value.kind === 'column' || value.kind === 'literal';
  return isRepeatable && bounds.every(isPlain)
    ? { kind: 'and', args: bounds, type: computed(engine, 'bool') }
    : undefined;
}

/** In SQLite a value that is computed has no collation. */
function chosenFrom(engine: Engine, exprs: Expr[]): ValueType {
  const bare = (expr: Expr) => ({ ...expr, type: detached(expr.type) });
  return commonEngineType(engine, engine === 'sqlite' ? exprs.map(bare) : exprs);
}

function typeOwnForm(engine: Engine, form: CommonForm, args: Expr[]): Expr {
  const bool = computed(engine, 'bool');
  const condition = (arg: Expr) => asCondition(engine, arg);
  switch (form.kind) {
    case 'literal':
      return { ...form, args, type: literalType(engine, form) };
    case 'and':
    case 'or':
    case 'not':
      return { ...form, args: args.map(condition), type: bool };
    case 'is':
      return { ...form, args: form.test === 'null' ? args : args.map(condition), type: bool };
    case 'operator':
      return typeOperator(engine, form.operator, args);
    case 'distinct-from':
    case 'in-list':
      return { ...form, args: compared(engine, args), type: bool };
    case 'case': {
      const results = caseResults({ ...form, args, type: bool });
      const typed = args.map((arg) =>
        form.hasOperand || results.includes(arg) ? arg : condition(arg),
      );
      return { ...form, args: typed, type: chosenFrom(engine, results) };
    }
    case 'conditional':
      return {
        ...form,
        args,
        type: chosenFrom(engine, form.name === 'nullif' ? args.slice(0, 1) : args),
      };
    case 'collate': {
      const { type } = args[0]!;
      const string = engine === 'mysql' ? computed(engine, 'text') : detached(type);
      return { ...form, args, type: withCollation(string, form.collation[0]) };
    }
    case 'template':
      return (
        (form.name === 'between' && typeBetween(engine, args)) || {
          ...form,
          args,
          type: templateType(engine, form, args),
        }
      );
    default:
      return { ...form, args, type: computed(engine, 'any') };
  }
}

const holdsCollate = (expr: Expr): boolean =>
  expr.kind === 'collate' || expr.args.some(holdsCollate);

/** SQLite compares an expression under a COLLATE that stands anywhere within it. */
export const seenThroughCollate = (type: ValueType, args: Expr[]): ValueType =>
  type.engine === 'sqlite' && type.name !== 'bool' && args.some(holdsCollate)
    ? computed('sqlite', 'any')
    : type;

export function typeEngineForm(engine: Engine, form: CommonForm, args: Expr[]): Expr {
  const expr = typeOwnForm(engine, form, args);
  return form.kind === 'collate' ? expr : { ...expr, type: seenThroughCollate(expr.type, args) };
}
