/** The random views of views.ts, with the expressions and aggregates of MySQL or SQLite. */
import { isKeyable } from './expressions.js';
import type { RowEngine } from './row-schemas.js';
import type { Column, Type } from './schemas.js';
import { Writer } from './views.js';

export function rowWriter(engine: RowEngine): typeof Writer {
  const mysql = engine === 'mysql';
  const constants: Partial<Record<Type, string[]>> = {
    money: mysql ? ['1.00', '2.50'] : ['1', '2.5'],
    float: ['0.5e0', '2e0'],
    rounded: ['1e0'],
    text: [`'a'`, `'b'`],
    time: [`${mysql ? 'TIMESTAMP ' : ''}'2020-01-02 00:00:00'`],
  };
  const recently = mysql ? 'now() - INTERVAL 30 DAY' : `datetime('now', '-30 days')`;

  return class extends Writer {
    protected readonly portable = true;
    protected readonly quantifies = mysql;

    created(name: string, query: string): string {
      const own = query
        .replaceAll('::int', '')
        .replaceAll(`now() - interval '30 days'`, recently)
        .replaceAll('::date <= current_date', ' <= current_timestamp')
        .replaceAll('IS NOT DISTINCT FROM', mysql ? '<=>' : 'IS')
        .replaceAll('IS DISTINCT FROM', mysql ? '<=>' : 'IS NOT');
      return `CREATE VIEW ${name} AS ${mysql ? own.replaceAll(' NULLS FIRST', '') : own};`;
    }

    constant(type: Type): string {
      return constants[type] ? this.random.pick(constants[type]) : super.constant(type);
    }

    protected computedFrom({ sql, type }: Column, scope: Column[]): Column {
      const other = (of: Type) => this.leaf(of, scope);
      const forms: Partial<Record<Type, [string, Type][]>> = {
        int: [
          [`(${sql} % 2)`, 'int'],
          [`(6 ${mysql ? 'DIV' : '/'} ${mysql ? `CAST(${sql} AS SIGNED)` : sql})`, 'int'],
          [`abs(${sql})`, 'int'],
          [`(${sql} > ${other('int')})`, 'bool'],
        ],
        money: [[`(${sql} * ${other('int')})`, 'numeric']],
        text: [
          [mysql ? `concat(${sql}, ${other('text')})` : `(${sql} || ${other('text')})`, 'text'],
          [`length(${sql})`, 'int'],
        ],
        time: [
          [mysql ? `year(${sql})` : `CAST(strftime('%Y', ${sql}) AS integer)`, 'int'],
          [mysql ? `date_format(${sql}, '%d')` : `date(${sql})`, 'text'],
          [`(${sql} > ${recently})`, 'bool'],
        ],
      };
      const [text, result] = this.random.pick<[string, Type]>([
        ...(forms[type] ?? []),
        [`coalesce(${sql}, ${this.constant(type)})`, type],
        [`CASE WHEN ${this.condition(scope)} THEN ${sql} ELSE ${other(type)} END`, type],
        [`(${sql} IS NULL)`, 'bool'],
      ]);
      return { sql: text, type: result };
    }

    aggregate(scope: Column[]): Column {
      const argument = this.value(scope);
      const { sql, type } = argument;
      const forms: [call: string, type: Type][] = [
        ['count(*)', 'int'],
        [`count(${sql})`, 'int'],
      ];
      if (['int', 'money', 'numeric', 'float'].includes(type)) {
        const exact = type === 'int' || (mysql && type !== 'float');
        const sum: [string, Type] = [`sum(${sql})`, exact ? type : 'rounded'];
        forms.push(sum, sum, sum, [`avg(${sql})`, 'rounded']);
        forms.push([`${mysql ? 'var_pop' : 'total'}(${sql})`, 'rounded']);
      }
      if (isKeyable(argument)) {
        forms.push([`min(${sql})`, type], [`max(${sql})`, type], [`count(DISTINCT ${sql})`, 'int']);
      }
      if (type === 'text') forms.push([`group_concat(${sql} ORDER BY ${sql})`, type]);
      const [call, result] = this.random.pick(forms);
      const filtered = !mysql && this.random.chance(0.1);
      return {
        sql: filtered ? `${call} FILTER (WHERE ${this.condition(scope)})` : call,
        type: result,
      };
    }

    protected otherScalars(aggregate: Column, number: string, body: string): [string, Type][] {
      return super.otherScalars(aggregate, number, body).filter(([, type]) => type !== 'ints');
    }
  };
}
