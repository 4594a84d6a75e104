/** Everything that is known of one view. Each result is computed when first asked for. */
import type { ResolvedView } from '../algebra/model.js';
import { resolveView } from '../algebra/resolve.js';
import { type Catalog, type View, displayName } from '../catalog/model.js';
import type { ViewComplexity } from '../complexity/model.js';
import { type StatisticsByTable, rowEstimatesOf } from '../complexity/row-estimates.js';
import { shapesOf } from '../complexity/shapes/view.js';
import { complexityOf } from '../complexity/view.js';
import { diagnoseView } from '../diagnostics/diagnose.js';
import type { Diagnostic } from '../diagnostics/model.js';
import { planView } from '../plan/plan.js';
import { planRowView } from '../plan/row/plan.js';
import { propertiesOf } from '../properties/view.js';
import type { ViewAnalysis } from '../report/analysis.js';
import { engineOf } from '../support/source.js';
import { type Layout, moved } from './layout.js';

/** The results that are plain data, and so can outlive the catalog that they were computed from. */
interface Lasting {
  /** Without what needs a search for widths. */
  quick: Diagnostic[];
  full: Diagnostic[];
  complexity: ViewComplexity;
  shapes: ViewAnalysis['shapes'];
}

/** Each with the layout that its spans belong to. */
export type Kept = { [Name in keyof Lasting]?: { value: Lasting[Name]; layout: Layout } };

/** A fault of Viewsmith's own. It concerns one view, and the others are still analysed. */
export function internalError(view: View, error: unknown): Diagnostic {
  const cause = error instanceof Error ? error.message : String(error);
  return {
    code: 'internal-error',
    severity: 'error',
    message: `Nothing is known of \`${view.name}\`, because Viewsmith failed on it: ${cause}. Please report this with the view's definition.`,
    span: view.span,
    view: displayName(view),
  };
}

/** The results that refer to the catalog. They are large, and quick to compute again. */
interface Passing {
  resolved?: ResolvedView;
  properties?: ViewAnalysis['properties'];
  planning?: ViewAnalysis['planning'];
}

export class ViewResults {
  private passing: Passing = {};

  constructor(
    private readonly catalog: Catalog,
    readonly view: View,
    private readonly layout: Layout,
    readonly kept: Kept = {},
    private readonly statistics?: StatisticsByTable,
  ) {}

  resolved(): ResolvedView {
    return (this.passing.resolved ??= resolveView(this.catalog, this.view));
  }

  properties(): ViewAnalysis['properties'] {
    return (this.passing.properties ??= propertiesOf(this.catalog, this.resolved()));
  }

  /** Only the plan's summary: `generate` makes plans of its own. */
  planning(): ViewAnalysis['planning'] {
    if (this.passing.planning) return this.passing.planning;
    const plan = engineOf(this.catalog.dialect) ? planRowView : planView;
    const planning = plan(this.catalog, this.resolved(), {});
    return (this.passing.planning = planning.ok
      ? { ok: true, plan: { summary: planning.plan.summary } }
      : planning);
  }

  complexity(): ViewComplexity {
    return this.lasting('complexity', () => complexityOf(this.catalog, this.resolved()));
  }

  rowEstimates() {
    return this.statistics && rowEstimatesOf(this.complexity(), this.statistics);
  }

  analysis(): ViewAnalysis {
    return {
      ...this.subject(),
      planning: this.planning(),
      complexity: this.complexity(),
      rowEstimates: this.rowEstimates(),
      shapes: this.lasting('shapes', () => shapesOf(this.catalog, this.resolved())),
    };
  }

  /** Without `advice` no width is searched for, but advice that is known already is given. */
  diagnostics(advice: boolean): Diagnostic[] {
    if (!advice) return this.recall('full') ?? this.lasting('quick', () => this.diagnose(false));
    return this.lasting('full', () => this.diagnose(true));
  }

  recall<Name extends keyof Lasting>(name: Name): Lasting[Name] | undefined {
    const entry = this.kept[name];
    if (!entry || entry.layout === this.layout) return entry?.value;
    const value = moved(entry.value, entry.layout, this.layout);
    delete this.kept[name];
    return value && this.keep(name, value);
  }

  keep<Name extends keyof Lasting>(name: Name, value: Lasting[Name]): Lasting[Name] {
    Object.assign(this.kept, { [name]: { value, layout: this.layout } });
    if (name === 'full') delete this.kept.quick;
    return value;
  }

  private lasting<Name extends keyof Lasting>(name: Name, compute: () => Lasting[Name]) {
    return this.recall(name) ?? this.keep(name, compute());
  }

  private subject() {
    return { catalog: this.catalog, resolved: this.resolved(), properties: this.properties() };
  }

  private diagnose(advice: boolean): Diagnostic[] {
    const before = { ...this.passing };
    try {
      const complexity = advice ? this.complexity() : undefined;
      return diagnoseView({ ...this.subject(), complexity, plan: this.planning() });
    } catch (error) {
      return [internalError(this.view, error)];
    } finally {
      // An editor diagnoses every view quickly, and asks more of only a few.
      if (!advice) this.passing = before;
    }
  }
}
