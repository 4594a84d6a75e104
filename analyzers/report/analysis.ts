/** All that a report or a diagram is made from. */
import type { ResolvedView } from '../algebra/model.js';
import type { Catalog } from '../catalog/model.js';
import type { ViewShapes } from '../complexity/shapes/view.js';
import type { ViewComplexity } from '../complexity/model.js';
import type { RowEstimate } from '../complexity/row-estimates.js';
import type { Plan } from '../plan/model.js';
import type { Refusal } from '../plan/options.js';
import type { ViewProperties } from '../properties/model.js';

export interface ViewAnalysis {
  catalog: Catalog;
  resolved: ResolvedView;
  properties: ViewProperties;
  complexity: ViewComplexity;
  shapes: ViewShapes;
  /** Present if a database's statistics were given. */
  rowEstimates?: RowEstimate[];
  /** The part of a `Planning` that its user is told. */
  planning:
    { ok: true; plan: Pick<Plan, 'summary' | 'sampling'> } | { ok: false; refusals: Refusal[] };
}
