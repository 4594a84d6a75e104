/** Join cores, written as `role(free | inputs) = atom(variables) … + what lies beyond`. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { joinCoresOf, type JoinCore } from '../../analyzers/algebra/hypergraph.js';
import { resolved } from '../support/resolve.js';
import { QUERIES } from './queries.js';
import { SHOP } from './shop.js';

async function coresOf(query: string, annotation = '') {
  const sql = `${SHOP}${annotation}\nCREATE VIEW v AS ${query};`;
  const { catalog, view } = await resolved(sql);
  return { sql, view, cores: joinCoresOf(catalog, view) };
}

const written = ({ role, free, inputs, atoms, beyond }: JoinCore) =>
  `${role}(${free}${inputs.length ? `|${inputs}` : ''}) = ` +
  [
    ...atoms.map(({ name, variables }) => `${name}(${variables})`),
    ...beyond.map(({ kind }) => `+${kind}`),
  ].join(' ');

const CORES = {
  'SELECT city, sum(amount * qty) FROM customer c JOIN sale s USING (id) GROUP BY city': [
    'main(city) = c(id,city) s(id,qty,amount)',
  ],
  'SELECT count(*) FROM edge a, edge b, edge c WHERE a.dst = b.src AND (b.dst, c.dst) = (c.src, a.src)':
    ['main() = a(src,a.dst) b(a.dst,b.dst) c(b.dst,src)'],
  'SELECT x, dst FROM loose, edge WHERE id = src AND src = 1': ['main(x,dst) = loose(x) edge(dst)'],
  'SELECT a.id FROM customer a JOIN customer b ON a.name::text = b.city': [
    'main(id) = a(id,name) b(name)',
  ],
  'SELECT a.id FROM customer a JOIN customer b ON a.email = b.email': [
    'main(id) = a(id,a.email) b(b.email) +join-condition',
  ],
  'SELECT x FROM loose JOIN sale ON weight = x': [
    'main(x) = loose(x) sale(weight) +join-condition',
  ],
  'SELECT x FROM loose JOIN sale ON amount::int = x': [
    'main(x) = loose(x) sale(amount) +join-condition',
  ],
  'SELECT p FROM (SELECT x AS p, id AS q, y + 1 AS unused FROM loose WHERE x > 0) t JOIN edge ON src = q':
    ['main(x) = loose(src,x) edge(src)'],
  'SELECT x FROM loose LEFT JOIN edge ON src = id AND x = 1 AND dst = 2': [
    'main(x) = loose(src,x) edge(src) +outer-join',
  ],
  'SELECT x FROM loose LEFT JOIN edge ON src = id WHERE dst > 0': [
    'main(x) = loose(src,x) edge(src,dst)',
  ],
  'SELECT max(x) FROM loose, edge WHERE id < src': [
    'main() = loose(id,x) edge(src) +inequality +min-max',
  ],
  'SELECT x % 2, count(DISTINCT y) FROM loose GROUP BY 1 HAVING count(*) > 1': [
    'main(x) = loose(x,y) +having +aggregate +expression-key',
  ],
  'SELECT sum(x / dst) FROM loose JOIN edge ON id = src': [
    'main() = loose(src,x) edge(src,dst) +aggregate',
  ],
  'SELECT total FROM spend WHERE who = 1': ['main() = sale(amount)'],
  'SELECT x FROM (SELECT DISTINCT x, y FROM loose) t': ['main(x,y) = loose(x,y)'],
  'SELECT id FROM (SELECT *, rank() OVER (ORDER BY y) FROM loose) t WHERE x = 1 LIMIT 1': [
    'main(id) = loose(id,x,y) +limit +window +having',
  ],
  'SELECT city, total FROM located': [
    'main(city,sum) = c(id,city) s(id,sum) +outer-join +derived-table',
    'derived(id) = sale(id,amount)',
  ],
  'SELECT x FROM loose WHERE EXISTS (SELECT * FROM edge WHERE src = id)': [
    'main(x) = loose(id,x) +subquery',
    'subquery(src|src) = edge(src)',
  ],
  'SELECT x FROM loose UNION SELECT dst FROM edge UNION SELECT k FROM parent': [
    'branch(x) = loose(x) +set-operation',
    'branch(dst) = edge(dst) +set-operation',
    'branch(k) = parent(k) +set-operation',
  ],
  'SELECT t FROM customer c, unnest(tags) t': ['main(t) = c(tags) t(t) +lateral +table-function'],
  'SELECT a.x FROM missing a JOIN absent b ON a.k = b.k': [
    'main(x) = a(k,x) b(k) +unknown-table +unknown-table',
  ],
};

for (const [query, expected] of Object.entries(CORES)) {
  it(`finds the cores of ${query}`, async () => {
    assert.deepEqual((await coresOf(query)).cores.map(written), expected);
  });
}

it('takes inputs from the annotation', async () => {
  const { cores } = await coresOf(
    'SELECT src AS a, x FROM loose JOIN edge ON dst = id',
    '-- viewsmith: input (a)',
  );
  assert.deepEqual(cores.map(written), ['main(src,x|src) = loose(dst,x) edge(src,dst)']);
});

it("places an inlined view's parts at the reference to it", async () => {
  const { sql, cores } = await coresOf('SELECT l.city FROM located l JOIN edge e ON e.src < l.id');
  const text = ({ span }) => sql.slice(span.start, span.end);
  assert.deepEqual(cores[0].atoms.map(text), ['located l', 'located l', 'edge e']);
  assert.deepEqual(cores[0].beyond.map(text), ['located l', 'located l', 'e.src < l.id']);
});

it('gives well-formed cores for all of SELECT', async () => {
  for (const query of Object.values(QUERIES).flat()) {
    const { view, cores } = await coresOf(query);
    assert.ok(cores.length, query);
    for (const { atoms, variables, free, beyond } of cores) {
      const names = variables.map(({ name }) => name);
      assert.equal(new Set(atoms.map(({ name }) => name)).size, atoms.length, query);
      assert.deepEqual(
        [...new Set([...free, ...atoms.flatMap((atom) => atom.variables)])].sort(),
        names.sort(),
        query,
      );
      for (const { span } of [...atoms, ...beyond])
        assert.ok(span.start >= view.view.statement.start, query);
    }
  }
});
