/** Reads a type, and names its nearest in PostgreSQL, which is what the analyses know. */
import type { TypeName } from '../query.js';
import type { Cursor } from './cursor.js';
import { unquote } from './lexer.js';

const MYSQL_TYPES = new Map(
  Object.entries({
    int2: 'tinyint smallint bool boolean int1 int2',
    int4: 'mediumint int integer middleint int3 int4',
    int8: 'bigint int8 serial signed unsigned',
    numeric: 'decimal dec numeric fixed',
    float4: 'float float4',
    float8: 'double real float8',
    text: 'char character varchar nchar nvarchar national tinytext text mediumtext longtext long enum set',
    bytea: 'binary varbinary tinyblob blob mediumblob longblob',
    date: 'date',
    time: 'time',
    timestamp: 'datetime',
    timestamptz: 'timestamp',
    uuid: 'uuid',
  }).flatMap(([name, spellings]) =>
    spellings.split(' ').map((spelling) => [spelling, name] as const),
  ),
);
const CONTINUATIONS = ['precision', 'varying', 'varchar', 'varbinary', 'integer', 'int'];

/** `utf8` is an old name of `utf8mb3`. */
export const collationName = (written: string): string =>
  written.toLowerCase().replace(/^utf8(?=_|$)/, 'utf8mb3');

/** Stands in for a character set's default collation, which differs between servers. */
export function defaultCollationOf(charset: string): string {
  const name = collationName(charset);
  return name === 'binary' ? name : `(${name})`;
}

/** Stands in for the `_bin` collation of the table's character set. */
export const BINARY_OF_TABLE = '(binary)';

export const binaryCollationOf = (collation: string): string =>
  collation === 'binary'
    ? collation
    : `${/^\(?([^_)]*)/.exec(collation)![1]}_bin`.replace(/^database_bin$/, '(database binary)');

function readModifiers(at: Cursor): string[] {
  if (!at.sees('(')) return [];
  return at.enclosed(() =>
    at.list(() => {
      const sign = at.choose('-', '+') ?? '';
      const token = at.token();
      if (token?.kind !== 'number' && token?.kind !== 'string') at.fail('a number');
      at.next();
      if (token.kind === 'number') return sign + token.text;
      return `'${unquote(token, at.mode).replace(/['\\]/g, '$&$&')}'`;
    }),
  );
}

const spell = (words: string[], modifiers: string[]): string =>
  words.join(' ') + (modifiers.length ? `(${modifiers.join(',')})` : '');

function readMysqlType(at: Cursor): { type: TypeName; collation?: string } {
  if (at.token()?.kind !== 'word') at.fail('a type');
  const words = [at.next().text];
  const [first] = words as [string];
  if (first === 'national') words.push(at.next().text);
  for (let word; (word = at.choose(...CONTINUATIONS));) words.push(word);
  const written = readModifiers(at);
  let native = spell(words, written);
  let unsigned = first === 'unsigned' || first === 'serial';
  let collation = /^n(?:ational|char|varchar)$/.test(first)
    ? defaultCollationOf('utf8')
    : undefined;
  let isBinary = false;
  for (;;) {
    const word = at.choose(
      'unsigned',
      'signed',
      'zerofill',
      'binary',
      'character set',
      'char set',
      'charset',
      'ascii',
      'unicode',
      'byte',
    );
    if (!word) break;
    if (word === 'binary') isBinary = true;
    else if (word.startsWith('char')) collation = defaultCollationOf(at.identifier());
    else if (word === 'ascii' || word === 'unicode' || word === 'byte') {
      collation = defaultCollationOf({ ascii: 'latin1', unicode: 'ucs2', byte: 'binary' }[word]);
    } else {
      native += ` ${word}`;
      unsigned ||= word !== 'signed';
    }
  }
  if (isBinary) collation = collation ? binaryCollationOf(collation) : BINARY_OF_TABLE;

  let name = words.includes('varbinary') ? 'bytea' : (MYSQL_TYPES.get(first) ?? 'any');
  if (name === 'float4' && written.length === 1 && Number(written[0]) > 24) name = 'float8';
  if (unsigned && first === 'smallint') name = 'int4';
  else if (unsigned && name === 'int4' && first !== 'mediumint') name = 'int8';
  // 0 and '0' are different years, so a YEAR is no plain integer; it is `any`.
  const modifiers = name === 'numeric' ? [written[0] ?? '10', written[1] ?? '0'] : [];
  if (first === 'serial') native = 'bigint unsigned';
  const type: TypeName = { name, modifiers, dimensions: 0, native, ...(unsigned && { unsigned }) };
  return { type, collation };
}

const AFFINITIES: [RegExp, string][] = [
  [/int/, 'int8'],
  [/char|clob|text/, 'text'],
  [/blob|^$/, 'any'],
  [/real|floa|doub/, 'float8'],
];
const CONSTRAINT =
  /^(?:constraint|primary|not|null|unique|check|default|collate|references|generated|as)$/;

function readSqliteType(at: Cursor): TypeName {
  const words: string[] = [];
  while (/^(?:word|quoted|string)$/.test(at.token()?.kind ?? '') && !CONSTRAINT.test(at.peek())) {
    words.push(
      at
        .identifier()
        .toLowerCase()
        .replace(/[^\w ]/g, '_'),
    );
  }
  const name = AFFINITIES.find(([sign]) => sign.test(words.join(' ')))?.[1] ?? 'numeric';
  const native = spell(words, words.length ? readModifiers(at) : []);
  return { name, modifiers: [], dimensions: 0, native, loose: true };
}

export const readType = (at: Cursor): { type: TypeName; collation?: string } =>
  at.isMysql ? readMysqlType(at) : { type: readSqliteType(at) };
