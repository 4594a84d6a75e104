/** Prints a routine as PL/pgSQL statements: its locks, round by round, and then its write. */
import type { Column, Expr, Relation } from '../../algebra/model.js';
import { scansOf } from '../../algebra/walk.js';
import type { QualifiedName } from '../../catalog/model.js';
import {
  BATCH,
  GUARD_RANGE,
  type Lock,
  type ReplaceWrite,
  type Routine,
  type RowsWrite,
  type Stage,
  type Step,
  type TotalsWrite,
} from '../../plan/model.js';
import { clause, indent, lines, paragraphs, parenthesised } from '../layout.js';
import { boundExprSql, querySql } from './query.js';
import { comment, identifier, qualified } from './quote.js';

/** The variables that routines use. */
export const ROUTINE_VARIABLES = ['vs_emptied tid[];', 'vs_doubtful tid[];'];

const OUTER = new Map([[BATCH.id, '$1']]);

const sql = (relation: Relation, names?: string[]) => querySql(relation, { names, outer: OUTER });

const nameList = (names: string[]) => clause('', names.map(identifier)).replace(/^ /, '');

/** The WITH clause: the steps that the relations need, then `more`. */
function withSql(steps: Step[], relations: Relation[], more: string[] = []): string | undefined {
  const needed = new Set<Step>();
  const visit = (relation: Relation) => {
    for (const { table } of scansOf(relation)) {
      const step = table.schema ? undefined : steps.find(({ name }) => name === table.name);
      if (step && !needed.has(step)) visit(step.relation);
      if (step) needed.add(step);
    }
  };
  relations.forEach(visit);
  const parts = [...needed].map(({ name, note, relation, columns, materialized }) => {
    const body = parenthesised(lines(comment(note), sql(relation, columns)));
    return `${identifier(name)} AS ${materialized ? 'MATERIALIZED ' : ''}${body}`;
  });
  return parts.length + more.length ? `WITH ${[...parts, ...more].join(', ')}` : undefined;
}

function lockRowsSql({ guard, slots, mode, rows, bucket }: Lock): string {
  const column: Column = { id: BATCH.id - 1, name: 'bucket', type: bucket.type };
  const keys = sql({ kind: 'project', input: rows, outputs: [{ column, expr: bucket }] }, [
    'bucket',
  ]);
  const all = slots > 1 && mode === 'exclusive';
  // Transactions that run at the same time have neighbouring ids, and so different slots.
  const slot = all ? 'slot' : `txid_current() % ${slots}`;
  const id = slots > 1 ? `k.bucket * ${slots} + ${slot}` : 'k.bucket';
  const each = all ? `, generate_series(0, ${slots - 1}) AS slot` : '';
  return `SELECT ${guard * GUARD_RANGE} + ${id} AS id FROM ${parenthesised(keys)} AS k${each}`;
}

function lockSql(guards: QualifiedName, steps: Step[], locks: Lock[]): string {
  const notes = [...new Set(locks.map(({ note }) => note))];
  return lines(
    comment(`Lock ${notes.join('; and ')}.`),
    withSql(
      steps,
      locks.map(({ rows }) => rows),
    ),
    `INSERT INTO ${qualified(guards)} AS guard (id, holder, since)`,
    'SELECT wanted.id, txid_current(), now()',
    `FROM ${parenthesised(locks.map(lockRowsSql).join('\nUNION ALL\n'))} AS wanted`,
    'GROUP BY 1 ORDER BY 1',
    'ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, since = excluded.since',
    'WHERE guard.holder <> excluded.holder OR guard.since <> excluded.since;',
  );
}

const bound = (alias: string, columns: Column[]) =>
  columns.map(({ id, name }) => [id, `${alias}.${identifier(name)}`] as const);

function totalsSql(stage: Stage, steps: Step[], write: TotalsWrite): string {
  const { emptied, repair } = write;
  const store = qualified(stage.store);
  const outer = new Map([
    ...bound('stored', [...write.stored, ...(repair?.aliases ?? [])]),
    ...bound('excluded', write.incoming),
  ]);
  const expr = (value: Expr) => boundExprSql(value, { outer, reserved: ['stored', 'excluded'] });
  const assignments = (outputs: TotalsWrite['merges']) =>
    clause(
      'SET',
      outputs.map((o) => `${identifier(o.column.name)} = ${expr(o.expr)}`),
    );
  const names = write.stored.map(({ name }) => name);
  const upsert = lines(
    `INSERT INTO ${store} AS stored`,
    sql(write.change),
    `ORDER BY ${stage.identity.map((name) => names.indexOf(name) + 1).join(', ')}`,
    `ON CONFLICT (${nameList(stage.identity)}) DO UPDATE`,
    assignments(write.merges),
  );
  const note = comment('Add the change to each stored row, in key order.');
  if (!emptied && !repair) return lines(note, withSql(steps, [write.change]), `${upsert};`);

  const flags = [emptied ? expr(emptied) : 'FALSE', repair ? expr(repair.when) : 'FALSE'];
  const returning = clause('RETURNING', [
    'stored.ctid AS address',
    `${flags[0]} AS emptied`,
    `${flags[1]} AS doubtful`,
  ]);
  const conditionally = (variable: string, why: string, statement: string) =>
    lines(
      `IF ${variable} IS NOT NULL THEN`,
      indent(lines(comment(why), `${statement} WHERE stored.ctid = ANY (${variable});`)),
      'END IF;',
    );
  return lines(
    note,
    withSql(steps, [write.change], [`vs_written AS ${parenthesised(lines(upsert, returning))}`]),
    'SELECT array_agg(address) FILTER (WHERE emptied),',
    '  array_agg(address) FILTER (WHERE doubtful AND NOT emptied)',
    'INTO vs_emptied, vs_doubtful FROM vs_written;',
    emptied &&
      conditionally(
        'vs_emptied',
        'A group goes with its last row.',
        `DELETE FROM ${store} AS stored`,
      ),
    repair &&
      conditionally(
        'vs_doubtful',
        'What cannot be subtracted is read again from the group, whose row is locked by now.',
        lines(`UPDATE ${store} AS stored`, assignments(repair.values), ''),
      ),
  );
}

function rowsSql(stage: Stage, steps: Step[], { removed, added }: RowsWrite): string {
  const store = qualified(stage.store);
  const names = stage.store.columns.map(({ name }) => name);
  const sameKey = stage.identity.map(identifier).map((name) => `stored.${name} = gone.${name}`);
  const remove =
    removed &&
    lines(
      `DELETE FROM ${store} AS stored`,
      `USING ${parenthesised(sql(removed, names))} AS gone`,
      `WHERE ${sameKey.join(' AND ')}`,
    );
  if (!added)
    return lines(
      comment('Remove the rows by their key.'),
      withSql(steps, [removed!]),
      `${remove};`,
    );
  return lines(
    comment(
      remove ? 'Remove the old rows by their key, and then add the new ones.' : 'Add the new rows.',
    ),
    withSql(
      steps,
      removed ? [removed, added] : [added],
      remove ? [`vs_removed AS ${parenthesised(lines(remove, 'RETURNING 1'))}`] : [],
    ),
    `INSERT INTO ${store}`,
    // Counting the removed rows makes the DELETE run first.
    remove
      ? `SELECT * FROM ${parenthesised(sql(added, names))} AS fresh\nWHERE (SELECT count(*) FROM vs_removed) >= 0`
      : sql(added),
    // A store that is out of use until its rebuild may hold the key already, and must not fail the write.
    `ON CONFLICT (${nameList(stage.identity)}) DO NOTHING;`,
  );
}

function replaceSql(stage: Stage, steps: Step[], { outdated, fresh }: ReplaceWrite): string {
  const store = qualified(stage.store);
  const remove = `DELETE FROM ${store} AS stored WHERE stored.ctid = ANY (ARRAY ${parenthesised(sql(outdated))})`;
  return lines(
    comment('Replace the stored rows that the change can reach.'),
    withSql(steps, [outdated, fresh], [`vs_removed AS ${parenthesised(remove)}`]),
    `INSERT INTO ${store}`,
    `${parenthesised(sql(fresh))};`,
  );
}

export function routineSql(
  guards: QualifiedName,
  stage: Stage,
  { steps, locks, write }: Routine,
): string {
  const rounds = [...new Set(locks.map(({ round }) => round))].sort((a, b) => a - b);
  return paragraphs(
    rounds.map((round) =>
      lockSql(
        guards,
        steps,
        locks.filter((lock) => lock.round === round),
      ),
    ),
    !write && lines(comment('This change leaves the stored rows as they are.'), 'NULL;'),
    write?.kind === 'totals' && totalsSql(stage, steps, write),
    write?.kind === 'rows' && rowsSql(stage, steps, write),
    write?.kind === 'replace' && replaceSql(stage, steps, write),
  );
}
