/**
 * Prints the algebra as a SELECT. Operators merge into one block for as long as SQL's order of
 * clauses allows; then the block becomes a subquery of the next.
 */
import type {
  Aggregate,
  Column,
  ColumnId,
  Expr,
  Join,
  Relation,
  SetOperation,
  TableFunction,
} from '../../algebra/model.js';
import { hasEquality, isUnknown } from '../../algebra/types.js';
import { columnsOf, conjuncts, idsOf, outerColumns, subexprs } from '../../algebra/walk.js';
import { distinctNames } from '../../support/names.js';
import { clause, indent, lines, parenthesised } from '../layout.js';
import {
  aggregateSql,
  conjunctSql,
  exprSql,
  keySql,
  operandSql,
  sortSql,
  typeSql,
  type Scope,
} from './expression.js';
import { identifier, qualified } from './quote.js';

type Bindings = ReadonlyMap<ColumnId, string>;

interface Block {
  /**
   * How far the block has come: FROM and WHERE alone; grouped or windowed; with a select list that
   * must stay as it is; or sorted and limited.
   */
  level: 'from' | 'grouped' | 'final' | 'sorted';
  columns: Column[];
  bindings: Bindings;
  from?: string;
  joined?: boolean;
  where: string[];
  distinct?: string;
  tail: string[];
  /** The whole text, for VALUES, set operations and recursion. */
  text?: (names?: string[]) => string;
}

interface Context {
  outer: Bindings;
  alias: (wish: string) => string;
  worktables: Map<number, string>;
}

export interface QueryOptions {
  /** The names of the result's columns. */
  names?: string[];
  /** The SQL for columns that the surrounding statement supplies. */
  outer?: Bindings;
  /** Names that the surrounding statement uses, which no alias may hide. */
  reserved?: string[];
}

const contextOf = ({ outer, reserved }: QueryOptions): Context => ({
  outer: outer ?? new Map(),
  alias: distinctNames(reserved),
  worktables: new Map(),
});

export function querySql(relation: Relation, options: QueryOptions = {}): string {
  return selectSql(blockOf(relation, contextOf(options)), options.names);
}

/** Prints an expression over the columns of the surrounding statement. */
export const boundExprSql = (expr: Expr, options: QueryOptions): string =>
  exprSql(expr, scopeOf(new Map(), contextOf(options)));

const within = (bindings: Bindings, context: Context): Context => ({
  ...context,
  outer: new Map([...context.outer, ...bindings]),
});

const scopeOf = (bindings: Bindings, context: Context): Scope => ({
  column(id) {
    const sql = bindings.get(id) ?? context.outer.get(id);
    if (sql === undefined) throw new Error(`Column ${id} is used where nothing supplies it.`);
    return sql;
  },
  subquery: (query) => selectSql(blockOf(query, within(bindings, context))),
});

function selectSql(block: Block, names?: string[]): string {
  if (block.text) return block.text(names);
  const items = block.columns.map(({ id }, i) => {
    const sql = block.bindings.get(id)!;
    const name = names && identifier(names[i]!);
    const named = name && sql.endsWith(`.${name}`) && /^\w+\.[^.]+$/.test(sql);
    return !name || named ? sql : `${sql} AS ${name}`;
  });
  return lines(
    clause(block.distinct ? `SELECT ${block.distinct}` : 'SELECT', items),
    block.from && `FROM ${block.from}`,
    block.where.length > 0 && `WHERE ${block.where.join('\n  AND ')}`,
    block.tail,
  );
}

function namesOf(columns: Column[]): string[] {
  const distinct = distinctNames();
  return columns.map(({ name }) => distinct(name === '?column?' || !name ? 'value' : name));
}

const columnList = (names: string[]) =>
  names.length ? ` (${names.map(identifier).join(', ')})` : '';

function source(from: string, alias: string, columns: Column[], names: string[]): Block {
  const bindings = new Map(columns.map(({ id }, i) => [id, `${alias}.${identifier(names[i]!)}`]));
  return { level: 'from', columns, bindings, from, where: [], tail: [] };
}

function nested(block: Block, context: Context, lateral = false): Block {
  const alias = identifier(context.alias('q'));
  const names = namesOf(block.columns);
  const from = `${lateral ? 'LATERAL ' : ''}${parenthesised(selectSql(block, names))} AS ${alias}`;
  return source(from, alias, block.columns, names);
}

/** The relation as a block that has only FROM and WHERE. */
function openBlock(relation: Relation, context: Context): Block {
  const block = blockOf(relation, context);
  return block.level === 'from' ? block : nested(block, context);
}

/** A block whose text cannot take names or further clauses. */
function closed(columns: Column[], text: (names?: string[]) => string): Block {
  return { level: 'final', columns, bindings: new Map(), where: [], tail: [], text };
}

function blockOf(relation: Relation, context: Context): Block {
  const columns = columnsOf(relation);
  switch (relation.kind) {
    case 'view':
      return blockOf(relation.input, context);
    case 'scan':
    case 'opaque': {
      const alias = identifier(context.alias(relation.alias));
      const table = qualified(relation.kind === 'scan' ? relation.table : relation.name);
      const only = relation.kind === 'scan' && relation.only ? 'ONLY ' : '';
      const from = only + table + (table === alias ? '' : ` AS ${alias}`);
      return source(
        from,
        alias,
        columns,
        columns.map(({ name }) => name),
      );
    }
    case 'worktable': {
      const alias = identifier(context.alias('w'));
      const from = `${context.worktables.get(relation.id)} AS ${alias}`;
      return source(
        from,
        alias,
        columns,
        columns.map((_, i) => `c${i + 1}`),
      );
    }
    case 'values': {
      if (!columns.length) {
        const where = relation.rows.length ? [] : ['FALSE'];
        return { level: 'from', columns, bindings: new Map(), where, tail: [] };
      }
      const scope = scopeOf(new Map(), context);
      const rows = relation.rows.map((row) => `(${row.map((e) => exprSql(e, scope)).join(', ')})`);
      const alias = identifier(context.alias('v'));
      const names = namesOf(columns);
      const from = `${parenthesised(clause('VALUES', rows))} AS ${alias}${columnList(names)}`;
      return source(from, alias, columns, names);
    }
    case 'function':
      return functionBlock(relation, context);
    case 'filter': {
      const block = openBlock(relation.input, context);
      const scope = scopeOf(block.bindings, context);
      const tests = conjuncts(relation.predicate).map((test) => conjunctSql(test, scope));
      return { ...block, where: [...block.where, ...tests] };
    }
    case 'project': {
      const input = blockOf(relation.input, context);
      const own = idsOf(relation.input);
      const plain = relation.outputs.every(
        ({ expr }) => expr.kind === 'column' && own.has(expr.id),
      );
      const fits = plain
        ? input.level !== 'final'
        : input.level === 'from' ||
          (input.level === 'grouped' && relation.outputs.every((o) => !opensScope(o.expr)));
      const block = fits ? input : nested(input, context);
      const scope = scopeOf(block.bindings, context);
      const bindings = new Map(relation.outputs.map((o) => [o.column.id, exprSql(o.expr, scope)]));
      return { ...block, columns, bindings, level: plain ? block.level : 'final' };
    }
    case 'join':
      return joinBlock(relation, context);
    case 'aggregate':
      return aggregateBlock(relation, context);
    case 'window': {
      const block = openBlock(relation.input, context);
      const scope = scopeOf(block.bindings, context);
      const bindings = new Map(block.bindings);
      for (const call of relation.calls) {
        bindings.set(call.column.id, aggregateSql(call, scope, call.over));
      }
      return { ...block, columns, bindings, level: 'grouped' };
    }
    case 'distinct': {
      const block = openBlock(relation.input, context);
      if (!relation.on) {
        if (!columns.length) return { ...block, level: 'final', tail: ['LIMIT 1'] };
        return { ...block, level: 'final', distinct: 'DISTINCT' };
      }
      const scope = scopeOf(block.bindings, context);
      const keys = relation.on.keys.map((key) => keySql(key, scope));
      // ORDER BY must begin with the keys. Their own order does not decide which row is kept.
      const order = [...keys, ...sortSql(relation.on.orderBy, scope)];
      const tail = relation.on.orderBy.length ? [clause('ORDER BY', order)] : [];
      return { ...block, level: 'sorted', distinct: `DISTINCT ON (${keys.join(', ')})`, tail };
    }
    case 'order': {
      const block = openBlock(relation.input, context);
      const scope = scopeOf(block.bindings, context);
      const { keys, limit, offset, withTies } = relation;
      const count = limit && operandSql(limit, scope);
      const tail = [
        keys.length > 0 && clause('ORDER BY', sortSql(keys, scope)),
        count && !withTies && `LIMIT ${count}`,
        offset && `OFFSET ${operandSql(offset, scope)}`,
        count && withTies && `FETCH FIRST (${count}) ROWS WITH TIES`,
      ].filter((part) => typeof part === 'string');
      return { ...block, level: 'sorted', tail };
    }
    case 'set':
      return setBlock(relation, context);
    case 'recursive': {
      const name = identifier(context.alias(relation.name));
      context.worktables.set(relation.id, name);
      const inner = columns.map((_, i) => `c${i + 1}`);
      const body = [relation.base, relation.step]
        .map((side) => sideSql(blockOf(side, context)))
        .join(`\nUNION${relation.all ? ' ALL' : ''}\n`);
      return closed(columns, (names) =>
        lines(
          `WITH RECURSIVE ${name}${columnList(inner)} AS ${parenthesised(body)}`,
          selectSql(source(name, name, columns, inner), names),
        ),
      );
    }
  }
}

/** An aggregate that is written inside such an expression would belong to its own SELECT. */
const opensScope = (expr: Expr): boolean =>
  subexprs(expr).some((part) => part.kind === 'subquery' || part.kind === 'template');

function functionBlock(relation: TableFunction, context: Context): Block {
  const scope = scopeOf(new Map(), context);
  const alias = identifier(context.alias(relation.alias));
  const calls = relation.calls.map(({ call, definitions }) => {
    const sql = exprSql(call, scope);
    const columns = definitions?.map(({ name, type }) => `${identifier(name)} ${typeSql(type)}`);
    // Only what looks like a call may stand in FROM.
    const callable = call.kind === 'cast' ? `COALESCE(${sql})` : sql;
    return columns ? `${callable} AS (${columns.join(', ')})` : callable;
  });
  const single = calls.length === 1 && !relation.calls[0]!.definitions;
  const names = namesOf(relation.columns);
  const from =
    (single ? calls[0] : `ROWS FROM (${calls.join(', ')})`) +
    (relation.ordinality ? ' WITH ORDINALITY' : '') +
    ` AS ${alias}${columnList(names)}`;
  return source(from, alias, relation.columns, names);
}

function joinBlock(relation: Join, context: Context): Block {
  const { type } = relation;
  const leftIds = idsOf(relation.left);
  const lateral = [...outerColumns(relation.right)].some((id) => leftIds.has(id));
  const side = (block: Block, inner: Context, isLateral: boolean) =>
    block.level !== 'from' || !block.from || isLateral || (type === 'full' && block.where.length)
      ? nested(block, inner, isLateral)
      : block;
  const left = side(blockOf(relation.left, context), context, false);
  const rightContext = lateral ? within(left.bindings, context) : context;
  const right = side(
    blockOf(relation.right, rightContext),
    context,
    lateral && relation.right.kind !== 'function',
  );
  const bindings = new Map([...left.bindings, ...right.bindings]);
  const scope = scopeOf(bindings, context);
  // A filter on the side that an outer join pads belongs to its ON; any other can wait for WHERE.
  const padded = type === 'left' ? right : type === 'right' ? left : undefined;
  const on = [
    ...conjuncts(relation.on).map((e) => conjunctSql(e, scope)),
    ...(padded?.where ?? []),
  ];
  const target = right.joined ? parenthesised(right.from!) : right.from;
  const joint =
    type === 'inner' && !on.length
      ? `CROSS JOIN ${target}`
      : `${type === 'inner' ? '' : `${type.toUpperCase()} `}JOIN ${target} ON ${on.join(' AND ') || 'TRUE'}`;
  return {
    level: 'from',
    columns: columnsOf(relation),
    bindings,
    from: `${left.from}\n${indent(joint)}`,
    joined: true,
    where: [left, right].flatMap((block) => (block === padded ? [] : block.where)),
    tail: [],
  };
}

function aggregateBlock(relation: Aggregate, context: Context): Block {
  const block = openBlock(relation.input, context);
  const scope = scopeOf(block.bindings, context);
  const bindings = new Map<ColumnId, string>();
  const keys = new Map<ColumnId, string>();
  const carried: string[] = [];
  for (const { column, expr, dependent } of relation.keys) {
    const sql = keySql(expr, scope);
    const { type } = column;
    if (dependent && !hasEquality(type) && !type.category && !isUnknown(type)) {
      // The type cannot be grouped by, and the group holds one value of it.
      bindings.set(column.id, `min(${operandSql(expr, scope)}::text)::${typeSql(type)}`);
      continue;
    }
    bindings.set(column.id, expr.kind === 'column' ? sql : `(${sql})`);
    keys.set(column.id, sql);
    if (dependent) carried.push(sql);
  }
  for (const call of relation.aggregates) bindings.set(call.column.id, aggregateSql(call, scope));
  for (const { column, of } of relation.groupings ?? []) {
    bindings.set(column.id, `GROUPING(${of.map((id) => keys.get(id)).join(', ')})`);
  }
  const sets = relation.sets?.map((set) => `(${set.map((id) => keys.get(id)).join(', ')})`);
  const groupBy = sets ? [...carried, `GROUPING SETS (${sets.join(', ')})`] : [...keys.values()];
  // `GROUP BY ()` keeps the one row also if a projection drops every aggregate.
  const tail = [clause('GROUP BY', groupBy.length ? groupBy : ['()'])];
  return { ...block, columns: columnsOf(relation), bindings, level: 'grouped', tail };
}

function sideSql(block: Block, names?: string[]): string {
  const sql = selectSql(block, names);
  const enclose = block.text || block.tail.some((part) => !part.startsWith('GROUP BY'));
  return enclose ? parenthesised(sql) : sql;
}

function setBlock(relation: SetOperation, context: Context): Block {
  const left = blockOf(relation.left, context);
  const right = blockOf(relation.right, context);
  const keyword = relation.operator.toUpperCase() + (relation.all ? ' ALL' : '');
  const chained = relation.left.kind === 'set' && relation.left.operator === relation.operator;
  return closed(relation.columns, (names) =>
    lines(chained ? selectSql(left, names) : sideSql(left, names), keyword, sideSql(right)),
  );
}
