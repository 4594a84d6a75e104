/** Reads keys, indexes, foreign keys and checks. */
import type { Span } from '../../support/source.js';
import type { Expression } from '../query.js';
import type { Constraint, ForeignKeyDefinition, IndexDefinition } from '../statement.js';
import type { Cursor } from './cursor.js';

type IndexKind = 'primary' | 'unique' | 'plain' | 'unique index' | 'fulltext' | 'spatial';

export function indexOver(
  parts: IndexDefinition['parts'],
  kind: IndexKind,
  span: Span,
): IndexDefinition {
  const isConstraint = kind === 'primary' || kind === 'unique';
  return {
    kind: 'index',
    ...(isConstraint && { constraint: kind }),
    parts,
    labels: parts.map((part) => (typeof part === 'string' ? part : 'expr')),
    method: kind === 'fulltext' || kind === 'spatial' ? kind : 'btree',
    unique: isConstraint || kind === 'unique index',
    deferrable: false,
    nullsNotDistinct: false,
    customEquality: false,
    span,
  };
}

function readPart(at: Cursor): { part: string | Expression; prefix?: number; collation?: string } {
  if (at.isMysql && !at.sees('(')) {
    const part = at.identifier();
    const prefix = at.sees('(') ? Number(at.enclosed(() => at.next().text)) : undefined;
    // Such a key is unique only among the rows whose periods overlap.
    return at.take('without', 'overlaps') ? { part, prefix: 0 } : { part, prefix };
  }
  const written = at.expression();
  const inner = written.kind === 'collate' ? written.args[0]! : written;
  const collation = written.kind === 'collate' ? written.collation[0] : undefined;
  if (inner.kind === 'name') return { part: inner.path.at(-1)!, collation };
  const isQuoted = inner.kind === 'literal' && inner.literal === 'string';
  return isQuoted ? { part: inner.value, collation } : { part: written };
}

export const readConflict = (at: Cursor): { onConflict?: string } =>
  at.take('on', 'conflict') ? { onConflict: at.next().text } : {};

/** Starts at the list of parts. */
export function readIndex(at: Cursor, kind: IndexKind, first: number): IndexDefinition {
  const parts = at.enclosed(() =>
    at.list(() => {
      const part = readPart(at);
      at.choose('asc', 'desc');
      at.take('autoincrement');
      return part;
    }),
  );
  const index = indexOver(
    parts.map(({ part }) => part),
    kind,
    at.span(first),
  );
  if (parts.some(({ prefix }) => prefix !== undefined))
    index.prefixes = parts.map(({ prefix }) => prefix);
  if (parts.some(({ collation }) => collation))
    index.collations = parts.map(({ collation }) => collation);
  index.customEquality = Boolean(index.prefixes ?? index.collations);
  return { ...index, ...readConflict(at) };
}

/** Starts after REFERENCES. */
export function readReference(at: Cursor, columns: string[], first: number): ForeignKeyDefinition {
  const references = at.name();
  const referencedColumns = at.sees('(') ? at.identifiers() : [];
  const key: Pick<ForeignKeyDefinition, 'onDelete' | 'onUpdate'> = {
    onDelete: 'no action',
    onUpdate: 'no action',
  };
  for (let clause; (clause = at.choose('on delete', 'on update', 'match'));) {
    if (clause === 'match') at.next();
    else {
      key[clause === 'on delete' ? 'onDelete' : 'onUpdate'] =
        at.choose('no action', 'restrict', 'cascade', 'set null', 'set default') ??
        at.fail('CASCADE or another action');
    }
  }
  const mayDefer = at.choose('deferrable', 'not deferrable') === 'deferrable';
  const deferrable =
    at.choose('initially deferred', 'initially immediate') === 'initially deferred' && mayDefer;
  const span = at.span(first);
  return {
    kind: 'foreign-key',
    columns,
    references,
    referencedColumns,
    ...key,
    deferrable,
    valid: true,
    enforced: true,
    span,
  };
}

/** Starts after CHECK. */
export function readCheck(at: Cursor): Constraint {
  const expression = at.enclosed(at.expression);
  const valid = at.choose('enforced', 'not enforced') !== 'not enforced';
  return { kind: 'check', expression, valid, noInherit: false };
}

const STARTS = /^(?:constraint|primary|unique|foreign|check)$/;
const MYSQL_STARTS = /^(?:key|index|fulltext|spatial)$/;

export const seesConstraint = (at: Cursor): boolean =>
  STARTS.test(at.peek()) || (at.isMysql && MYSQL_STARTS.test(at.peek()));

export const readConstraintName = (at: Cursor): string | undefined =>
  at.take('constraint') && !STARTS.test(at.peek()) ? at.identifier() : undefined;

/** MySQL's words between the kind of a key and its columns. */
function readKeyName(at: Cursor): string | undefined {
  at.choose('key', 'index');
  at.take('if', 'not', 'exists');
  const name = at.sees('(') || at.sees('using') ? undefined : at.identifier();
  if (at.take('using')) at.next();
  return name;
}

export function readConstraint(at: Cursor): Constraint {
  const first = at.index;
  const name = readConstraintName(at);
  if (at.take('check')) return { ...readCheck(at), name };
  if (at.take('foreign')) {
    readKeyName(at);
    const columns = at.identifiers();
    at.expect('references');
    return { ...readReference(at, columns, first), name };
  }
  const kind = at.choose('primary', 'unique', 'fulltext', 'spatial') ?? 'plain';
  const own = readKeyName(at);
  const index = { ...readIndex(at, kind, first), name: own ?? name };
  if (at.isMysql) at.skipItem();
  return index;
}
