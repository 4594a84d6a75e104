/** Resolves functions in FROM, and names their columns as PostgreSQL does. */
import type { Expression, FromItem } from '../../syntax/query.js';
import { ref } from '../build.js';
import { BUILTIN } from '../builtins/signatures.js';
import { inputEffect, worstOf } from '../builtins/stability.js';
import type { Expr, Relation, TableFunction, ValueType } from '../model.js';
import { builtinType, isUnknown } from '../types.js';
import { qualifyType, resolveType } from '../typing/names.js';
import { resolveRoutine } from '../typing/routines.js';
import { resolveExpression } from './expression.js';
import { newColumn, unsupported, type Field, type Scope, type Source } from './scope.js';
import { discovering, sourceOf } from './source.js';

type FunctionItem = Extract<FromItem, { kind: 'function' }>;
type Shape = { name: string; type: ValueType }[];

/** `unnest(a, b)` in FROM is short for `ROWS FROM (unnest(a), unnest(b))`. */
function spread({ call, columns }: FunctionItem['calls'][number]): FunctionItem['calls'] {
  const isUnnest =
    call.kind === 'call' &&
    call.name.name === 'unnest' &&
    (call.name.schema ?? BUILTIN) === BUILTIN;
  return isUnnest && call.args.length > 1
    ? call.args.map((arg) => ({ call: { ...call, args: [arg] } }))
    : [{ call, columns }];
}

function nameOf(call: Expression): string {
  if (call.kind === 'cast')
    return call.args[0]!.kind === 'call' ? nameOf(call.args[0]!) : call.to.name;
  if (call.kind === 'call') return call.name.name;
  return call.kind === 'template' || call.kind === 'conditional' ? call.name : '?column?';
}

/** `json_to_record` and its kin depend on the settings of those types only that they fill in. */
function filling(call: Expr, shape: Shape): Expr {
  if (call.kind !== 'call' || !call.callee.builtin || call.callee.dependence !== 'settings')
    return call;
  if (!/^jsonb?_(populate|to)_record/.test(call.callee.name)) return call;
  return {
    ...call,
    callee: { ...call.callee, ...worstOf(shape.map(({ type }) => inputEffect(type))) },
  };
}

const isRow = (type: ValueType): boolean =>
  !type.dimensions && (type.category === 'composite' || type.name === 'record');

export function resolveTableFunction(scope: Scope, lateral: Scope, item: FunctionItem): Source {
  const written = item.calls.flatMap(spread);
  const name = nameOf(written[0]!.call);
  const calls: TableFunction['calls'] = [];
  const shapes = written.map(({ call: syntax, columns }): Shape | undefined => {
    const call = resolveExpression(lateral, syntax);
    const defined = columns?.map((column) => ({
      ...column,
      type: resolveType(scope, column.type),
    }));
    const shape = defined ?? (isRow(call.type) ? call.type.fields : undefined);
    calls.push({
      call: shape ? filling(call, shape) : call,
      definitions: columns?.map((column) => ({ ...column, type: qualifyType(scope, column.type) })),
    });
    if (shape || isRow(call.type) || isUnknown(call.type)) return shape;
    const output =
      syntax.kind === 'call' && call.kind === 'call'
        ? resolveRoutine(scope, syntax, call.args)?.outputName
        : undefined;
    const alias = written.length === 1 ? item.alias?.name : undefined;
    return [{ name: output ?? alias ?? nameOf(syntax), type: call.type }];
  });

  const known = shapes.every((shape) => shape !== undefined);
  const shape = known ? shapes.flat() : [];
  if (known && item.ordinality) shape.push({ name: 'ordinality', type: builtinType('int8') });
  const columns = shape.map((each, i) =>
    newColumn(scope, item.alias?.columns[i] ?? each.name, each.type),
  );
  const fields: Field[] = columns.map((column) => ({ name: column.name, expr: ref(column) }));
  if (!known) {
    const [first] = calls;
    const reported = first!.call.kind === 'call' && first!.call.callee.dependence === 'unknown';
    if (!reported) unsupported(scope, `${name}() in FROM, whose columns are not known,`, item.span);
    const rest = discovering(scope, columns, item.span);
    fields.push(
      ...(item.alias?.columns ?? []).map((each) => ({ name: each, expr: rest.rest!(each) })),
      rest,
    );
  }
  const alias = item.alias?.name ?? name;
  const relation: Relation = {
    kind: 'function',
    calls,
    ordinality: item.ordinality,
    alias,
    columns,
    span: item.span,
  };
  const { type } = calls[0]!.call;
  const sole = known && calls.length === 1 && !item.ordinality && !calls[0]!.definitions;
  return sourceOf(scope, () => relation, fields, {
    name,
    alias: item.alias,
    span: item.span,
    scalar: sole && !isRow(type),
    row: sole && isRow(type) && type.category ? { type, values: columns.map(ref) } : undefined,
  });
}
