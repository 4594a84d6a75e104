/** Random MySQL and SQLite tables, with the keys and foreign-key actions that triggers must follow. */
import type { Random } from '../../server/verify/random.js';
import type { Column, Source, Type } from './schemas.js';

export type RowEngine = 'mysql' | 'sqlite';

const VALUES: Record<RowEngine, [name: string, declaration: string, type: Type][]> = {
  mysql: [
    ['price', 'decimal(8, 2)', 'money'],
    ['weight', 'double', 'float'],
    ['label', 'text', 'text'],
    ['`Odd ``name```', 'varchar(5)', 'text'],
    ['flag', 'boolean', 'bool'],
    ['seen', 'datetime', 'time'],
    ['stamp', 'timestamp NULL', 'time'],
    ['stock', 'int unsigned', 'int'],
  ],
  sqlite: [
    ['price', 'decimal(8, 2)', 'money'],
    ['weight', 'real', 'float'],
    ['label', 'text', 'text'],
    ['"Odd ""name"""', 'varchar(5) COLLATE NOCASE', 'text'],
    ['flag', 'boolean', 'bool'],
    ['seen', 'datetime', 'time'],
    ['stock', 'bigint', 'int'],
  ],
};

export function rowSchema(engine: RowEngine, random: Random): { ddl: string[]; tables: Source[] } {
  const ddl: string[] = [];
  const tables: Source[] = [];
  const referable: { name: string; key: string; nullable: boolean }[] = [];
  for (let index = 0, count = random.between(2, 4); index < count; index++) {
    const name = `t${index}`;
    const key = random.weighted([
      [10, 'PRIMARY KEY (id)'],
      [2, 'PRIMARY KEY (id, k)'],
      [2, 'UNIQUE (id)'],
      [3, ''],
    ]);
    const [refRequired, kRequired] = [random.chance(0.5), random.chance(0.4)];
    if (key)
      referable.push({
        name,
        key: key.includes('k)') ? 'id, k' : 'id',
        nullable: key.startsWith('UNIQUE'),
      });
    const values = random.sample(VALUES[engine], random.between(2, 4));
    const parts = [
      `id ${random.pick(['integer', 'int', 'int NOT NULL'])}`,
      `ref int${refRequired ? ' NOT NULL' : ''}`,
      `k int${kRequired ? ' NOT NULL' : ''}`,
      ...values.map(([column, declaration]) => `${column} ${declaration}`),
      ...(key ? [key] : []),
      ...(random.chance(0.12) ? ['UNIQUE (ref, k)'] : []),
    ];
    const parents = referable.filter((parent) => parent.name !== name || random.chance(0.3));
    if (parents.length > 0 && random.chance(0.8)) {
      const parent = random.pick(parents);
      const simple = parent.key === 'id';
      const actions = ['RESTRICT', 'CASCADE', ...(simple && !refRequired ? ['SET NULL'] : [])];
      // MariaDB refuses a cascade that could put NULL into a NOT NULL column.
      const onUpdate =
        engine === 'mysql' && parent.nullable && refRequired ? ['RESTRICT'] : actions;
      parts.push(
        `FOREIGN KEY (${simple ? 'ref' : 'ref, k'}) REFERENCES ${parent.name} (${parent.key})` +
          (random.chance(0.25)
            ? ''
            : ` ON DELETE ${random.pick(actions)} ON UPDATE ${random.pick(onUpdate)}`),
      );
    }
    const clustered = engine === 'sqlite' && key.startsWith('PRIMARY') && random.chance(0.2);
    ddl.push(`CREATE TABLE ${name} (${parts.join(', ')})${clustered ? ' WITHOUT ROWID' : ''};`);
    const columns: Column[] = [
      ...['id', 'ref', 'k'].map((sql): Column => ({ sql, type: 'int' })),
      ...values.map(([sql, , type]) => ({ sql, type })),
    ];
    tables.push({ name, columns, scans: 1 });
  }
  return { ddl, tables };
}
