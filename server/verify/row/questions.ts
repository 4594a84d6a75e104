/** Has MySQL or SQLite convert values and evaluate conditions: many at a time, each only once. */
import { type RowDialect, rowExprSql } from '../../../analyzers/index.js';
import type { RowSession } from '../../database/row-session.js';
import { refusalOf, type Value } from '../../database/session.js';
import type { Ask, Question } from '../data/model.js';
import { literalOf } from './statements.js';

const BATCH = 200;
const MOST_REMEMBERED = 100_000;

export const asText = ({ engine }: RowDialect, sql: string): string =>
  engine === 'mysql' ? sql : `CAST(${sql} AS TEXT)`;

const truthOf = (sql: string, unknown: string) =>
  `CASE WHEN (${sql}) THEN 't' WHEN NOT (${sql}) THEN 'f' ELSE ${unknown} END`;

function valueOf(dialect: RowDialect, question: Exclude<Question, { kind: 'cast' }>): string {
  if (question.kind === 'check') {
    const { check, values } = question;
    const row = check.columns.map(
      (c, at) => `${literalOf(dialect, values[at] ?? null, c)} AS ${dialect.identifier(c.name)}`,
    );
    return `(SELECT ${truthOf(check.sql, "'t'")} FROM (SELECT ${row.join(', ')}) AS candidate)`;
  }
  const { expr, inputs } = question;
  const given = inputs.map((i) => [i.id, `(${literalOf(dialect, i.value, i.column)})`] as const);
  try {
    const sql = rowExprSql(dialect, expr, { outer: new Map(given) });
    return expr.type.name === 'bool' ? truthOf(sql, 'NULL') : asText(dialect, sql);
  } catch {
    // It needs a column that no candidate row supplies.
    return 'NULL';
  }
}

export function askerOn(session: RowSession, dialect: RowDialect): Ask {
  const known = new Map<string, Value>();

  /** A value that raises an error stays unknown. */
  async function evaluate(values: string[]): Promise<void> {
    const work = async () => {
      const items = values.map((sql, at) => `${sql} AS v${at}`);
      const [rows] = await session.run([`SELECT ${items.join(', ')}`]);
      values.forEach((sql, at) => known.set(sql, rows![0]![at] ?? null));
    };
    if (!(await refusalOf(work()))) return;
    if (values.length === 1) known.set(values[0]!, null);
    else for (const value of values) await evaluate([value]);
  }

  /** Only storing a value shows what a column makes of it. */
  async function convert(type: string, texts: string[]): Promise<void> {
    const mysql = dialect.engine === 'mysql';
    const rows = texts.map((text, at) => `(${at}, ${dialect.string(text)})`);
    for (const text of texts) known.set(`${type}\0${text}`, null);
    const work = async () => {
      const [found = []] = await session.run([
        `DROP ${mysql ? 'TEMPORARY TABLE IF EXISTS ' : 'TABLE IF EXISTS temp.'}viewsmith_values`,
        `CREATE TEMPORARY TABLE viewsmith_values (n INT, v ${type})`,
        `INSERT ${mysql ? 'IGNORE ' : ''}INTO viewsmith_values VALUES ${rows.join(', ')}`,
        `SELECT n, ${asText(dialect, 'v')} AS v FROM viewsmith_values`,
      ]);
      for (const [at, value = null] of found) {
        if (!value?.startsWith('0000-')) known.set(`${type}\0${texts[Number(at)]}`, value);
      }
    };
    await refusalOf(work());
  }

  return async (questions) => {
    if (known.size > MOST_REMEMBERED) known.clear();
    const keys = questions.map((q) =>
      q.kind === 'cast' ? `${q.column.type}\0${q.text}` : valueOf(dialect, q),
    );
    const texts = new Map<string, string[]>();
    const values = new Set<string>();
    questions.forEach((question, at) => {
      if (known.has(keys[at]!)) return;
      if (question.kind !== 'cast') return void values.add(keys[at]!);
      const { type } = question.column;
      texts.set(type, [...(texts.get(type) ?? []), question.text]);
    });
    for (const [type, some] of texts) await convert(type, some);
    for (const open = [...values]; open.length > 0;) await evaluate(open.splice(0, BATCH));
    return keys.map((key) => known.get(key) ?? null);
  };
}
