/** Random schemas, views, databases and changes, over domains so small that values often meet. */
import fc from 'fast-check';

export interface Change {
  table: string;
  kind: 'insert' | 'delete' | 'update';
  /** For an update, the one column that changes. */
  column?: string;
  sql: string;
}

export interface Scenario {
  schema: string;
  /** The definition of the view `v`. */
  query: string;
  /** Inserts, parents first. One that breaks a constraint is skipped. */
  rows: string[];
  /** Each is a list of positions in `rows`. */
  databases: number[][];
  changes: Change[];
}

/** Types whose equal values differ, or that lose digits when compared with each other. */
const AWKWARD = [
  { type: 'numeric', values: ['1.0', '1.00', '2'] },
  { type: 'int8', values: ['9007199254740992', '9007199254740993', '1'] },
  { type: 'float8', values: ['9007199254740992', '1', '2'] },
  { type: 'text COLLATE caseless', values: [`'a'`, `'A'`, `'b'`] },
  { type: 'text', values: [`'a'`, `'A'`, `'b'`] },
];
const COLUMNS = ['id', 'a', 'b', 'x'];
const TABLES = ['t0', 't1', 't2'];

export const PRELUDE = `CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);`;

function build(next: () => number): Scenario {
  const below = (n: number) => next() % n;
  const chance = (percent: number) => below(100) < percent;
  const pick = <T>(items: T[]) => items[below(items.length)]!;
  const times = <T>(n: number, make: (i: number) => T) =>
    Array.from({ length: n }, (_, i) => make(i));
  const some = <T>(items: T[], most: number) => [
    ...new Set(times(1 + below(most), () => pick(items))),
  ];

  const family = pick([AWKWARD.slice(0, 3), AWKWARD.slice(3)]);
  const action = () =>
    pick(['NO ACTION', 'NO ACTION', 'RESTRICT', 'CASCADE', 'CASCADE', 'SET NULL']);
  const parents: string[] = [];
  const links: [string, string, string][] = [];
  const rows: string[] = [];
  const changes: Change[] = [];
  const schema = TABLES.map((table) => {
    const awkward = pick(family);
    const required = COLUMNS.filter((name) => name === 'id' || chance(40));
    const parts = COLUMNS.map(
      (name) =>
        `${name} ${name === 'x' ? awkward.type : 'int'}${required.includes(name) ? ' NOT NULL' : ''}`,
    );
    if (chance(70)) {
      parts.push('PRIMARY KEY (id)');
      parents.push(table);
    } else if (chance(40)) parts.push('UNIQUE (id, a)');
    if (chance(30))
      parts.push(
        pick(['UNIQUE (b)', 'UNIQUE (x)', 'UNIQUE (a, b)', 'UNIQUE NULLS NOT DISTINCT (b)']),
      );
    for (const column of ['a', 'b']) {
      const candidates = parents.filter((parent) => parent !== table || chance(15));
      if (!candidates.length || !chance(column === 'a' ? 65 : 15)) continue;
      const parent = pick(candidates);
      links.push([table, column, parent]);
      parts.push(
        `FOREIGN KEY (${column}) REFERENCES ${parent} ON DELETE ${action()} ON UPDATE ${action()}`,
      );
    }
    const value = (name: string) =>
      !required.includes(name) && chance(20)
        ? 'NULL'
        : pick(
            name === 'x'
              ? awkward.values
              : name === 'id'
                ? ['1', '2', '3']
                : ['0', '1', '1', '2', '2'],
          );
    // Each row is a small step from another, so that different databases often look the same.
    const pool = [COLUMNS.map(value)];
    while (pool.length < 6)
      pool.push(pick(pool).map((old, i) => (chance(i ? 35 : 70) ? value(COLUMNS[i]!) : old)));
    for (const row of pool) {
      const one = `ctid = (SELECT ctid FROM ${table} r WHERE r::text = ROW(${row})::${table}::text LIMIT 1)`;
      rows.push(`INSERT INTO ${table} VALUES (${row})`);
      changes.push({ table, kind: 'insert', sql: rows.at(-1)! });
      changes.push({ table, kind: 'delete', sql: `DELETE FROM ${table} WHERE ${one}` });
      for (const column of some(COLUMNS, 3)) {
        changes.push({
          table,
          kind: 'update',
          column,
          sql: `UPDATE ${table} SET ${column} = ${value(column)} WHERE ${one}`,
        });
      }
    }
    const partial = chance(10) ? `\nCREATE UNIQUE INDEX ON ${table} (a) WHERE b = 1;` : '';
    return `CREATE TABLE ${table} (${parts.join(', ')});${partial}`;
  }).join('\n');

  let aliases = 0;
  const wild = chance(50);
  const rarely = (percent: number) => wild && chance(percent);
  interface Item {
    sql: string;
    alias: string;
    table?: string;
  }
  const numbers = (items: Item[]) =>
    items.flatMap(({ alias }) => ['id', 'a', 'b'].map((c) => `${alias}.${c}`));

  function item(depth: number, outer: Item[], used: Item[]): Item {
    const alias = `r${aliases++}`;
    if (depth > 0 && rarely(30)) {
      const lateral = used.length > 0 && chance(25);
      return {
        alias,
        sql: `${lateral ? 'LATERAL ' : ''}(${query(depth - 1, lateral ? used : outer, 4)}) ${alias} (${COLUMNS})`,
      };
    }
    const unused = TABLES.filter((table) => !used.some((other) => other.table === table));
    const table = pick(chance(85) && unused.length ? unused : TABLES);
    return { alias, table, sql: `${table} ${alias}` };
  }

  function link(left: Item[], right: Item): string {
    const natural = left.flatMap((other) =>
      links.flatMap(([child, column, parent]) => [
        ...(child === other.table && parent === right.table
          ? [`${other.alias}.${column} = ${right.alias}.id`]
          : []),
        ...(child === right.table && parent === other.table
          ? [`${other.alias}.id = ${right.alias}.${column}`]
          : []),
      ]),
    );
    if (natural.length && chance(75)) return pick(natural);
    if (chance(12)) return `${pick(left).alias}.x = ${right.alias}.x`;
    return `${pick(numbers(left))} ${rarely(15) ? pick(['<', 'IS NOT DISTINCT FROM']) : '='} ${pick(numbers([right]))}`;
  }

  function predicate(depth: number, items: Item[]): string {
    const column = pick(numbers(items));
    const constant = below(3);
    if (depth > 0 && rarely(35)) {
      const inner = item(0, [], items);
      const from = `FROM ${inner.sql}${chance(70) ? ` WHERE ${link(items, inner)}` : ''}`;
      const test = pick(['IN', 'NOT IN', '< ANY', '<> ALL', '>= ALL']);
      return pick([
        `EXISTS (SELECT ${from})`,
        `NOT EXISTS (SELECT ${from})`,
        `${column} ${test} (SELECT ${pick(numbers([inner]))} ${from})`,
      ]);
    }
    if (!rarely(60)) return `${column} ${pick(['=', '=', '<', '>=', '<>'])} ${constant || 1}`;
    return pick([
      `${column} IS NULL`,
      `${column} IS NOT NULL`,
      `${column} ${pick(['=', '<', '<='])} ${pick(numbers(items))}`,
      `${column} ${pick(['IN', 'NOT IN'])} (${constant}, 2)`,
      `(${column} = ${constant} OR ${pick(numbers(items))} IS NULL)`,
      `coalesce(${column}, 1) = ${pick(numbers(items))}`,
      `${pick(items).alias}.x = ${pick(pick(family).values)}`,
    ]);
  }

  /** With a `width` of 4, the last column is one of the awkward ones. */
  function select(depth: number, outer: Item[], width?: number): string {
    const items = [item(depth, outer, [])];
    let from = items[0]!.sql;
    for (let n = pick([0, 0, 1, 1, 1, 2]); n > 0; n--) {
      const right = item(depth, outer, items);
      const sides = right.sql.startsWith('LATERAL')
        ? ['LEFT ']
        : ['LEFT ', 'LEFT ', 'RIGHT ', 'FULL '];
      const type = chance(wild ? 45 : 15) ? pick(sides) : '';
      from += ` ${type}JOIN ${right.sql} ON ${link(items, right)}`;
      items.push(right);
      if (type !== 'FULL ' && chance(15)) from += ` AND ${predicate(0, items)}`;
    }
    const tests = times(pick([0, 0, 0, 1, 1, 2]), () => predicate(depth, items));
    if (outer.length) tests.push(link(outer, items[0]!));
    if (tests.length) from += ` WHERE ${tests.join(' AND ')}`;

    const all = numbers(items);
    const awkward = `${pick(items).alias}.x`;
    const count = width ? width - 1 : 1 + below(4);
    const last = width || chance(25) ? [awkward] : [];
    if (chance(30)) {
      const keys = chance(85) ? some(all, 2) : [];
      const calls = () =>
        pick([
          'count(*)',
          'count(*)',
          'count(#)',
          'sum(#)',
          'sum(#)',
          'min(#)',
          'max(#)',
          'avg(#)',
          'count(DISTINCT #)',
        ]).replace('#', pick(all));
      const grouped = [...keys, ...last];
      const sets = grouped.length > 0 && rarely(30);
      const outputs = [...keys.filter(() => chance(90)), ...times(3, calls)].slice(
        0,
        width ? count : keys.length + 1 + below(3),
      );
      if (sets && chance(50)) outputs[outputs.length - 1] = `grouping(${grouped})`;
      const by = sets
        ? pick([
            `ROLLUP (${grouped})`,
            `CUBE (${grouped})`,
            `GROUPING SETS ((${grouped}), (${pick(grouped)}))`,
          ])
        : grouped.join();
      return `SELECT ${[...outputs, ...last]} FROM ${from}${by && ` GROUP BY ${by}`}${rarely(15) ? ' HAVING count(*) > 1' : ''}`;
    }
    const everything = [...all, ...items.map(({ alias }) => `${alias}.x::text COLLATE "C"`)];
    const output = () => {
      const column = chance(35) ? `${pick(items).alias}.id` : pick(all);
      if (!rarely(25)) return chance(8) ? `${column} + ${pick(all)}` : column;
      return pick([
        `${below(2)}`,
        `coalesce(${column}, 0)`,
        `nullif(${column}, 1)`,
        `CASE WHEN ${pick(all)} = 1 THEN ${column} ELSE 0 END`,
        `unnest(ARRAY[${column}, ${pick(all)}])`,
        `(random() * 2)::int`,
        `length(${pick(items).alias}.x::text)`,
        `row_number() OVER (PARTITION BY ${column} ORDER BY ${everything})`,
        `count(*) OVER (PARTITION BY ${column})`,
        `(SELECT max(s.b) FROM ${pick(TABLES)} s WHERE s.a = ${column})`,
      ]);
    };
    const outputs = [...times(count, output), ...last];
    if (rarely(8)) {
      const key = pick(all);
      return `(SELECT DISTINCT ON (${key}) ${outputs} FROM ${from} ORDER BY ${key}, ${everything})`;
    }
    if (rarely(8))
      return `(SELECT ${outputs} FROM ${from} ORDER BY ${everything} LIMIT ${1 + below(2)})`;
    return `SELECT ${chance(18) ? 'DISTINCT ' : ''}${outputs} FROM ${from}`;
  }

  function query(depth: number, outer: Item[], width?: number): string {
    if (!rarely(20)) return select(depth, outer, width);
    const operator = pick([
      'UNION',
      'UNION ALL',
      'UNION ALL',
      'INTERSECT',
      'INTERSECT ALL',
      'EXCEPT',
      'EXCEPT ALL',
    ]);
    return `${select(0, outer, 4)} ${operator} ${select(0, outer, 4)}`;
  }

  const definition = query(1, []);
  const databases = times(40, () => {
    const density = pick([25, 45, 70]);
    return rows.flatMap((_, i) => (chance(density) ? (chance(12) ? [i, i] : [i]) : []));
  });
  return { schema, query: definition, rows, databases, changes };
}

export const scenarios: fc.Arbitrary<Scenario> = fc
  .noShrink(fc.noBias(fc.infiniteStream(fc.nat())))
  .map((stream) => build(() => stream.next().value));
