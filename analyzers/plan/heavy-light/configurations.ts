/** The configurations that a maintenance-width certificate calls for. */
import type { Configuration, MaintenanceWidth } from '../../complexity/certificates.js';
import { starConfiguration } from '../../complexity/maintenance/star.js';
import type { JoinQuery } from '../../complexity/query.js';

/** Each has stores and triggers of its own, and every write passes through those of most. */
export const MOST_CONFIGURATIONS = 16;

/** Undefined if there are too many. */
export function configurationsOf(
  query: JoinQuery,
  { star, configurations }: MaintenanceWidth,
): Configuration[] | undefined {
  const count = star ? 2 ** star.partitions.length : configurations.length;
  if (count > MOST_CONFIGURATIONS) return undefined;
  if (!star) return configurations;
  return Array.from({ length: count }, (_, bits) =>
    starConfiguration(query, star.partitions.filter((_, i) => bits & (2 ** i)).flat()),
  );
}
