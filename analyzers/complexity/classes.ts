/** All the classes of one conjunctive query, in polynomial time. */
import { acyclicity, bergeAcyclicity, freeConnexity } from './acyclicity.js';
import type { QueryClasses } from './certificates.js';
import { accessClass } from './fracture.js';
import { hierarchy, qHierarchy } from './hierarchy.js';
import { extendByKeys } from './keys.js';
import type { JoinQuery } from './query.js';
import { staticDynamicClass } from './safe-paths.js';

const shapeOf = (query: JoinQuery): QueryClasses['withKeys'] => ({
  acyclic: acyclicity(query),
  bergeAcyclic: bergeAcyclicity(query),
  freeConnex: freeConnexity(query),
  hierarchical: hierarchy(query),
  qHierarchical: qHierarchy(query),
});

export function classify(query: JoinQuery): QueryClasses {
  const extended = extendByKeys(query);
  return {
    ...shapeOf(query),
    extended,
    withKeys: shapeOf(extended),
    staticDynamic: staticDynamicClass(query),
    access: accessClass(query),
  };
}
