/** A session on SQLite inside this process, in memory. */
import type { RowSession } from './row-session.js';
import { StatementError, type Value } from './session.js';

export async function openSqliteSession(): Promise<RowSession> {
  const { Database } = (await import('node-sqlite3-wasm')).default;
  const database = new Database(':memory:');
  // Compiling a query costs more than running it on a few rows.
  const prepared = new Map<string, ReturnType<typeof database.prepare>>();
  const forget = () => {
    for (const statement of prepared.values()) statement.finalize();
    prepared.clear();
  };

  function rowsOf(sql: string): Value[][] {
    if (prepared.size > 200) forget();
    const statement = prepared.get(sql) ?? database.prepare(sql);
    prepared.delete(sql);
    try {
      const rows = statement.all();
      prepared.set(sql, statement);
      return rows.map((row) => Object.values(row).map((v) => (v === null ? null : String(v))));
    } finally {
      if (!prepared.has(sql)) statement.finalize();
    }
  }

  async function run(statements: string[]): Promise<Value[][][]> {
    const results: Value[][][] = [];
    try {
      for (const sql of statements) {
        if (/^(SELECT|WITH)\b/.test(sql)) results.push(rowsOf(sql));
        else if (sql !== 'ROLLBACK' || database.inTransaction) database.exec(sql);
      }
    } catch (error) {
      const { name, message } = error as Error;
      throw name === 'SQLite3Error' ? new StatementError({ message }) : error;
    }
    return results;
  }

  return {
    name: `embedded SQLite ${rowsOf('SELECT sqlite_version()')[0]![0]}`,
    run,
    // The library reaches the file system, so only the first statement of the text may run.
    async define(sql) {
      try {
        database.run(sql);
      } catch (error) {
        throw new StatementError({ message: (error as Error).message });
      }
    },
    async close() {
      if (!database.isOpen) return;
      forget();
      database.close();
    },
  };
}
