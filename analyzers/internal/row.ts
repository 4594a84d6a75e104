/** What server/ needs of the MySQL and SQLite triggers. */
export { MYSQL } from '../emit/mysql/dialect.js';
export type { RowDialect } from '../emit/row/dialect.js';
export { rowNames } from '../emit/row/objects.js';
export { rowExprSql, rowQuerySql } from '../emit/row/query.js';
export { SQLITE } from '../emit/sqlite/dialect.js';
export { splitScript } from '../syntax/engines/split.js';
