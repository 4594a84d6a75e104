/** The shapes that simplification leaves. That they keep the rows is in meaning.test.ts. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { simplify } from '../../analyzers/algebra/simplify.js';
import { inputsOf } from '../../analyzers/algebra/walk.js';
import { resolved } from '../support/resolve.js';
import { SHOP } from './shop.js';

function outline(relation): string {
  if (relation.kind === 'scan')
    return `${relation.alias}[${relation.columns.map(({ name }) => name)}]`;
  return `${relation.type ?? relation.kind}(${inputsOf(relation).map(outline).join(' ')})`;
}

const SHAPES = {
  'SELECT id, x FROM (SELECT * FROM loose) t': 'loose[id,x]',
  'SELECT x FROM (SELECT * FROM loose WHERE y > 0 ORDER BY id) t WHERE x > 0 ORDER BY 1':
    'project(order(filter(loose[x,y])))',
  'SELECT count(*) FROM located': 'aggregate(left(c[id] aggregate(sale[id])))',
  'SELECT array_agg(x) FROM (SELECT x FROM loose ORDER BY y) t': 'aggregate(order(loose[x,y]))',
  'SELECT src, x FROM loose RIGHT JOIN edge ON src = id': 'project(left(edge[src] loose[id,x]))',
  'SELECT id FROM (SELECT * FROM loose FULL JOIN edge ON src = id) t WHERE dst > 0':
    'project(filter(left(edge[src,dst] loose[id])))',
  'SELECT id FROM (SELECT * FROM loose LEFT JOIN edge ON src = id LIMIT 1) t WHERE dst > 0':
    'project(filter(order(left(loose[id] edge[src,dst]))))',
  'SELECT x FROM loose LEFT JOIN edge ON src = id JOIN ONLY parent ON k = dst':
    'project(inner(inner(loose[id,x] edge[src,dst]) parent[k]))',
  'SELECT b, a FROM (SELECT x + 1 AS a, id AS b, y FROM loose) t': 'project(loose[id,x])',
  'SELECT x FROM (SELECT x, rank() OVER (ORDER BY y) FROM loose) t': 'loose[x]',
  'SELECT x FROM (SELECT id, x FROM loose UNION ALL TABLE edge) t': 'set(loose[x] edge[dst])',
  'SELECT x FROM (SELECT DISTINCT id, x FROM loose) t': 'project(distinct(loose[id,x]))',
};

for (const [query, shape] of Object.entries(SHAPES)) {
  it(`simplifies ${query}`, async () => {
    const { view } = await resolved(`${SHOP}CREATE VIEW v AS ${query};`);
    assert.equal(outline(simplify(view.relation)), shape);
  });
}
