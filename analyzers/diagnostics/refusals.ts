/** Why no triggers can be generated: `volatile-function`, `unsupported-construct` and their kin. */
import type { Finding, Subject } from './model.js';
import { severityOf } from './registry.js';
import { contains } from './spans.js';

export function refusals({ resolved, plan }: Subject): Finding[] {
  if (resolved.problems.length) return [];
  const reasons = plan && !plan.ok ? plan.refusals : resolved.obstacles;
  return reasons.map((reason): Finding => {
    // An obstacle is no mistake of this view: it is valid SQL, or is reported in the view it is in.
    const isObstacle = resolved.obstacles.some(
      ({ code, span }) => code === reason.code && contains(span, reason.span),
    );
    const overstated = isObstacle && ['error', 'warning'].includes(severityOf(reason.code));
    const { code, message, span } = reason;
    return { code, message, span, ...(overstated && { severity: 'information' }) };
  });
}
