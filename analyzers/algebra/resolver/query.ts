/** Resolves a whole query: WITH, VALUES, set operations and recursion. */
import { caseless } from '../../catalog/lookup.js';
import type { Expression, Query } from '../../syntax/query.js';
import { pass, project, ref } from '../build.js';
import type { Expr, Output, Relation, ValueType } from '../model.js';
import {
  bareType,
  commonType,
  convert,
  isNullLiteral,
  isUntyped,
  settle,
} from '../typing/coercion.js';
import { expand, resolveExpression } from './expression.js';
import {
  blockScope,
  invalid,
  isOpen,
  newColumn,
  unresolved,
  unsupported,
  type CommonBinding,
  type Recursion,
  type Result,
  type Scope,
} from './scope.js';
import { finishBlock, resolveSelect } from './select.js';
import { fieldsOfResult, sourceOf } from './source.js';
import { resolveCommon } from './table.js';

type SetQuery = Extract<Query, { kind: 'set' }>;

function resolveValues(outer: Scope, written: Expression[][], query: Query): Result {
  const scope = blockScope(outer);
  const cells = written.map((row) =>
    row.flatMap(
      (cell) => expand(scope, cell)?.map(({ expr }) => expr) ?? resolveExpression(scope, cell),
    ),
  );
  const first = cells[0] ?? [];
  const uneven = cells.findIndex((row) => row.length !== first.length);
  if (uneven >= 0 && !cells.flat().some((cell) => cell.kind === 'unresolved')) {
    invalid(
      scope,
      'Every row of VALUES must have as many values as the first.',
      written[uneven]![0]?.span ?? query.span,
    );
  }
  const columns = first.map((_, i) =>
    newColumn(scope, `column${i + 1}`, commonType(cells.map((row) => row[i] ?? unresolved()))),
  );
  const rows = cells.map((row) =>
    columns.map(({ type }, i) => convert(row[i] ?? unresolved(), type)),
  );
  return {
    relation: { kind: 'values', rows, columns },
    fields: columns.map((column, i) => ({
      name: column.name,
      column,
      span: first[i]!.span ?? query.span,
    })),
  };
}

const outputsOf = ({ relation, fields }: Result): Output[] =>
  relation.kind === 'project' ? relation.outputs : fields.map(({ column }) => pass(column));

/** What a side brings to the choice of each column's type. A literal there has no type yet. */
const valuesOf = (side: Result): Expr[] =>
  outputsOf(side).map(({ column, expr }) =>
    isUntyped(expr) || isNullLiteral(expr) || (expr.kind === 'literal' && expr.type.engine)
      ? expr
      : ref(column),
  );

/** Changes the side's columns in its topmost projection, where its untyped literals are. */
function recast(
  scope: Scope,
  side: Result,
  width: number,
  change: (expr: Expr, i: number) => Expr,
): Result {
  const before = outputsOf(side);
  const outputs = Array.from({ length: width }, (_, i): Output => {
    const old = before[i];
    const expr = old ? change(old.expr, i) : unresolved();
    return expr === old?.expr
      ? old
      : { column: newColumn(scope, old?.column.name ?? '*', expr.type), expr };
  });
  if (before.length === width && outputs.every((output, i) => output === before[i])) return side;
  const { relation, fields } = side;
  return {
    relation: project(relation.kind === 'project' ? relation.input : relation, outputs),
    fields: fields.slice(0, width).map((field, i) => ({ ...field, column: outputs[i]!.column })),
  };
}

function resolveSet(outer: Scope, query: SetQuery, recursion?: Recursion): Result {
  const { operator, all, span } = query;
  const left = resolveQuery(query.left, outer, undefined, true);
  const base =
    recursion && operator === 'union' ? recast(outer, left, left.fields.length, settle) : undefined;
  if (recursion) recursion.base = base;
  const right = resolveQuery(query.right, outer, undefined, true);
  const recursive = recursion?.referenced ? base : undefined;

  const width = left.fields.length;
  const blind = isOpen(left.fields) || isOpen(right.fields);
  if (right.fields.length !== width && !blind) {
    const message = `Both sides of ${operator.toUpperCase()} must have as many columns: the first has ${width}, and this one ${right.fields.length}.`;
    invalid(outer, message, query.right.span);
  }
  const [lefts, rights] = [valuesOf(recursive ?? left), valuesOf(right)];
  const types = lefts.map((value, i): ValueType => {
    // MySQL gives a recursive table the types of its first part.
    if (recursive && value.type.engine === 'mysql') return commonType([value]);
    const type = commonType([value, (blind ? undefined : rights[i]) ?? unresolved()]);
    // A scale that one step keeps may still grow over many.
    return recursive && type.name === 'numeric' && !type.engine ? bareType(type) : type;
  });
  const [first, second] = [recursive ?? left, right].map(
    (side) => recast(outer, side, width, (expr, i) => convert(expr, types[i]!)).relation,
  ) as [Relation, Relation];
  const fields = left.fields.map((field, i) => ({
    ...field,
    column: newColumn(outer, field.name, types[i]!),
    rest: field.rest && (() => unresolved()),
  }));
  const columns = fields.map(({ column }) => column);
  const relation: Relation =
    recursion && recursive
      ? {
          kind: 'recursive',
          id: recursion.id,
          name: recursion.name,
          all,
          base: first,
          step: second,
          columns,
          span,
        }
      : { kind: 'set', operator, all, left: first, right: second, columns, span };
  return { relation, fields };
}

/** ORDER BY and LIMIT on a set operation or VALUES are those of `SELECT * FROM` it. */
function sorted(outer: Scope, query: Query, result: Result): Result {
  if (!query.orderBy.length && !query.limit && !query.offset) return result;
  const scope = blockScope(outer);
  const source = sourceOf(scope, () => result.relation, fieldsOfResult(result), {
    name: '*VALUES*',
    span: query.span,
  });
  const items = source.fields.map((field, i) => ({ ...field, span: result.fields[i]!.span }));
  return finishBlock({ ...scope, sources: [source] }, query, items, false);
}

/** Each table sees those before it; under RECURSIVE, all of them. */
function bindCommons(
  outer: Scope,
  { recursive, tables }: NonNullable<Query['with']>,
): [Scope, CommonBinding[]] {
  const commons = new Map(outer.commons);
  const bindings = tables.map((table, i) => {
    if (tables.findIndex(({ name }) => name === table.name) < i) {
      invalid(outer, `This WITH clause defines "${table.name}" twice.`, table.span);
    }
    const binding = {
      table,
      used: false,
      scope: { ...outer, commons: recursive ? commons : new Map(commons) },
    };
    commons.set(caseless(outer.catalog, table.name), binding);
    return binding;
  });
  return [{ ...outer, commons }, bindings];
}

export function resolveQuery(
  query: Query,
  outer: Scope,
  recursion?: Recursion,
  isBranch = false,
): Result {
  const [scope, bindings] = query.with ? bindCommons(outer, query.with) : [outer, []];
  if (query.locking) unsupported(scope, 'A locking clause such as FOR UPDATE', query.locking);
  const result =
    query.kind === 'select'
      ? resolveSelect(scope, query, isBranch)
      : sorted(
          scope,
          query,
          query.kind === 'set'
            ? resolveSet(scope, query, recursion)
            : resolveValues(scope, query.rows, query),
        );
  // A table that nothing reads can hold mistakes, but stands in the way of nothing.
  const { obstacles, problems } = scope.resolution;
  const [obstaclesBefore, problemsBefore] = [obstacles.length, problems.length];
  for (const binding of bindings.toReversed()) {
    if (!binding.used && scope.views.length === 1) resolveCommon(binding, scope.depth);
  }
  obstacles.splice(obstaclesBefore, Infinity, ...problems.slice(problemsBefore));
  return result;
}
