/** Random views: every construct of SELECT, nested and composed, with one right answer. */
import type { Random } from '../../server/verify/random.js';
import { Expressions, isKeyable } from './expressions.js';
import type { Column, Source, Type } from './schemas.js';

/** Its columns are named c0, c1, … */
interface Query {
  sql: string;
  types: Type[];
}

interface From {
  sql: string;
  scope: Column[];
}

const listOf = (columns: Column[]) => columns.map(({ sql }) => sql).join(', ');
const scopeOf = (alias: string, types: Type[]) =>
  types.map((type, at): Column => ({ sql: `${alias}.c${at}`, type }));

const selecting = (columns: Column[], rest: string, distinct = ''): Query => ({
  sql: `SELECT ${distinct}${columns.map(({ sql }, at) => `${sql} AS c${at}`).join(', ')} ${rest}`,
  types: columns.map(({ type }) => type),
});

export class Writer extends Expressions {
  /** Leaves out the FROM items and clauses that only PostgreSQL has. */
  protected readonly portable: boolean = false;
  protected readonly quantifies: boolean = true;
  scans = 0;
  private aliases = 0;
  private sources: Source[];
  private readonly mostScans: number;

  constructor(random: Random, sources: Source[]) {
    super(random);
    this.sources = sources;
    this.mostScans = random.between(2, 5);
  }

  /** `outer` are the columns that it is to be correlated with. */
  query(depth: number, outer: Column[] = []): Query {
    const roomy = depth > 0 && this.hasRoom();
    return this.random.weighted<() => Query>([
      [6, () => this.plain(depth, outer)],
      [6, () => this.grouped(depth, outer)],
      [1.2, () => this.distinct(depth, outer)],
      [1.2, () => this.windowed(depth, outer)],
      [1.8, () => this.ranked(depth, outer)],
      [roomy ? 2.5 : 0, () => this.setOperation(depth, outer)],
      [roomy ? 0.8 : 0, () => this.withCommonTable(depth, outer)],
      [roomy && outer.length === 0 ? 0.6 : 0, () => this.recursive()],
    ])();
  }

  created(name: string, query: string): string {
    return `CREATE ${this.random.chance(0.1) ? 'MATERIALIZED ' : ''}VIEW ${name} AS ${query};`;
  }

  private hasRoom = () => this.scans < this.mostScans;
  private alias = () => `a${this.aliases++}`;
  private several = <T>(low: number, high: number, make: () => T) =>
    Array.from({ length: this.random.between(low, high) }, make);

  /** At least one, and the first is an integer, so that there is always something to join on. */
  private keys(scope: Column[], most: number): Column[] {
    const others = this.several(0, most - 1, () => this.value(scope)).filter(isKeyable);
    const all: Column[] = [{ sql: this.leaf('int', scope), type: 'int' }, ...others];
    return all.filter(({ sql }, at) => all.findIndex((other) => other.sql === sql) === at);
  }

  private table(): From {
    const small = this.sources.filter(
      ({ scans }) => scans <= 1 || scans <= this.mostScans - this.scans,
    );
    const source = this.random.pick(small);
    const alias = this.alias();
    this.scans += source.scans;
    const scope = source.columns.map(({ sql, type }) => ({ sql: `${alias}.${sql}`, type }));
    return { sql: `${source.name} ${alias}`, scope };
  }

  private derived({ sql, types }: Query): From {
    const alias = this.alias();
    return { sql: `(${sql}) ${alias}`, scope: scopeOf(alias, types) };
  }

  private item(depth: number): From {
    return depth > 0 && this.random.chance(0.3)
      ? this.derived(this.query(depth - 1))
      : this.table();
  }

  private joined(left: From, depth: number): From {
    const { random } = this;
    const both = (sql: string, right: From) => ({ sql, scope: [...left.scope, ...right.scope] });
    if (random.chance(0.18) && !this.portable) {
      const right =
        depth > 0 && random.chance(0.6)
          ? this.derived(this.query(depth - 1, left.scope))
          : this.rowsFromFunction(left.scope);
      return both(
        `${left.sql} ${random.pick(['', 'LEFT '])}JOIN LATERAL ${right.sql} ON true`,
        right,
      );
    }
    let right = this.item(depth);
    if (this.hasRoom() && random.chance(0.2)) {
      const nested = this.joined(right, depth - 1);
      right = { ...nested, sql: `(${nested.sql})` };
    }
    const type = random.weighted([
      [5, 'JOIN'],
      [3, 'LEFT JOIN'],
      [1, 'RIGHT JOIN'],
      [this.portable ? 0 : 1, 'FULL JOIN'],
    ]);
    const on = [this.link(left.scope, right.scope, type !== 'FULL JOIN')];
    if (random.chance(0.1)) on.push(this.link(left.scope, right.scope));
    if (random.chance(0.15)) on.push(this.condition(random.pick([left, right]).scope));
    return both(`${left.sql} ${type} ${right.sql} ON ${on.join(' AND ')}`, right);
  }

  private rowsFromFunction(scope: Column[]): From {
    const alias = this.alias();
    const number = this.leaf('int', scope);
    const rows = this.random.pick([
      `unnest(${this.leaf('ints', scope)})`,
      `generate_series(1, least(${number}, 2))`,
      `(VALUES (${number}), (1))`,
    ]);
    const numbered = rows.startsWith('unnest') && this.random.chance(0.4);
    return numbered
      ? { sql: `${rows} WITH ORDINALITY ${alias} (c0, c1)`, scope: scopeOf(alias, ['int', 'int']) }
      : { sql: `${rows} ${alias} (c0)`, scope: scopeOf(alias, ['int']) };
  }

  /** FROM and WHERE. */
  private body(depth: number, outer: Column[], also?: (scope: Column[]) => string): From {
    const { random } = this;
    let from = this.item(depth);
    while (this.hasRoom() && random.chance(0.45)) from = this.joined(from, depth);
    const { scope } = from;
    const where = outer.length > 0 ? [this.link(outer, scope)] : [];
    if (also) where.push(also(scope));
    if (random.chance(0.35)) where.push(this.condition(scope));
    if (depth > 0 && this.hasRoom() && random.chance(0.3)) {
      const test = this.subqueryTest(depth - 1, scope);
      where.push(random.chance(0.15) ? `(${test} OR ${this.condition(scope)})` : test);
    }
    return { sql: `FROM ${from.sql}${where.length ? ` WHERE ${where.join(' AND ')}` : ''}`, scope };
  }

  private subqueryTest(depth: number, scope: Column[]): string {
    const { random } = this;
    const not = random.chance(0.45) ? 'NOT ' : '';
    const number = this.leaf('int', scope);
    const numbers = () => {
      const { sql, scope: inner } = this.body(depth, random.chance(0.3) ? scope : []);
      return `(SELECT ${this.leaf('int', inner)} ${sql})`;
    };
    return random.weighted<() => string>([
      [3, () => `${not}EXISTS (SELECT 1 ${this.body(depth, scope).sql})`],
      [1, () => `${not}EXISTS (${this.query(depth, scope).sql})`],
      [3, () => `${number} ${not}IN ${numbers()}`],
      [
        this.quantifies ? 1 : 0,
        () => `${number} ${random.pick(['> ANY', '>= ALL', '<> ALL', '< ANY'])} ${numbers()}`,
      ],
      [
        2,
        () => `${number} ${random.pick(['=', '<=', '>'])} ${this.scalar(depth, scope, true).sql}`,
      ],
    ])();
  }

  private scalar(depth: number, outer: Column[], integer = false): Column {
    const { random } = this;
    const { sql, scope } = this.body(depth, random.chance(0.8) ? outer : []);
    const number = this.leaf('int', scope);
    const any = this.aggregate(scope);
    const [text, type] = random.pick<[string, Type]>([
      [`(SELECT ${random.pick(['count', 'max', 'min', 'sum'])}(${number}) ${sql})`, 'int'],
      [`(SELECT ${number} ${sql} ORDER BY 1 DESC LIMIT 1)`, 'int'],
      ...(integer ? [] : this.otherScalars(any, number, sql)),
    ]);
    return { sql: text, type };
  }

  protected otherScalars(aggregate: Column, number: string, body: string): [string, Type][] {
    return [
      [`(SELECT ${aggregate.sql} ${body})`, aggregate.type],
      [`ARRAY(SELECT ${number}::int ${body} ORDER BY 1)`, 'ints'],
      [`EXISTS (SELECT 1 ${body})`, 'bool'],
    ];
  }

  private plain(depth: number, outer: Column[]): Query {
    const { random } = this;
    // A division that only the filter keeps from failing.
    let divisor: string | undefined;
    const guard = (scope: Column[]) => `${(divisor = this.leaf('int', scope))} <> 0`;
    const { sql, scope } = this.body(depth, outer, random.chance(0.04) ? guard : undefined);
    const columns = [...this.keys(scope, 1), ...this.several(1, 3, () => this.value(scope))];
    if (divisor && !this.portable) columns.push({ sql: `(6 / ${divisor})::int`, type: 'int' });
    if (depth > 0 && this.hasRoom() && random.chance(0.25))
      columns.push(this.scalar(depth - 1, scope));
    if (random.chance(0.04) && !this.portable)
      columns.push({ sql: `unnest(${this.leaf('ints', scope)})`, type: 'int' });
    return selecting(columns, sql);
  }

  private distinct(depth: number, outer: Column[]): Query {
    const { sql, scope } = this.body(depth, outer);
    return selecting(this.keys(scope, 3), sql, 'DISTINCT ');
  }

  private grouped(depth: number, outer: Column[]): Query {
    const { random } = this;
    const { sql, scope } = this.body(depth, outer);
    const keys = random.chance(0.18) ? [] : this.keys(scope, 2);
    const results = this.several(1, 3, () => this.aggregate(scope));
    const sum = `sum(${this.leaf('int', scope)})`;
    if (keys.length === 0 || random.chance(0.15)) {
      results.unshift({
        sql: random.pick(['count(*)', `coalesce(${sum}, 0) + count(*)`]),
        type: 'int',
      });
    }
    let grouping = listOf(keys);
    if (keys.length > 0 && random.chance(0.15) && !this.portable) {
      const sets = keys.map((key) => `(${key.sql})`).join(', ');
      results.push({ sql: `grouping(${grouping})`, type: 'int' });
      grouping = random.pick([
        `ROLLUP (${grouping})`,
        `CUBE (${grouping})`,
        `GROUPING SETS (${sets}, ())`,
      ]);
    }
    const having = random.pick([
      'count(*) > 1',
      `${sum} >= 2`,
      `max(${this.leaf('int', scope)}) < 3`,
    ]);
    return selecting(
      [...keys, ...results],
      `${sql}${grouping && ` GROUP BY ${grouping}`}${random.chance(0.2) ? ` HAVING ${having}` : ''}`,
    );
  }

  private windowed(depth: number, outer: Column[]): Query {
    const { sql, scope } = this.body(depth, outer);
    const shown = this.keys(scope, 4);
    // Two calls could number identical rows differently, and so pair their results either way.
    return selecting([...shown, this.window(shown)], sql);
  }

  /** The first rows of each group, or of all. */
  private ranked(depth: number, outer: Column[]): Query {
    const { random } = this;
    const { sql, scope } = this.body(depth, outer);
    const shown = this.keys(scope, 4);
    const [group, order] = [shown[0]!.sql, this.totalOrder(shown)];
    const count = random.between(1, 3);
    const portable = outer.length > 0 ? ['limit'] : ['top', 'top', 'limit'];
    const form = random.pick(this.portable ? portable : ['on', 'top', 'limit', 'limit']);
    if (form === 'on')
      return selecting(shown, `${sql} ORDER BY ${group}, ${order}`, `DISTINCT ON (${group}) `);
    if (form === 'top') {
      const call = `${random.pick(['row_number', 'rank'])}() OVER (PARTITION BY ${group} ORDER BY ${order})`;
      const inner = this.derived(selecting([...shown, { sql: call, type: 'int' }], sql));
      return selecting(
        inner.scope,
        `FROM ${inner.sql} WHERE ${inner.scope.at(-1)!.sql} <= ${count}`,
      );
    }
    const cut = random.pick([
      `${order} LIMIT ${count}`,
      `${order} LIMIT ${count} OFFSET 1`,
      this.portable ? `${order} LIMIT 1` : `${group} FETCH FIRST ${count} ROWS WITH TIES`,
      order,
    ]);
    return selecting(shown, `${sql} ORDER BY ${cut}`);
  }

  private setOperation(depth: number, outer: Column[]): Query {
    const { random } = this;
    const name = random.pick(['UNION', 'UNION', 'INTERSECT', 'EXCEPT']);
    const operator = this.portable && name !== 'UNION' ? name : name + random.pick(['', ' ALL']);
    const left = this.body(depth - 1, outer);
    const columns = this.keys(left.scope, operator.startsWith('UNION') ? 3 : 2);
    if (operator === 'UNION ALL') columns.push(this.value(left.scope));
    let { sql } = selecting(columns, left.sql);
    for (let more = true; more; more = this.hasRoom() && random.chance(0.2)) {
      const right = this.body(depth - 1, outer);
      const others = columns.map(({ type }) => ({ sql: this.leaf(type, right.scope), type }));
      const side = selecting(others, right.sql).sql;
      sql = this.portable ? `${sql} ${operator} ${side}` : `(${sql}) ${operator} (${side})`;
    }
    return { sql, types: columns.map(({ type }) => type) };
  }

  private withCommonTable(depth: number, outer: Column[]): Query {
    const [name, before, { sources }] = [this.alias(), this.scans, this];
    const common = this.query(depth - 1);
    const columns = common.types.map((type, at) => ({ sql: `c${at}`, type }));
    const source = { name, columns, scans: Math.min(this.scans - before, 1) };
    this.sources = [...sources, ...sources.map(() => source)];
    const main = this.random.chance(0.5)
      ? this.plain(depth - 1, outer)
      : this.grouped(depth - 1, outer);
    this.sources = sources;
    return { ...main, sql: `WITH ${name} AS (${common.sql}) ${main.sql}` };
  }

  /** Paths along a table's rows. UNION, or a bound on their length, ends the recursion. */
  private recursive(): Query {
    const { random } = this;
    const [name, start, edge] = [this.alias(), this.table(), this.table()];
    const number = ({ scope }: From) => `${this.leaf('int', scope)}::int`;
    const bounded = random.chance(0.4);
    const where = random.chance(0.4) ? ` WHERE ${this.condition(start.scope)}` : '';
    const base = `SELECT ${number(start)}, ${number(start)}, 1 FROM ${start.sql}${where}`;
    const step =
      `SELECT ${name}.c0, ${number(edge)}, ${name}.c2${bounded ? ' + 1' : ''} FROM ${name} ` +
      `JOIN ${edge.sql} ON ${this.leaf('int', edge.scope)} = ${name}.c1`;
    const union = bounded ? `UNION ALL ${step} WHERE ${name}.c2 < 3` : `UNION ${step}`;
    const main = random.pick([
      `SELECT c0, c1, c2 FROM ${name}`,
      `SELECT c0, count(*) AS c1, max(c1) AS c2 FROM ${name} GROUP BY c0`,
    ]);
    return {
      sql: `WITH RECURSIVE ${name} (c0, c1, c2) AS (${base} ${union}) ${main}`,
      types: ['int', 'int', 'int'],
    };
  }
}

/** The statements that create views v0, v1, … Later ones may read earlier ones. */
export function randomViews(
  tables: Source[],
  count: number,
  random: Random,
  Kind = Writer,
): string[] {
  const views: Source[] = [];
  return Array.from({ length: count }, (_, index) => {
    const writer = new Kind(random, [...tables, ...tables, ...random.sample(views, 2)]);
    const { sql, types } = writer.query(random.between(1, 2));
    const name = `v${index}`;
    const columns = types.map((type, at) => ({ sql: `c${at}`, type }));
    views.push({ name, columns, scans: writer.scans });
    return writer.created(name, sql);
  });
}
