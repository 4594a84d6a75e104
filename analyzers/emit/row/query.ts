/**
 * Prints the algebra as a SELECT of MySQL or SQLite. An operator that cannot join the block below
 * it reads that block as a derived table. MariaDB has no correlated derived tables, so there the
 * clauses of a correlated block stay together, as they were written.
 */
import type { Column, ColumnId, Expr, Join, Relation } from '../../algebra/model.js';
import { columnsOf, conjuncts, idsOf, outerColumns, subqueriesIn } from '../../algebra/walk.js';
import { distinctNames } from '../../support/names.js';
import { clause, indent, lines, parenthesised } from '../layout.js';
import type { RowDialect } from './dialect.js';
import { asKey, ExpressionPrinter } from './expression.js';

type Bindings = ReadonlyMap<ColumnId, string>;

/** The clauses of a block, in the order in which they take effect. */
const CLAUSES = ['from', 'group', 'window', 'select', 'distinct', 'order', 'compound'] as const;
type Clause = (typeof CLAUSES)[number];

interface Block {
  last: Clause;
  columns: Column[];
  bindings: Bindings;
  from?: string;
  joined?: boolean;
  where: string[];
  groupBy?: string[];
  having?: string[];
  distinct?: boolean;
  tail?: string[];
  compound?(names?: string[]): string;
}

const isPast = ({ last }: Block, limit: Clause) => CLAUSES.indexOf(last) > CLAUSES.indexOf(limit);

/** The most rows that LIMIT can name. Neither engine has OFFSET without it. */
const NO_LIMIT = '9223372036854775807';

export interface QueryOptions {
  /** The names of the result's columns. */
  names?: string[];
  /** MySQL: reads the latest rows and not the transaction's snapshot, and locks them. */
  locking?: boolean;
  /** The SQL for columns that the surrounding statement supplies. */
  outer?: Bindings;
}

class QueryPrinter {
  private readonly unused = distinctNames(['old', 'new', 'excluded']);
  private readonly worktables = new Map<number, string>();

  constructor(
    private readonly dialect: RowDialect,
    private readonly locking = false,
  ) {}

  private alias = (wish: string) =>
    this.dialect.identifier(this.unused(/^\w{1,40}$/.test(wish) ? wish.toLowerCase() : 't'));

  scope(own: Bindings, outer: Bindings): ExpressionPrinter {
    const all = new Map([...outer, ...own]);
    const column = (id: ColumnId) => {
      if (!all.has(id)) throw new Error(`Column ${id} is used where nothing supplies it`);
      return all.get(id)!;
    };
    return new ExpressionPrinter(this.dialect, column, (q) => this.text(this.block(q, all)));
  }

  text(block: Block, names?: string[]): string {
    if (block.compound) return block.compound(names);
    const { columns, bindings, from, where, groupBy = [], having = [] } = block;
    const items = columns.map(({ id }, i) =>
      names ? `${bindings.get(id)} AS ${this.dialect.identifier(names[i]!)}` : bindings.get(id)!,
    );
    const source = from ?? (where.length > 0 && this.dialect.engine === 'mysql' && 'DUAL');
    return lines(
      clause(block.distinct ? 'SELECT DISTINCT' : 'SELECT', items.length ? items : ['1']),
      source && `FROM ${source}`,
      where.length > 0 && `WHERE ${where.join('\n  AND ')}`,
      groupBy.length > 0 && clause('GROUP BY', groupBy),
      having.length > 0 && `HAVING ${having.join(' AND ')}`,
      block.tail ?? [],
      this.locking && from && 'LOCK IN SHARE MODE',
    );
  }

  private source(from: string, wish: string, columns: Column[], names: string[]): Block {
    const alias = this.alias(wish);
    const sql = names.map((name) => `${alias}.${this.dialect.identifier(name)}`);
    const bindings = new Map(columns.map(({ id }, i) => [id, sql[i]!]));
    const named = from === alias ? from : `${from} AS ${alias}`;
    return { last: 'from', columns, bindings, from: named, where: [] };
  }

  private derived(block: Block): Block {
    const distinct = distinctNames();
    const names = block.columns.map(({ name }) =>
      distinct(/^\w{1,40}$/.test(name) ? name.toLowerCase() : 'value'),
    );
    return this.source(parenthesised(this.text(block, names)), 'q', block.columns, names);
  }

  block(node: Relation, outer: Bindings): Block {
    const columns = columnsOf(node);
    const { identifier, engine } = this.dialect;
    switch (node.kind) {
      case 'scan': {
        const names = columns.map(({ name }) => name);
        return this.source(identifier(node.table.name), node.alias, columns, names);
      }
      case 'worktable':
        return this.source(this.worktables.get(node.id)!, 'w', columns, positions(columns));
      case 'values': {
        const print = this.scope(new Map(), outer);
        const rows = node.rows.map((row): Block => {
          const bindings = new Map(row.map((cell, i) => [columns[i]!.id, print.operand(cell)]));
          return { last: columns.length ? 'select' : 'from', columns, bindings, where: [] };
        });
        return rows.length === 1 ? rows[0]! : this.compound(columns, rows, 'UNION ALL');
      }
      case 'join':
        return this.join(node, outer);
      case 'set': {
        const keyword = node.operator.toUpperCase() + (node.all ? ' ALL' : '');
        const sides = [node.left, node.right].map((side) => this.block(side, outer));
        return this.compound(columns, sides, keyword);
      }
      case 'recursive': {
        const name = this.alias(`recursive_${node.name}`);
        this.worktables.set(node.id, name);
        const sides = [node.base, node.step].map((side) => this.text(this.block(side, outer)));
        const body = parenthesised(sides.join(node.all ? '\nUNION ALL\n' : '\nUNION\n'));
        const head = `WITH RECURSIVE ${name} (${positions(columns).join(', ')}) AS ${body}`;
        const rows = this.source(name, 'w', columns, positions(columns));
        const compound = (names?: string[]) => lines(head, this.text(rows, names));
        return this.derived({ ...rows, last: 'compound', compound });
      }
      case 'opaque':
      case 'function':
        throw new Error(`A FROM item of the kind ${node.kind} has no form in ${engine}`);
      case 'view':
        return this.block(node.input, outer);
    }

    const input = this.block(node.input, outer);
    const together = engine === 'mysql' && outerColumns(node.input).size > 0;
    /** The input, if it has no clause after `usual`, or after `utmost` where it cannot be derived. */
    const upTo = (usual: Clause, utmost = usual): [Block, ExpressionPrinter] => {
      const block = isPast(input, together ? utmost : usual) ? this.derived(input) : input;
      return [block, this.scope(block.bindings, outer)];
    };
    switch (node.kind) {
      case 'filter': {
        const [block, print] = upTo('from', 'group');
        const tests = conjuncts(node.predicate).map(print.conjunct);
        return block.last === 'from'
          ? { ...block, where: [...block.where, ...tests] }
          : { ...block, having: [...(block.having ?? []), ...tests] };
      }
      case 'project': {
        const own = idsOf(node.input);
        const exprs = node.outputs.map(({ expr }) => expr);
        const plain = exprs.every((expr) => expr.kind === 'column' && own.has(expr.id));
        const nests = exprs.some((expr) => subqueriesIn(expr).length > 0);
        // Fewer columns would change what DISTINCT compares.
        const limit = input.distinct ? 'select' : 'order';
        const [block, print] = plain ? upTo(limit) : upTo(nests ? 'from' : 'window', limit);
        const values = node.outputs.map((o) => [o.column.id, print.operand(o.expr)] as const);
        const last = plain || isPast(block, 'select') ? block.last : 'select';
        return { ...block, last, columns, bindings: new Map(values) };
      }
      case 'aggregate': {
        const [block, print] = upTo('from', 'select');
        const keys = new Map(node.keys.map((key) => [key.column.id, print.operand(key.expr)]));
        const results = node.aggregates.map((c) => [c.column.id, print.aggregate(c)] as const);
        const groupBy = (node.sets?.[0] ?? [...keys.keys()]).map((id) => asKey(keys.get(id)!));
        if (node.sets) groupBy.push(`${groupBy.pop()} WITH ROLLUP`);
        const groupings = (node.groupings ?? []).map(
          ({ column, of }) => [column.id, `GROUPING(${of.map((id) => keys.get(id))})`] as const,
        );
        const bindings = new Map([...keys, ...results, ...groupings]);
        return { ...block, last: 'group', columns, bindings, groupBy };
      }
      case 'window': {
        const [block, print] = upTo('from', 'group');
        const results = node.calls.map((call) => [call.column.id, print.aggregate(call)] as const);
        const bindings = new Map([...block.bindings, ...results]);
        return { ...block, last: 'window', columns, bindings };
      }
      case 'distinct':
        return { ...upTo('select')[0], last: 'distinct', distinct: true };
      case 'order': {
        const [block, print] = upTo('from', 'distinct');
        const { keys, limit, offset } = node;
        const [count, skipped] = [limit && print.sql(limit), offset && print.sql(offset)];
        const cut = node.withTies
          ? `OFFSET ${skipped ?? 0} ROWS FETCH FIRST ${count} ROWS WITH TIES`
          : `LIMIT ${count ?? NO_LIMIT}${skipped ? ` OFFSET ${skipped}` : ''}`;
        const tail = [
          ...(keys.length ? [clause('ORDER BY', print.sortKeys(keys))] : []),
          ...(limit || offset ? [cut] : []),
        ];
        return { ...block, last: 'order', tail };
      }
    }
  }

  private compound(columns: Column[], sides: Block[], keyword: string): Block {
    const mysql = this.dialect.engine === 'mysql';
    const parts = sides.map((side) =>
      !mysql && isPast(side, 'distinct') ? this.derived(side) : side,
    );
    const compound = (names?: string[]) =>
      parts
        .map((side, i) => {
          const sql = this.text(side, i ? undefined : names);
          return mysql && (this.locking || isPast(side, 'distinct')) ? parenthesised(sql) : sql;
        })
        .join(`\n${keyword}\n`);
    return { last: 'compound', columns, bindings: new Map(), where: [], compound };
  }

  private join(node: Join, outer: Bindings): Block {
    const { type } = node;
    const table = (block: Block, alone = false) =>
      alone || block.last !== 'from' || !block.from || (type === 'full' && block.where.length)
        ? this.derived(block)
        : block;
    const left = table(this.block(node.left, outer));
    const lateral = [...outerColumns(node.right)].some((id) => left.bindings.has(id));
    const right = table(this.block(node.right, new Map([...outer, ...left.bindings])), lateral);
    const bindings = new Map([...left.bindings, ...right.bindings]);
    const padded = type === 'left' ? right : type === 'right' ? left : undefined;
    const tests = conjuncts(node.on).map(this.scope(bindings, outer).conjunct);
    const on = [...tests, ...(padded?.where ?? [])].join(' AND ');
    const target = `${lateral ? 'LATERAL ' : ''}${right.joined ? parenthesised(right.from!) : right.from}`;
    // SQLite takes CROSS JOIN as the order in which to join.
    const cross = this.dialect.engine === 'mysql' && !on ? 'CROSS ' : '';
    const joint =
      type === 'inner'
        ? `${cross}JOIN ${target}${on && ` ON ${on}`}`
        : `${type.toUpperCase()} JOIN ${target} ON ${on || '1'}`;
    const where = [left, right].filter((side) => side !== padded).flatMap((side) => side.where);
    const from = `${left.from}\n${indent(joint)}`;
    return { last: 'from', columns: columnsOf(node), bindings, from, joined: true, where };
  }
}

const positions = (columns: Column[]) => columns.map((_, i) => `c${i + 1}`);

export function rowQuerySql(
  dialect: RowDialect,
  node: Relation,
  options: QueryOptions = {},
): string {
  const printer = new QueryPrinter(dialect, options.locking);
  return printer.text(printer.block(node, options.outer ?? new Map()), options.names);
}

/** An expression over the trigger's row, or over the columns in `outer`. */
export const rowExprSql = (dialect: RowDialect, expr: Expr, options: QueryOptions = {}): string =>
  new QueryPrinter(dialect, options.locking).scope(new Map(), options.outer ?? new Map()).sql(expr);
