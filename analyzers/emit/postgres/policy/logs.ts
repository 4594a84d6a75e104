/** The logs that a plan reads, and the SQL that says which of their rows it has yet to apply. */
import { scansOf } from '../../../algebra/walk.js';
import { relationKey, type QualifiedName, type Table } from '../../../catalog/model.js';
import type { Plan, Source } from '../../../plan/model.js';
import { internalName, viewTag } from '../../../plan/names.js';
import { digest } from '../../../support/names.js';
import { clause, lines } from '../../layout.js';
import { FORMAT_VERSION, LOG_STAMP_PREFIX, type Installation } from '../objects.js';
import { identifier, qualified, regclass } from '../quote.js';

/** The changes to one table. All views that read the table share it. */
export interface Log {
  table: Table;
  /** Whether the rows of the table's children are left out. */
  only: boolean;
  tag: string;
  stamp: string;
  /** The log itself, or with a role one of its other objects. */
  name(role?: string): QualifiedName;
  sql(role?: string): string;
  /** The stages' sources that it feeds. */
  sources: Source[];
  /** Set if a stage reads the table and has no routine for it, so that a change recomputes. */
  opaque: boolean;
}

function logOf(table: Table, only: boolean): Log {
  const stem = only ? 'ownlog' : 'log';
  const name = (role?: string) => internalName(table, role ? `${stem}_${role}` : stem);
  const tag = viewTag(name());
  const stamp = `${LOG_STAMP_PREFIX}${tag} format ${FORMAT_VERSION}`;
  const sql = (role?: string) => qualified(name(role));
  return { table, only, tag, stamp, name, sql, sources: [], opaque: false };
}

/** In one order for all views, which is the order in which they are locked. */
export function logsOf({ stages }: Plan): Log[] {
  const logs = new Map<string, Log>();
  const stores = new Set(stages.map(({ store }) => store));
  const find = ({ table, only }: { table: Table; only: boolean }) => {
    const log = logOf(table, only && table.children.length > 0);
    const key = relationKey(log.name());
    if (!logs.has(key)) logs.set(key, log);
    return logs.get(key)!;
  };
  for (const { sources, contents } of stages) {
    for (const source of sources) if (!stores.has(source.table)) find(source).sources.push(source);
    for (const scan of scansOf(contents).filter(({ table }) => !stores.has(table))) {
      const log = find(scan);
      log.opaque ||= !log.sources.some((source) => sources.includes(source));
    }
  }
  return [...logs.keys()].sort().map((key) => logs.get(key)!);
}

/** A table's column under its name in the log, where names that start with `vs_` are taken. */
export const loggedName = (name: string): string =>
  identifier(name.startsWith('vs_') ? `vs_${digest(name, 16)}` : name);

/** The same, computed by the database. */
export const loggedNameSql = (name: string): string =>
  `CASE WHEN ${name} ^@ 'vs_' THEN 'vs_' || left(encode(sha256(convert_to(${name}, 'UTF8')), 'hex'), 16)\n  ELSE ${name} END`;

export const columnsIn = ({ sources }: Log): string[] => [
  ...new Set(sources.flatMap(({ columns }) => columns)),
];

/** What a log knows a view by. A reader whose table is gone holds no rows back. */
export const readerSql = ({ name }: Installation): string => regclass(name('progress'));

/** Whether the log's row `entry` is yet to be applied by the row `reader` of its readers. */
export const IS_PENDING = lines(
  'CASE WHEN entry.vs_xid = reader.own THEN coalesce(entry.vs_turn > reader.turn, true)',
  '  ELSE NOT pg_visible_in_snapshot(entry.vs_xid, reader.seen) END',
);

/** Changes when the log is restored from a dump, after which its transaction ids mean nothing. */
export const originSql = (log: Log): string =>
  lines(
    "(SELECT system_identifier || ' ' || t.oid || ' ' || t.xmin",
    '  FROM pg_control_system(), pg_class AS c JOIN pg_type AS t ON t.oid = c.reltype',
    `  WHERE c.oid = ${regclass(log.name())})`,
  );

/** The view of the rows that are pending in the plan's log of this position. */
export const windowOf = ({ sql }: Installation, position: number): string =>
  sql(`window${position + 1}`);

/** Each refresh has a batch number of its own, so that it does not visit the dead rows of earlier ones. */
export const REFRESH_BATCH = 'txid_current()';

/** The pending rows of a window, with the columns of the source's `pending` table. */
export const pendingRowsSql = (
  { columns, pending }: Source,
  window: string,
  batch: string,
): string =>
  lines(
    clause('SELECT', [
      ...columns.map((name) =>
        name.startsWith('vs_') ? `${loggedName(name)} AS ${identifier(name)}` : identifier(name),
      ),
      `vs_weight::integer AS ${identifier(pending.weight)}`,
      `${batch} AS ${identifier(pending.batch)}`,
    ]),
    `FROM ${window} WHERE vs_weight <> 0`,
  );
