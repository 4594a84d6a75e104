/** How the time for a view's properties grows with its tables, beside that for resolving it. */
import { resolveView } from '../../analyzers/algebra/resolve.js';
import { propertiesOf } from '../../analyzers/properties/view.js';
import { resolved } from '../support/resolve.js';

function chain(length: number): string {
  const numbers = Array.from({ length }, (_, i) => i);
  const tables = numbers.map(
    (i) =>
      `CREATE TABLE t${i} (id int PRIMARY KEY, up int REFERENCES t${Math.max(0, i - 1)}, u int NOT NULL UNIQUE, note text);`,
  );
  const joins = numbers
    .slice(1)
    .map((i) => `JOIN t${i} ON t${i}.up = t${i - 1}.id AND t${i}.u > ${i}`);
  const columns = numbers.map(
    (i) => `t${i}.id AS id${i}, t${i}.u AS u${i}, t${i}.note AS note${i}`,
  );
  return `${tables.join('\n')} CREATE VIEW v AS SELECT ${columns} FROM t0 ${joins.join(' ')};`;
}

/** The least processor time of several runs, in milliseconds. */
const best = (run: () => unknown) =>
  Math.min(
    ...Array.from({ length: 12 }, () => {
      const start = process.cpuUsage();
      run();
      const { user, system } = process.cpuUsage(start);
      return (user + system) / 1000;
    }),
  );

for (const length of [8, 16, 32, 64]) {
  const { catalog, view } = await resolved(chain(length));
  const properties = best(() => propertiesOf(catalog, view));
  const ratio = properties / best(() => resolveView(catalog, view.view));
  console.log(
    `properties of a join of ${length} tables: ${properties.toFixed(1)} ms, ${ratio.toFixed(1)} times name resolution`,
  );
}
