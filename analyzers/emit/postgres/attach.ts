/** Puts the triggers on the tables: by name on plain ones, and on all present members of a family. */
import type { Table } from '../../catalog/model.js';
import { NEW_ROWS, OLD_ROWS, type Source, type Stage } from '../../plan/model.js';
import { viewTag } from '../../plan/names.js';
import { lines, paragraphs } from '../layout.js';
import { BUILTINS_ONLY, functionSql, loopSql, stampSql, type Installation } from './objects.js';
import { comment, qualified, regclass, stringLiteral } from './quote.js';
import { hasFamily } from './survey.js';
import { rolesOf } from './triggers.js';

interface Trigger {
  name: string;
  table: Table;
  /** The clauses before and after the table's name. */
  events: string;
  action: string;
  /** For a family: the table alone, with its descendants, those that hold rows, or with ancestors too. */
  on: 'itself' | 'descendants' | 'storage' | 'relatives';
}

const WRITES = 'INSERT OR UPDATE OR DELETE';

export const TRANSITIONS = {
  insert: `NEW TABLE AS ${NEW_ROWS}`,
  delete: `OLD TABLE AS ${OLD_ROWS}`,
  update: `OLD TABLE AS ${OLD_ROWS} NEW TABLE AS ${NEW_ROWS}`,
};

/** Triggers fire in the order of their names, so lower stages come first. */
export function triggersOn(installation: Installation, stage: Stage, source: Source): Trigger[] {
  const roles = rolesOf(installation, stage, source);
  const on = source.capture === 'row' ? 'relatives' : 'descendants';
  const trigger = (suffix: string, events: string, each: string, role: string): Trigger => ({
    name: `vs_${viewTag(installation.plan.view)}_${roles.number}_${suffix}`,
    table: source.table,
    events,
    action: `${each} EXECUTE FUNCTION ${installation.sql(role)}()`,
    on,
  });
  const before = trigger('before', `BEFORE ${WRITES}`, 'FOR EACH STATEMENT', roles.before);
  // Row capture reads no transition table, but only with one does PostgreSQL pair each AFTER trigger
  // with a BEFORE trigger when a cascade returns to the table.
  const after = Object.entries(TRANSITIONS).map(([operation, tables]) =>
    trigger(
      operation,
      `AFTER ${operation.toUpperCase()}`,
      `REFERENCING ${tables} FOR EACH STATEMENT`,
      roles.after,
    ),
  );
  if (source.capture === 'statement') return [before, ...after];
  const row = trigger('row', `AFTER ${WRITES}`, 'FOR EACH ROW', roles.row);
  return [before, ...after, { ...row, on: source.only ? 'itself' : 'storage' }];
}

export function allTriggers(installation: Installation): Trigger[] {
  const { plan, sql } = installation;
  const sources = plan.stages.flatMap((stage) => stage.sources);
  return [
    ...plan.stages.flatMap((stage) =>
      stage.sources.flatMap((source) => triggersOn(installation, stage, source)),
    ),
    ...plan.tables
      .filter((table) => sources.some((source) => source.table === table))
      .flatMap((table, i) =>
        ['before', 'after'].map((when): Trigger => ({
          name: `vs_${viewTag(plan.view)}_truncate${i + 1}_${when}`,
          table,
          events: `${when.toUpperCase()} TRUNCATE`,
          action: `FOR EACH STATEMENT EXECUTE FUNCTION ${sql('truncated')}()`,
          on: 'descendants',
        })),
      ),
  ];
}

function familyTriggerSql(
  { sql, stamp }: Installation,
  { name, table, events, action, on }: Trigger,
): string {
  const relatives = `${sql('relatives')}(${regclass(table)}, ${on === 'relatives'})`;
  const members =
    on === 'itself'
      ? `ARRAY[${regclass(table)}]`
      : on === 'storage'
        ? `ARRAY(SELECT oid::regclass FROM pg_class WHERE relkind = 'r' AND oid = ANY (${relatives}))`
        : relatives;
  return `(${[stringLiteral(name), stringLiteral(events), stringLiteral(action), stringLiteral(stamp)].join(',\n ')},\n ${members})`;
}

/** The function that rebuilds call, for tables whose partitions or children come and go. */
export function attachFunctionSql(installation: Installation): string | false {
  const triggers = allTriggers(installation).filter(({ table }) => hasFamily(table));
  if (!installation.plan.tables.some(hasFamily)) return false;
  const rows = triggers.map((trigger) => familyTriggerSql(installation, trigger));
  const carriers = 'SELECT tgrelid::regclass FROM pg_trigger WHERE tgname = vs_trigger.name';
  const body = loopSql(
    lines(
      'FOR vs_trigger IN SELECT * FROM (VALUES',
      rows.join(',\n'),
      ') AS wanted (name, events, action, stamp, tables)',
    ),
    lines(
      loopSql(
        `FOR vs_table IN ${carriers}\n  EXCEPT SELECT unnest(vs_trigger.tables)`,
        "EXECUTE format('DROP TRIGGER %I ON %s', vs_trigger.name, vs_table);",
      ),
      loopSql(
        `FOR vs_table IN SELECT unnest(vs_trigger.tables)\n  EXCEPT ${carriers}`,
        lines(
          "EXECUTE format('CREATE TRIGGER %I %s ON %s %s',",
          '  vs_trigger.name, vs_trigger.events, vs_table, vs_trigger.action);',
          "EXECUTE format('COMMENT ON TRIGGER %I ON %s IS %L',",
          '  vs_trigger.name, vs_table, vs_trigger.stamp);',
        ),
      ),
    ),
  );
  return lines(
    comment(
      "A write straight to a partition or child does not fire its parent's statement triggers, so each has its own.",
    ),
    functionSql(installation, {
      name: installation.sql('attach'),
      returns: 'void',
      attributes: [BUILTINS_ONLY],
      variables: ['vs_trigger record;', 'vs_table regclass;'],
      body: rows.length ? body : 'NULL;',
    }),
  );
}

export const triggersSql = (installation: Installation): string =>
  paragraphs(
    allTriggers(installation)
      .filter(({ table }) => !hasFamily(table))
      .map(({ name, table, events, action }) =>
        lines(
          `CREATE TRIGGER ${name} ${events} ON ${qualified(table)}`,
          `  ${action};`,
          stampSql(installation, 'TRIGGER', `${name} ON ${qualified(table)}`),
        ),
      ),
  );
