/** Has PostgreSQL cast values and evaluate conditions: many in one round trip, each only once. */
import {
  type Expr,
  identifier,
  querySql,
  type Relation,
  rewriteExpr,
  stringLiteral,
} from '../../../analyzers/index.js';
import type { Session, Value } from '../../database/session.js';
import type { Ask, Question } from '../data/model.js';
import { typed } from './statements.js';

export const ANSWER_FUNCTION = `
CREATE FUNCTION pg_temp.answers(queries text[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  query text;
  answer text;
  answers text[] := '{}';
BEGIN
  FOREACH query IN ARRAY queries LOOP
    BEGIN
      EXECUTE query INTO answer;
    EXCEPTION WHEN OTHERS THEN
      answer := NULL;
    END;
    answers := answers || answer;
  END LOOP;
  RETURN to_json(answers);
END $$`;

/** A value as its type prints it. IS NULL would also hold for a row of NULLs. */
export const imageOf = (value: string): string =>
  `CASE WHEN num_nulls(${value}) = 0 THEN format('%s', ${value}) END`;

/** The query that has one column for each of `exprs`. */
export const selecting = (exprs: Expr[], input: Relation): string =>
  querySql({
    kind: 'project',
    input,
    outputs: exprs.map((expr, index) => ({
      column: { id: 2 ** 30 + index, name: `value${index}`, type: expr.type },
      expr,
    })),
  });

const PLACEHOLDER = /'viewsmith input (\d+)'/g;
const templates = new WeakMap<Expr, string>();

function templateOf(expr: Expr): string {
  if (!templates.has(expr)) {
    const open = rewriteExpr(expr, (part) =>
      part.kind === 'column'
        ? { ...part, kind: 'literal', literal: 'string', value: `viewsmith input ${part.id}` }
        : part,
    );
    templates.set(expr, selecting([open], { kind: 'values', rows: [[]], columns: [] }));
  }
  return templates.get(expr)!;
}

function queryOf(question: Question): string {
  const image = (query: string) => `SELECT ${imageOf('v')} FROM (${query}) q (v)`;
  switch (question.kind) {
    case 'cast':
      return `SELECT format('%s', ${typed(question.text, question.column)})`;
    case 'check': {
      const { check, values } = question;
      const row = check.columns.map(
        (column, at) => `${typed(values[at] ?? null, column)} AS ${identifier(column.name)}`,
      );
      return image(`SELECT (${check.sql}) IS NOT FALSE FROM (SELECT ${row.join(', ')}) candidate`);
    }
    case 'expression':
      return image(
        templateOf(question.expr).replace(PLACEHOLDER, (text, id) => {
          const input = question.inputs.find((each) => each.id === Number(id));
          return input ? typed(input.value, input.column) : text;
        }),
      );
  }
}

const MOST_REMEMBERED = 100_000;

export function askerOn(session: Session): Ask {
  const known = new Map<string, Value>();
  return async (questions) => {
    if (known.size > MOST_REMEMBERED) known.clear();
    const queries = questions.map(queryOf);
    const open = [...new Set(queries)].filter((query) => !known.has(query));
    if (open.length > 0) {
      const call = `SELECT pg_temp.answers(ARRAY[${open.map(stringLiteral).join(', ')}])`;
      const answers = JSON.parse((await session.run(call))!) as Value[];
      open.forEach((query, index) => known.set(query, answers[index] ?? null));
    }
    return queries.map((query) => known.get(query) ?? null);
  };
}
