/** Random expressions, conditions, aggregates and window calls whose results are determined. */
import type { Random } from '../../server/verify/random.js';
import type { Column, Type } from './schemas.js';

/** Equal values of these types are identical, so they may group, sort and deduplicate. */
export const isKeyable = ({ type }: Column) =>
  ['int', 'money', 'float', 'text', 'bool', 'time', 'ints'].includes(type);

const CONSTANTS: Record<Type, string[]> = {
  int: ['0', '1', '2', '3'],
  money: ['1.00', '2.50'],
  numeric: ['1.5', '2.0'],
  float: ['0.5::float8', '2::float8'],
  rounded: ['1::float8'],
  text: [`'a'::text`, `'b'::text`],
  bool: ['true', 'false'],
  time: [`timestamptz '2020-01-02 00:00+00'`],
  ints: ['ARRAY[1, 2]'],
  jsonb: [`'{"a": 1}'::jsonb`],
  json: [`'{"a": 1}'::json`],
};

export class Expressions {
  readonly random: Random;

  constructor(random: Random) {
    this.random = random;
  }

  /** A column of the type if there is one, else a constant. */
  leaf(type: Type, scope: Column[]): string {
    const fitting = scope.filter((column) => column.type === type);
    return fitting.length > 0 ? this.random.pick(fitting).sql : this.constant(type);
  }

  constant(type: Type): string {
    return this.random.pick(CONSTANTS[type]);
  }

  /** Mostly a column; otherwise something computed from one. */
  value(scope: Column[]): Column {
    const column = this.random.pick(scope);
    return this.random.chance(0.75) ? column : this.computedFrom(column, scope);
  }

  protected computedFrom({ sql, type }: Column, scope: Column[]): Column {
    const other = (of: Type) => this.leaf(of, scope);
    const forms: Partial<Record<Type, [string, Type][]>> = {
      int: [
        [`(${sql} + ${other('int')})`, 'int'],
        [`(${sql} % 2)`, 'int'],
        [`(6 / nullif(${sql}, 0))::int`, 'int'],
        [`greatest(${sql}, ${other('int')})`, 'int'],
        [`twice(${sql})`, 'int'],
        [`(${sql} > ${other('int')})`, 'bool'],
        [`${sql}::text`, 'text'],
      ],
      money: [[`(${sql} * ${other('int')})`, 'numeric']],
      numeric: [[`round(${sql}, 2)`, 'money']],
      text: [
        [`(${sql} || ${other('text')})`, 'text'],
        [`upper(${sql})`, 'text'],
        [`length(${sql})`, 'int'],
      ],
      time: [
        [`date_trunc('day', ${sql})`, 'time'],
        [`to_char(${sql}, 'YYYY-MM-DD')`, 'text'],
        [`(${sql} > now() - interval '30 days')`, 'bool'],
      ],
      ints: [[`cardinality(${sql})`, 'int']],
      jsonb: [[`(${sql} ->> 'a')`, 'text']],
      json: [[`(${sql} ->> 'a')`, 'text']],
    };
    const [text, result] = this.random.pick<[string, Type]>([
      ...(forms[type] ?? []),
      [`coalesce(${sql}, ${this.constant(type)})`, type],
      [`CASE WHEN ${this.condition(scope)} THEN ${sql} ELSE ${other(type)} END`, type],
      [`(${sql} IS NULL)`, 'bool'],
    ]);
    return { sql: text, type: result };
  }

  condition(scope: Column[]): string {
    const { random } = this;
    if (random.chance(0.15)) return `(${this.condition(scope)} OR ${this.condition(scope)})`;
    if (random.chance(0.04)) return `NOT (${this.condition(scope)})`;
    const { sql, type } = random.pick(scope);
    const operator = random.pick(['<', '<=', '>', '>=', '<>', '<>', '=']);
    const compared = [
      `${sql} ${operator} ${this.constant(type)}`,
      `${sql} IS DISTINCT FROM ${this.constant(type)}`,
    ];
    const forms: Partial<Record<Type, string[]>> = {
      int: [...compared, ...compared, `${sql} IN (1, 2)`, `${sql} BETWEEN 1 AND 3`],
      money: compared,
      numeric: compared,
      float: compared,
      text: [...compared, `${sql} LIKE 'a%'`],
      bool: [sql, `${sql} IS NOT TRUE`],
      time: [...compared, `${sql} > now() - interval '30 days'`, `${sql}::date <= current_date`],
      ints: [`1 = ANY (${sql})`],
      jsonb: [`${sql} ? 'a'`],
    };
    return random.pick([
      ...(forms[type] ?? []),
      `${sql} IS ${random.chance(0.7) ? 'NOT ' : ''}NULL`,
    ]);
  }

  /** Relates two sides, mostly as a foreign key would. Without `loose`, by an equality. */
  link(left: Column[], right: Column[], loose = true): string {
    const { random } = this;
    const named = (side: Column[], name: string) =>
      side.filter(({ sql }) => sql.endsWith(`.${name}`));
    const [here, there] = random.pick([
      [named(left, 'id'), named(right, 'ref')],
      [named(left, 'ref'), named(right, 'id')],
      [left, right],
    ]) as [Column[], Column[]];
    const shared = (['text', 'money', 'numeric', 'float'] as const).filter((type) =>
      [left, right].every((side) => side.some((column) => column.type === type)),
    );
    const type = shared.length > 0 && random.chance(0.15) ? random.pick(shared) : 'int';
    const [a, b] = [
      this.leaf(type, here.some((column) => column.type === type) ? here : left),
      this.leaf(type, there.some((column) => column.type === type) ? there : right),
    ];
    if (!loose || random.chance(0.84)) return `${a} = ${b}`;
    return random.pick([
      `${a} < ${b}`,
      `${a} >= ${b}`,
      `${a} IS NOT DISTINCT FROM ${b}`,
      `(${a} = ${b} OR ${this.leaf('int', left)} = ${this.leaf('int', right)})`,
      type === 'int' ? `${a} + 1 = ${b}` : `${a} <> ${b}`,
    ]);
  }

  aggregate(scope: Column[]): Column {
    const { random } = this;
    const argument = this.value(scope);
    const { sql, type } = argument;
    const exact = ['int', 'money', 'numeric'].includes(type);
    const forms: [call: string, type: Type][] = [
      ['count(*)', 'int'],
      [`count(${sql})`, 'int'],
    ];
    if (exact) {
      forms.push([`sum(${sql})`, type], [`sum(${sql})`, type], [`avg(${sql})`, 'numeric']);
      const spread = random.pick(['variance', 'var_pop', 'stddev', 'stddev_pop']);
      forms.push(
        random.pick([
          [`${spread}(${sql})`, 'numeric'],
          [`total(${sql})`, type],
        ]),
      );
    }
    if (type === 'float') {
      forms.push(
        [`sum(${sql})`, 'rounded'],
        [`${random.pick(['avg', 'var_pop'])}(${sql})`, 'rounded'],
      );
    }
    if (type === 'bool') forms.push([`bool_and(${sql})`, type], [`bool_or(${sql})`, type]);
    else if (isKeyable(argument)) {
      forms.push([`min(${sql})`, type], [`max(${sql})`, type], [`count(DISTINCT ${sql})`, 'int']);
      const rare: [string, Type][] = [
        [`percentile_disc(0.5) WITHIN GROUP (ORDER BY ${sql})`, type],
        [`jsonb_agg(${sql} ORDER BY ${sql})`, 'jsonb'],
        [`json_agg(${sql} ORDER BY ${sql} DESC)`, 'json'],
      ];
      if (type === 'int') {
        rare.push(
          [`sum(DISTINCT ${sql})`, type],
          [`array_agg(${sql}::int ORDER BY ${sql})`, 'ints'],
        );
      }
      if (type === 'text') forms.push([`string_agg(${sql}, ',' ORDER BY ${sql})`, type]);
      forms.push(random.pick(rare));
    }
    const [call, result] = random.pick(forms);
    const filter = random.chance(0.15) ? ` FILTER (WHERE ${this.condition(scope)})` : '';
    return { sql: call + filter, type: result };
  }

  /** Sorts by every one of `columns`, so that only identical rows tie. */
  totalOrder(columns: Column[]): string {
    const direction = () => this.random.pick(['', '', ' DESC', ' NULLS FIRST']);
    return this.random
      .shuffled(columns)
      .map(({ sql }) => sql + direction())
      .join(', ');
  }

  /** `shown` must be all that the query returns of its rows. */
  window(shown: Column[]): Column {
    const { random } = this;
    const partition = random.chance(0.85) ? `PARTITION BY ${shown[0]!.sql} ` : '';
    const total = `${partition}ORDER BY ${this.totalOrder(shown)}`;
    const peers = `${partition}ORDER BY ${random.pick(shown).sql}`;
    const [number, any] = [this.leaf('int', shown), random.pick(shown)];
    const [sql, type] = random.pick<[string, Type]>([
      [`row_number() OVER (${total})`, 'int'],
      [`${random.pick(['rank', 'dense_rank'])}() OVER (${peers})`, 'int'],
      [`sum(${number}) OVER (${peers})`, 'int'],
      [`sum(${number}) OVER (${total} ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)`, 'int'],
      [`count(*) OVER (${partition})`, 'int'],
      [`${random.pick(['lag', 'lead', 'first_value'])}(${any.sql}) OVER (${total})`, any.type],
    ]);
    return { sql, type };
  }
}
