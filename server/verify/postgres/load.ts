/** Loads the user's own DDL. Only statements of known kinds run, so nothing outside the database changes. */
import { setImmediate } from 'node:timers/promises';
import { type SourceFile, type Span, stringLiteral } from '../../../analyzers/index.js';
import { refusalOf, type Session } from '../../database/session.js';
import type { Unloaded } from '../engine.js';
import { statementsIn } from './script.js';

const DEFINES = new RegExp(
  String.raw`^(CREATE|ALTER|DROP)(\s+(OR\s+REPLACE|UNLOGGED|UNIQUE|MATERIALIZED|RECURSIVE|CONSTRAINT|DEFAULT))*\s+` +
    String.raw`(TABLE|VIEW|INDEX|SCHEMA|TYPE|DOMAIN|SEQUENCE|FUNCTION|PROCEDURE|ROUTINE|AGGREGATE|OPERATOR|CAST|COLLATION|TRIGGER|RULE|TEXT\s+SEARCH|EXTENSION)\b`,
  'i',
);
const SETS_PATH =
  /^((RE)?SET\s+(SESSION\s+|LOCAL\s+)?(search_path|SCHEMA)\b|SELECT\s+(pg_catalog\.)?set_config\s*\(\s*'search_path'\s*,\s*'[^']*'\s*,\s*\w+\s*\)\s*;?\s*$)/i;
const NAME = String.raw`(?:"(?:[^"]|"")+"|[\p{L}\d_$]+)`;

/** Roles are not loaded, and forced row security would keep the rows out. */
const NEEDS_ROLES = new RegExp(
  String.raw`^ALTER\b[^']*\s(OWNER\s+TO\s+${NAME}|FORCE\s+ROW\s+LEVEL\s+SECURITY)\s*;?\s*$`,
  'iu',
);

/** Extensions whose purpose, or whose installation, reaches beyond one database. */
const REACHES_OUT =
  /\b(dblink|\w+_fdw|adminpack|pl\w+u|plsh|http|pg_net|pg_cron|pglogical|citus)\b/i;

/** What to run for a statement of the input, if anything. */
export function loadable(statement: string, sealed: boolean): string | undefined {
  const bare = statement.replace(/\/\*[\s\S]*?\*\/|--.*/g, ' ').trim();
  if (SETS_PATH.test(bare)) {
    // Each statement is a transaction of its own here, so a local setting would be lost.
    return statement.replace(/^SET\s+LOCAL\b/i, 'SET').replace(/true(\s*\)\s*;?\s*)$/i, 'false$1');
  }
  // A block may define anything, so it runs only where it can reach nothing.
  if (/^DO\b/i.test(statement)) return sealed ? statement : undefined;
  if (!/^(CREATE|ALTER|DROP)\b/i.test(statement) || !DEFINES.test(bare)) return undefined;
  if (NEEDS_ROLES.test(bare)) return undefined;
  if (isExtension(bare) && !sealed && REACHES_OUT.test(statement)) return undefined;
  const owner = new RegExp(
    String.raw`^(CREATE\s+SCHEMA\s+(?:IF\s+NOT\s+EXISTS\s+)?)(?:(${NAME})\s+)??AUTHORIZATION\s+(${NAME})`,
    'iu',
  );
  return statement.replace(owner, (_, start, name, role) => `${start}${name ?? role}`);
}

const isExtension = (statement: string) => /^\w+\s+EXTENSION\b/i.test(statement);

/** Runs `sql` with the connection's own rights, which installing an extension needs. */
async function asSessionUser(session: Session, sql: string): Promise<void> {
  const role = await session.run('SELECT quote_ident(current_user)');
  await session.run('SET ROLE NONE');
  await session.runSingle(sql).finally(() => session.run(`SET ROLE ${role}`));
}

async function runStatement(session: Session, sql: string): Promise<void> {
  if (isExtension(sql) && !session.sealed) return asSessionUser(session, sql);
  const refusal = await refusalOf(session.runSingle(sql));
  if (!refusal) return;
  // Where rows are stored is no part of what they are.
  const placement = new RegExp(String.raw`\s(USING\s+INDEX\s+)?TABLESPACE\s+${NAME}`, 'giu');
  if (!/tablespace/i.test(refusal.message) || !placement.test(sql)) throw refusal;
  await session.runSingle(sql.replace(placement, ''));
}

/** A table, column, type, function or schema is not there, or a key that is referred to. */
const NOT_YET = ['42P01', '42703', '42704', '42883', '3F000', '42830'];
const ADDS = /^(CREATE\b|ALTER\s+TABLE\b[^(]*\s(ADD|ATTACH)\b)/i;

export async function loadSchema(
  session: Session,
  files: SourceFile[],
  signal?: AbortSignal,
): Promise<Unloaded[]> {
  let refused: (Unloaded & { early: boolean; path: string })[] = [];
  const schemas = new Set<string>();
  const setPath = (path: string) =>
    session.run(`SELECT set_config('search_path', ${stringLiteral(path)}, false)`);
  const notePath = async () => {
    const path = 'SELECT json_agg(quote_ident(s))::text FROM unnest(current_schemas(false)) s';
    for (const name of JSON.parse((await session.run(path)) ?? '[]') as string[]) schemas.add(name);
  };
  const attempt = async (text: string, span: Span) => {
    await setImmediate();
    signal?.throwIfAborted();
    const refusal = await refusalOf(runStatement(session, text));
    if (!refusal) return;
    const early = NOT_YET.includes(refusal.code) && ADDS.test(text);
    const path = (await session.run('SHOW search_path')) ?? '';
    refused.push({ span, text, reason: refusal.message, early, path });
  };

  await session.run('SET check_function_bodies = off');
  for (const { path: file, text } of files) {
    await setPath('public');
    for (const range of statementsIn(text)) {
      const sql = loadable(text.slice(range.start, range.end), session.sealed);
      if (sql === undefined) continue;
      if (SETS_PATH.test(sql)) await notePath();
      await attempt(sql, { file, ...range });
    }
    await notePath();
  }
  // A folder's files need not be in the order in which they can run.
  for (let before = Infinity; refused.length < before;) {
    before = refused.length;
    const waiting = refused;
    refused = [];
    for (const each of waiting) {
      if (!each.early) refused.push(each);
      else await setPath(each.path).then(() => attempt(each.text, each.span));
    }
  }
  // The bodies of the schema's functions find their tables as the input's statements did.
  await setPath([...schemas.add('public')].join(', '));
  await session.run('SET check_function_bodies = on');
  return refused.map(({ span, text, reason }) => ({ span, text, reason }));
}
