/** Which objects of a database are the user's: conditions that the catalog's queries share. */

export const inUserSchema = (namespace: string): string =>
  `${namespace} IN (SELECT oid FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema')`;

/** Leaves out an extension's objects, and those that bear a stamp of Viewsmith's own. */
export const isUsers = (catalog: string, id: string, namespace: string): string => `
  ${inUserSchema(namespace)}
  AND NOT EXISTS (SELECT FROM pg_depend
    WHERE classid = '${catalog}'::regclass AND objid = ${id} AND deptype = 'e')
  AND NOT EXISTS (SELECT FROM pg_description
    WHERE classoid = '${catalog}'::regclass AND objoid = ${id} AND objsubid = 0
      AND description ~ '^viewsmith (log )?[0-9a-f]{10} format [0-9]')`;

/** A common table expression, `tables`. */
export const TABLES = `tables AS (
  SELECT * FROM pg_class c
  WHERE relkind IN ('r', 'p', 'f') AND ${isUsers('pg_class', 'c.oid', 'c.relnamespace')})`;
