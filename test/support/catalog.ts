/** Builds a catalog from SQL text. */
import { buildCatalog } from '../../analyzers/catalog/build.js';
import { loadParsers, readSource } from '../../analyzers/syntax/read.js';

/** One text is the file `test.sql`; a list is `1.sql`, `2.sql`, …. `problems` has all of them. */
export async function catalogOf(sql, config?, dialect = config?.dialect ?? 'postgres') {
  await loadParsers();
  const files = Array.isArray(sql)
    ? sql.map((text, index) => readSource(`${index + 1}.sql`, text, dialect))
    : [readSource('test.sql', sql, dialect)];
  const { catalog, problems } = buildCatalog(files, dialect, config);
  return { catalog, problems: [...files.flatMap((file) => file.problems), ...problems] };
}
