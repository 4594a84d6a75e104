/** Reads one statement. Those that say nothing of the schema give nothing, and are not checked. */
import type { Name } from '../query.js';
import type { Alteration, ObjectKind, StatementForm } from '../statement.js';
import { readAlterTable } from './alter.js';
import { readIndex } from './constraint.js';
import type { Cursor } from './cursor.js';
import { readFunction, readTrigger } from './program.js';
import { readCreateTable } from './table.js';

const SILENT = new Set(
  `analyze attach begin cache call change check checksum commit deallocate delete desc describe detach do
  end execute explain flush grant handler help insert install kill load lock optimize prepare purge
  reindex release repair replace reset revoke rollback savepoint select set show start stop table
  truncate uninstall unlock update vacuum values with xa (`.split(/\s+/),
);
const SILENT_OBJECTS =
  /^(?:database|schema|user|role|sequence|procedure|event|server|tablespace|logfile|package|instance|resource|undo|prepare|function)$/;

const altered = (name: Name, ...alterations: Alteration[]): StatementForm => ({
  kind: 'alter-relation',
  name,
  only: false,
  ifExists: false,
  alterations,
});

const dropped = (object: ObjectKind, names: Name[]): StatementForm => ({
  kind: 'drop',
  object,
  targets: names.map((name) => ({ name })),
  cascade: object === 'schema',
});

const lowered = (name: Name): Name => ({ ...name, name: name.name.toLowerCase() });

/** Whatever is left says nothing of the schema. */
function finish(at: Cursor, forms: StatementForm[] = []): StatementForm[] {
  at.index = at.tokens.length;
  return forms;
}

/** The words between CREATE or ALTER and the kind of object. */
function readModifiers(at: Cursor): Set<string> {
  const modifiers = new Set<string>();
  for (;;) {
    const word = at.choose(
      'or replace',
      'temporary',
      'temp',
      'unique',
      'fulltext',
      'spatial',
      'virtual',
      'aggregate',
      'online',
      'ignore',
      'sql security invoker',
      'sql security definer',
    );
    if (word) modifiers.add(word === 'temp' ? 'temporary' : word);
    else if (at.take('algorithm', '=')) at.next();
    else if (at.take('definer', '=')) {
      do at.skip();
      while (!/^(?:sql|view|trigger|function|procedure|event|aggregate|package)$/.test(at.peek()));
    } else return modifiers;
  }
}

function readView(at: Cursor, modifiers: Set<string>): StatementForm {
  const ifNotExists = at.take('if', 'not', 'exists');
  const name = at.name();
  const columnNames = at.sees('(') ? at.identifiers() : [];
  at.expect('as');
  const query = at.query();
  if (at.take('with')) {
    at.choose('cascaded', 'local');
    at.expect('check', 'option');
  }
  return {
    kind: 'create-view',
    name,
    materialized: false,
    temporary: modifiers.has('temporary'),
    orReplace: modifiers.has('or replace'),
    ifNotExists,
    columnNames,
    query,
    options: modifiers.has('sql security invoker') ? { securityInvoker: true } : {},
  };
}

function readCreateIndex(at: Cursor, modifiers: Set<string>): StatementForm[] {
  const ifNotExists = at.take('if', 'not', 'exists');
  const first = at.index;
  const written = at.name();
  const { name } = at.isMysql ? written : lowered(written);
  if (at.take('using')) at.next();
  at.expect('on');
  const table = { schema: written.schema, ...at.name() };
  const special = (['fulltext', 'spatial'] as const).find((word) => modifiers.has(word));
  const index = readIndex(
    at,
    special ?? (modifiers.has('unique') ? 'unique index' : 'plain'),
    first,
  );
  if (at.take('where')) index.where = at.expression();
  const forms: StatementForm[] = [
    { kind: 'create-index', table, only: false, ifNotExists, index: { ...index, name } },
  ];
  if (modifiers.has('or replace'))
    forms.unshift(altered(table, { kind: 'drop-key', name, of: 'index' }));
  return at.isMysql ? finish(at, forms) : forms;
}

function readCreate(at: Cursor): StatementForm[] {
  const modifiers = readModifiers(at);
  switch (at.choose('table', 'view', 'index', 'trigger', 'function')) {
    case 'table': {
      const table = readCreateTable(at, modifiers.has('temporary'), modifiers.has('virtual'));
      // SQLite's dumps show its own tables, which no one can create.
      if (!at.isMysql && /^sqlite_/i.test(table.name.name)) return [];
      return modifiers.has('or replace') ? [dropped('relation', [table.name]), table] : [table];
    }
    case 'view':
      return [readView(at, modifiers)];
    case 'index':
      return readCreateIndex(at, modifiers);
    case 'trigger':
      return finish(at, readTrigger(at));
    case 'function':
      return finish(at, readFunction(at, modifiers.has('aggregate')));
    default:
      return SILENT_OBJECTS.test(at.peek()) ? finish(at) : at.fail('TABLE, VIEW or INDEX');
  }
}

function readDrop(at: Cursor): StatementForm[] {
  if (at.take('temporary')) return finish(at);
  const what = at.choose(
    'table',
    'tables',
    'view',
    'index',
    'trigger',
    'function',
    'database',
    'schema',
  );
  if (!what) return SILENT_OBJECTS.test(at.peek()) ? finish(at) : at.fail('TABLE, VIEW or INDEX');
  at.take('if', 'exists');
  const names = at.list(at.name);
  const { name } = names[0]!;
  if (what === 'trigger') return [{ kind: 'drop-trigger', name }];
  if (what === 'function') return [dropped('routine', names.map(lowered))];
  if (what === 'database' || what === 'schema') return [dropped('schema', names)];
  if (what !== 'index') return finish(at, [dropped('relation', names)]);
  if (!at.isMysql) return [dropped('index', names.map(lowered))];
  at.expect('on');
  return finish(at, [altered(at.name(), { kind: 'drop-key', name, of: 'index' })]);
}

function readRenames(at: Cursor): StatementForm[] {
  if (!at.choose('table', 'tables')) return finish(at);
  at.take('if', 'exists');
  return at.list(() => {
    const from = at.name();
    at.expect('to');
    const { schema, name } = at.name();
    const moves: Alteration[] = schema === undefined ? [] : [{ kind: 'set-schema', schema }];
    return altered(from, { kind: 'rename', to: name }, ...moves);
  });
}

/** SQLite can roll DDL back. MySQL commits each such statement. */
function readSqliteSession(at: Cursor): StatementForm[] | undefined {
  const verb = at.choose('begin', 'commit', 'end', 'rollback', 'savepoint', 'pragma');
  if (!verb) return undefined;
  if (verb === 'pragma') {
    const isSet = at.take('foreign_keys') && at.choose('=', '(');
    return isSet
      ? [{ kind: 'foreign-keys', enforced: /^['"]?(?:on|yes|true|1)\b/i.test(at.peek()) }]
      : [];
  }
  at.take('transaction');
  if (verb !== 'savepoint' && !at.choose('to savepoint', 'to')) {
    return [{ kind: 'transaction', action: verb === 'end' ? 'commit' : verb, chain: false }];
  }
  const name = at.identifier().toLowerCase();
  return [{ kind: 'savepoint', action: verb === 'savepoint' ? 'set' : 'rollback', name }];
}

/** MySQL's migrations make DDL conditional by preparing it from a string. */
function distrustsPrepared(at: Cursor): StatementForm[] {
  if (!at.isMysql || !/^(?:set|select|prepare|execute)$/.test(at.peek())) return [];
  const strings = at.tokens.flatMap(({ kind, text }) => (kind === 'string' ? text : []));
  const text = strings.join(' ').slice(0, 10_000);
  const loosens = /\balter\s+table\b/i.test(text) && /\b(?:drop|modify|change)\b/i.test(text);
  if (!loosens && !/\bdrop\s+index\b/i.test(text)) return [];
  const name = /\b(?:alter\s+table|drop\s+index\s+\S+\s+on)\s+`?(\w+)`?\s/i.exec(text)?.[1];
  const table = name === undefined ? undefined : { name, span: at.span(0, at.tokens.length - 1) };
  return [{ kind: 'distrust', table, guarantees: ['constraints', 'indexes', 'not-null'] }];
}

export function readStatement(at: Cursor): StatementForm[] {
  const session = at.isMysql ? undefined : readSqliteSession(at);
  if (session) return finish(at, session);
  if (SILENT.has(at.peek())) return finish(at, distrustsPrepared(at));
  if (at.take('create')) return readCreate(at);
  if (at.take('drop')) return readDrop(at);
  if (at.isMysql && at.take('rename')) return readRenames(at);
  if (at.isMysql && at.take('use'))
    return [{ kind: 'search-path', schemas: [at.identifier()], local: false }];
  if (!at.take('alter')) at.fail('a statement');
  const modifiers = readModifiers(at);
  if (at.take('table')) return [readAlterTable(at)];
  if (at.take('view')) return [readView(at, modifiers.add('or replace'))];
  return SILENT_OBJECTS.test(at.peek()) ? finish(at) : at.fail('TABLE or VIEW');
}
