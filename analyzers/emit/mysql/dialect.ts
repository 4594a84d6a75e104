/** The only way by which users' text enters MySQL code, and MySQL's form of each special term. */
import type { Operand, RowDialect } from '../row/dialect.js';

const ESCAPES: Record<string, string> = {
  '\\': '\\\\',
  "'": "''",
  '\n': '\\n',
  '\r': '\\r',
  '\0': '\\0',
  '\x1a': '\\Z',
};

/** A TIMESTAMP prints in the session's zone, a FLOAT with six digits, and text compares loosely. */
function image({ sql, type: { name } }: Operand): string {
  if (name === 'timestamptz') return `UNIX_TIMESTAMP(${sql})`;
  if (name === 'float4') return `(${sql} + 0e0)`;
  return /^(int\d|numeric|float8|bool)$/.test(name) ? sql : `CAST(${sql} AS BINARY)`;
}

export const MYSQL: RowDialect = {
  engine: 'mysql',
  identifier: (name) => `\`${name.replaceAll('`', '``')}\``,
  string: (text) => `'${[...text].map((character) => ESCAPES[character] ?? character).join('')}'`,
  same: '<=>',
  image,
  identity(values) {
    const parts = values.map((value) => `QUOTE(${image(value)})`);
    return `UNHEX(SHA2(CONCAT_WS(',', ${parts.join(', ') || "''"}), 256))`;
  },
  differs: (before, after) => `NOT (${image(before)} <=> ${image(after)})`,
  addend: ({ sql }) => `COALESCE(${sql}, 0)`,
  count: (sum) => `CAST(COALESCE(${sum}, 0) AS SIGNED)`,
  average: (sum, count) => `(${sum} / ${count})`,
};
