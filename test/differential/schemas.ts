/** Random tables, with the keys, foreign keys and layouts that maintenance must get right. */
import type { Random } from '../../server/verify/random.js';

/**
 * `money` has a fixed scale. Equal values of `numeric` may print differently, and `rounded` depends
 * on the order of summation, so views never let either decide which rows there are.
 */
export type Type =
  | 'int'
  | 'money'
  | 'numeric'
  | 'float'
  | 'rounded'
  | 'text'
  | 'bool'
  | 'time'
  | 'ints'
  | 'jsonb'
  | 'json';

export interface Column {
  /** Its name, or an expression. */
  sql: string;
  type: Type;
}

/** A table or a view. `scans` counts the tables below it. */
export interface Source {
  name: string;
  columns: Column[];
  scans: number;
}

const VALUES: [name: string, declaration: string, type: Type][] = [
  ['price', 'numeric(8, 2)', 'money'],
  ['amount', 'numeric', 'numeric'],
  ['weight', 'float8', 'float'],
  ['label', 'text', 'text'],
  ['"Odd ""name"""', 'varchar(5)', 'text'],
  ['flag', 'boolean', 'bool'],
  ['at', 'timestamptz', 'time'],
  ['tags', 'int[]', 'ints'],
  ['doc', 'jsonb', 'jsonb'],
  ['raw', 'json', 'json'],
  ['count', 'bigint', 'int'],
];

const ROUTINES = [
  `CREATE FUNCTION twice(n numeric) RETURNS numeric LANGUAGE sql IMMUTABLE AS 'SELECT n * 2';`,
  'CREATE AGGREGATE total(numeric) (sfunc = numeric_add, stype = numeric);',
];

const ACTIONS = [
  '',
  '',
  ' ON DELETE CASCADE',
  ' ON DELETE CASCADE ON UPDATE CASCADE',
  ' ON UPDATE CASCADE',
  ' DEFERRABLE INITIALLY DEFERRED',
  ' DEFERRABLE',
];

export function randomSchema(random: Random): { ddl: string[]; tables: Source[] } {
  const ddl = [...ROUTINES];
  const tables: Source[] = [];
  const referable: { name: string; key: string[] }[] = [];
  for (let index = 0, count = random.between(2, 4); index < count; index++) {
    const name = `t${index}`;
    const required = (chance: number) => (random.chance(chance) ? ' NOT NULL' : '');
    const key = random.weighted([
      [10, 'PRIMARY KEY (id)'],
      [2, 'PRIMARY KEY (id, k)'],
      [1, 'PRIMARY KEY (id) DEFERRABLE'],
      [2, 'UNIQUE (id)'],
      [4, ''],
    ]);
    if (key && !key.includes('DEFERRABLE')) {
      referable.push({ name, key: key.includes('k)') ? ['id', 'k'] : ['id'] });
    }
    const values = random.sample(VALUES, random.between(2, 4));
    const refRequired = required(0.5);
    const parts = [
      'id int',
      `ref int${refRequired}`,
      `k int${required(0.4)}`,
      ...values.map(([column, declaration]) => `${column} ${declaration}${required(0.3)}`),
      ...(key ? [key] : []),
    ];
    const layout = random.weighted([
      [14, 'plain'],
      [2, 'partitioned'],
      [1.5, 'inherited'],
    ]);
    const partitioning = layout === 'partitioned' ? random.pick(['RANGE', 'HASH']) : '';
    ddl.push(
      `CREATE TABLE ${name} (${parts.join(', ')})${partitioning && ` PARTITION BY ${partitioning} (id)`};`,
    );
    if (partitioning) {
      const bounds =
        partitioning === 'HASH'
          ? [0, 1].map((remainder) => `FOR VALUES WITH (MODULUS 2, REMAINDER ${remainder})`)
          : ['FOR VALUES FROM (MINVALUE) TO (3)', 'DEFAULT'];
      bounds.forEach((bound, at) =>
        ddl.push(`CREATE TABLE ${name}_${at} PARTITION OF ${name} ${bound};`),
      );
    }
    if (layout === 'inherited')
      ddl.push(`CREATE TABLE ${name}_child (extra int) INHERITS (${name});`);
    if (random.chance(0.1)) ddl.push(`CREATE UNIQUE INDEX ON ${name} (id, ref) WHERE k > 1;`);

    const parents = referable.filter((parent) => parent.name !== name || random.chance(0.3));
    if (parents.length > 0 && random.chance(0.75)) {
      const parent = random.pick(parents);
      const simple = parent.key.length === 1;
      const nulling = simple && !refRequired ? [' ON DELETE SET NULL ON UPDATE SET NULL'] : [];
      const unchecked = partitioning ? [] : [' NOT VALID'];
      ddl.push(
        `ALTER TABLE ${name} ADD FOREIGN KEY (${simple ? 'ref' : 'ref, k'}) REFERENCES ${parent.name} ` +
          `(${parent.key.join(', ')})${random.pick([...ACTIONS, ...nulling, ...unchecked])};`,
      );
    }
    const columns = [
      ...['id', 'ref', 'k'].map((sql): Column => ({ sql, type: 'int' })),
      ...values.map(([sql, , type]) => ({ sql, type })),
    ];
    tables.push({ name, columns, scans: 1 });
    if (layout === 'inherited' && random.chance(0.3)) {
      tables.push({ name: `ONLY ${name}`, columns, scans: 1 });
    }
  }
  return { ddl, tables };
}
