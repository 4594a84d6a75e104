/** Types the expression forms that syntax and algebra share, once their operands are resolved. */
import { engineOf } from '../../support/source.js';
import type { CommonForm } from '../../syntax/query.js';
import { not, numberType, or } from '../build.js';
import { typeKey } from '../builtins/signatures.js';
import { isStringType } from '../builtins/stability.js';
import { caseResults } from '../effects.js';
import { typeEngineForm, typeOperator } from '../engines/forms.js';
import type { Expr, ValueType } from '../model.js';
import {
  arrayType,
  BOOLEAN,
  builtinName,
  builtinType,
  elementType,
  isUnknown,
  UNKNOWN,
} from '../types.js';
import { columnsUsed } from '../walk.js';
import { castType, coerce, commonType, isUninferred, isUntyped, TEXT } from './coercion.js';
import { elementOfArray } from './comparisons.js';
import { collated, qualifyType, resolveType, type Namespace } from './names.js';
import { resolveOperator, resolveRoutine, type ResolvedOperator } from './routines.js';

export interface Typing {
  namespace: Namespace;
  /** Called for an operator whose meaning, or an operand's type, is not known. */
  unknownOperator(operator: string, args: Expr[]): void;
}

type Operator = { operator: string; schema?: string };

export function applyOperator(typing: Typing, operator: Operator, args: Expr[]): ResolvedOperator {
  const engine = engineOf(typing.namespace.catalog.dialect);
  if (engine) {
    const { args: operands, type } = typeOperator(engine, operator.operator, args);
    return { args: operands, type, left: UNKNOWN, right: UNKNOWN };
  }
  const [left, right] = args;
  if (left?.kind === 'row' && right?.kind === 'row' && left.args.length === right.args.length) {
    const pairs = left.args.map((arg, i) => applyOperator(typing, operator, [arg, right.args[i]!]));
    const side = (row: Expr, i: number) => ({ ...row, args: pairs.map((pair) => pair.args[i]!) });
    const schema = operator.schema;
    return {
      args: [side(left, 0), side(right, 1)],
      type: BOOLEAN,
      left: UNKNOWN,
      right: UNKNOWN,
      schema,
    };
  }
  const found = resolveOperator(typing.namespace, operator, args);
  const resolved = found && 'type' in found ? found : undefined;
  if (!resolved || args.some(isUninferred)) typing.unknownOperator(operator.operator, args);
  return (
    resolved ?? { args, type: UNKNOWN, left: UNKNOWN, right: UNKNOWN, schema: operator.schema }
  );
}

/** An operator that the user defined becomes the call of its function, which tells its effects. */
function asUserFunction({ namespace }: Typing, operator: Operator, args: Expr[]): Expr | undefined {
  if (!namespace.catalog.operators.length || args.some(({ kind }) => kind === 'row'))
    return undefined;
  const found = resolveOperator(namespace, operator, args);
  const call =
    found && 'function' in found
      ? resolveRoutine(namespace, { name: found.function }, args)
      : undefined;
  if (!call || call.uncertain || call.args.some(isUntyped)) return undefined;
  return { kind: 'call', callee: call.callee, args: call.args, type: call.type };
}

const TEMPLATE_TYPES = new Map<string, string>([
  ['json_exists', 'bool'],
  ['json_query', 'jsonb'],
  ['json_value', 'text'],
  ['current_date', 'date'],
  ['current_time', 'timetz'],
  ['current_timestamp', 'timestamptz'],
  ['localtime', 'time'],
  ['localtimestamp', 'timestamp'],
  ...[
    'current_user',
    'current_role',
    'session_user',
    'user',
    'current_catalog',
    'current_schema',
  ].map((name) => [name, 'name'] as const),
  ...['xmlconcat', 'xmlelement', 'xmlforest', 'xmlparse', 'xmlpi', 'xmlroot'].map(
    (name) => [name, 'xml'] as const,
  ),
]);

function templateType({ name, parts }: { name: string; parts: string[] }, args: Expr[]): ValueType {
  if (name === 'subscript') {
    const { type } = args[0]!;
    if (type.dimensions) return parts.some((part) => part.includes(':')) ? type : elementType(type);
    return builtinName(type) === 'jsonb' ? type : UNKNOWN;
  }
  if (name.startsWith('is ')) return BOOLEAN;
  const known = parts.some((part) => /RETURNING/i.test(part))
    ? undefined
    : TEMPLATE_TYPES.get(name);
  return known ? builtinType(known) : UNKNOWN;
}

function literalType({ literal, value }: Extract<CommonForm, { kind: 'literal' }>): ValueType {
  if (literal === 'number') return numberType(value);
  return literal === 'boolean' ? BOOLEAN : literal === 'bits' ? builtinType('bit') : UNKNOWN;
}

function typeInList(
  typing: Typing,
  form: { kind: 'in-list'; negated: boolean },
  args: Expr[],
): Expr {
  const [operand, ...items] = args as [Expr, ...Expr[]];
  // PostgreSQL gathers the items that read no column in an array of their common type.
  const constants = items.filter((item) => !columnsUsed(item).size);
  const common = constants.length > 1 ? commonType([operand, ...constants]) : UNKNOWN;
  const operator = { operator: form.negated ? '<>' : '=' };
  const gathered = new Set(constants);
  const tests = items.map((item) =>
    applyOperator(typing, operator, [operand, gathered.has(item) ? coerce(item, common) : item]),
  );
  const repeatable = operand.kind === 'column';
  if (repeatable && tests.some((test) => test.schema)) {
    // IN has no room for the schema of an extension's operator.
    const any = or(
      tests.map(({ schema, args }) => ({
        kind: 'operator',
        operator: '=',
        schema,
        args,
        type: BOOLEAN,
      })),
    );
    return form.negated ? not(any) : any;
  }
  const left = tests.length === 1 ? tests[0]!.args[0]! : operand;
  return { ...form, args: [left, ...tests.map((test) => test.args[1]!)], type: BOOLEAN };
}

function typeCase(typing: Typing, form: { kind: 'case'; hasOperand: boolean }, args: Expr[]): Expr {
  const results = caseResults({ ...form, args, type: UNKNOWN });
  // The ELSE comes first among the candidates for the result's type.
  const type = commonType([results.at(-1)!, ...results.slice(0, -1)]);
  const operand = form.hasOperand ? args[0]! : undefined;
  const typed = args.map((arg, i) => {
    if (results.includes(arg)) return coerce(arg, type);
    if (!operand) return coerce(arg, BOOLEAN);
    const left = isUntyped(operand) ? coerce(operand, TEXT) : operand;
    return i === 0 ? left : applyOperator(typing, { operator: '=' }, [left, arg]).args[1]!;
  });
  return { ...form, args: typed, type };
}

function typeNullIf(typing: Typing, args: Expr[]): Pick<Expr, 'args' | 'type'> {
  const compared = applyOperator(typing, { operator: '=' }, args);
  // The result is the first operand, as converted for the comparison.
  const [left] = compared.args as [Expr];
  const type = isUnknown(compared.left) ? UNKNOWN : compared.left;
  const kept = typeKey(left.type) === typeKey(type);
  return {
    args: compared.args,
    type: kept ? left.type : isUnknown(type) ? type : castType(left, type),
  };
}

function typeCast(
  typing: Typing,
  form: Extract<CommonForm, { kind: 'cast' }>,
  operand: Expr,
): Expr {
  const type = resolveType(typing.namespace, form.to);
  const to = qualifyType(typing.namespace, form.to);
  // ARRAY[…]::t[] casts each element, so its literals are never text.
  const retype = (expr: Expr): Expr =>
    expr.kind === 'array'
      ? { ...expr, args: expr.args.map(retype), type: expr.args.every(isQuoted) ? type : expr.type }
      : isQuoted(expr)
        ? coerce({ ...expr, type: UNKNOWN }, elementType(type))
        : expr;
  const isQuoted = (expr: Expr) => expr.kind === 'literal' && /^(string|null)$/.test(expr.literal);
  const arg =
    operand.kind === 'array' && type.dimensions
      ? retype(operand)
      : isUntyped(operand)
        ? coerce(operand, type)
        : operand;
  return { kind: 'cast', to, args: [arg], type: isUnknown(type) ? type : castType(arg, type) };
}

export function typeForm(typing: Typing, form: CommonForm, args: Expr[]): Expr {
  const engine = engineOf(typing.namespace.catalog.dialect);
  if (engine) return typeEngineForm(engine, form, args);
  const first = args[0]!;
  switch (form.kind) {
    case 'literal':
      return { ...form, args, type: literalType(form) };
    case 'and':
    case 'or':
    case 'not':
      return { ...form, args: args.map((arg) => coerce(arg, BOOLEAN)), type: BOOLEAN };
    case 'is':
      return { ...form, args, type: BOOLEAN };
    case 'operator': {
      const call = asUserFunction(typing, form, args);
      if (call) return call;
      const { schema, args: operands, type } = applyOperator(typing, form, args);
      return {
        kind: 'operator',
        operator: form.operator,
        ...(schema && { schema }),
        args: operands,
        type,
      };
    }
    case 'quantified': {
      const applied = applyOperator(typing, form, [first, elementOfArray(args[1]!)]);
      const right = applied.right.dimensions ? UNKNOWN : arrayType(applied.right);
      const array = isUntyped(args[1]!) ? coerce(args[1]!, right) : args[1]!;
      return { ...form, schema: applied.schema, args: [applied.args[0]!, array], type: BOOLEAN };
    }
    case 'distinct-from': {
      // Against a bare NULL this is IS [NOT] NULL, and needs no equality.
      const bare = args.some((arg) => arg.kind === 'literal' && arg.literal === 'null');
      return {
        ...form,
        args: bare ? args : applyOperator(typing, { operator: '=' }, args).args,
        type: BOOLEAN,
      };
    }
    case 'in-list':
      return typeInList(typing, form, args);
    case 'case':
      return typeCase(typing, form, args);
    case 'conditional': {
      if (form.name === 'nullif') return { ...form, ...typeNullIf(typing, args) };
      const type = commonType(args);
      return { ...form, args: args.map((arg) => coerce(arg, type)), type };
    }
    case 'cast':
      return typeCast(typing, form, first);
    case 'collate': {
      // A collated literal is still untyped, which only a string's place makes certain.
      const known =
        !isUninferred(first) && (isUntyped(first) || isStringType(elementType(first.type)));
      const type = isUntyped(first) ? TEXT : first.type;
      return {
        ...form,
        args,
        type: known ? collated(typing.namespace, type, form.collation.join('.')) : UNKNOWN,
      };
    }
    case 'row': {
      const fields = args.map((arg, i) => ({
        name: `f${i + 1}`,
        type: isUntyped(arg) ? TEXT : arg.type,
      }));
      return { ...form, args, type: { ...builtinType('record'), fields } };
    }
    case 'array': {
      const element = commonType(args);
      return { ...form, args: args.map((arg) => coerce(arg, element)), type: arrayType(element) };
    }
    case 'field': {
      const fields = first.type.dimensions ? undefined : first.type.fields;
      return {
        ...form,
        args,
        type: fields?.find(({ name }) => name === form.field)?.type ?? UNKNOWN,
      };
    }
    case 'template':
      return { ...form, args, type: templateType(form, args) };
  }
}
