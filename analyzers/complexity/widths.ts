/** All the widths of one conjunctive query. */
import { DEFAULT_STEPS } from './budget.js';
import type { QueryWidths } from './certificates.js';
import { edgeCover } from './cover.js';
import { accessClass } from './fracture.js';
import { maintenanceWidth } from './maintenance/width.js';
import { accessWidths } from './orders/access.js';
import { freeConnexWidth, hypertreeWidth, preprocessingWidth } from './orders/hypertree.js';
import type { JoinQuery } from './query.js';

/** Each search has its own share of `steps`, so that a hard one does not starve the others. */
export const widthsOf = (query: JoinQuery, steps = DEFAULT_STEPS): QueryWidths => ({
  edgeCover: edgeCover(query.atoms),
  fhtw: hypertreeWidth(query, steps / 8),
  freeConnexFhtw: freeConnexWidth(query, steps / 8),
  preprocessing: preprocessingWidth(query, steps / 4),
  access: accessWidths(accessClass(query), steps / 4),
  // Only for small joins is this search likely to finish, and so worth a longer wait.
  maintenance: maintenanceWidth(query, query.atoms.length <= 6 ? steps * 3 : steps),
});
