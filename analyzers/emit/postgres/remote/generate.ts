/** The scripts for views that are kept apart from their tables: by auxiliary views, or elsewhere. */
import type { ResolvedView } from '../../../algebra/model.js';
import { displayName, type Catalog } from '../../../catalog/model.js';
import { planAuxiliary } from '../../../plan/auxiliary/plan.js';
import { planReplica, sourcesOf, type Replica } from '../../../plan/auxiliary/replica.js';
import type { PlanOptions } from '../../../plan/options.js';
import { dropScript } from '../script.js';
import { auxiliaryScript } from './auxiliary.js';
import { setTag } from './names.js';
import { dropPublisherScript, publisherScript } from './publisher.js';
import { dropSubscriberScript, subscriberScript } from './subscriber.js';

export interface ApartOptions {
  /** Keeps auxiliary views, so that no trigger reads a base table. */
  auxiliary?: boolean;
  /** Gives the script for the source of this name, which publishes what the views need. */
  publisher?: string;
  /** Gives the script for the server that keeps the views from its sources' changes. */
  subscriber?: boolean;
}

type Options = ApartOptions & PlanOptions & { replace?: boolean; drop?: boolean };
type Result = { sql: string } & Pick<Replica, 'plans' | 'refused'>;

export const isApart = ({ auxiliary, publisher, subscriber }: ApartOptions): boolean =>
  Boolean(auxiliary || subscriber) || publisher !== undefined;

const only = (sql: string): Result => ({ sql, plans: [], refused: [] });

function withAuxiliaries(catalog: Catalog, views: ResolvedView[], options: Options): Result {
  if (options.drop) return only(dropScript(views.map(({ view }) => view)));
  const planned = views.map((each) => ({ ...planAuxiliary(catalog, each, options), ...each }));
  const kept = planned.filter((each) => each.ok);
  return {
    sql: auxiliaryScript(kept, options),
    plans: kept.map(({ plan }) => plan),
    refused: planned.flatMap((each) =>
      each.ok ? [] : { view: each.view, refusals: each.refusals },
    ),
  };
}

export function generateApart(catalog: Catalog, views: ResolvedView[], options: Options): Result {
  const { auxiliary, publisher, subscriber, replace, drop } = options;
  const refuseAll = (reason: string): Result => ({
    ...only(''),
    refused: views.map(({ view }) => {
      const message = `No script is written for ${displayName(view)}: ${reason}.`;
      return { view, refusals: [{ code: 'unsupported-target', message, span: view.span }] };
    }),
  });
  if ([auxiliary, subscriber, publisher !== undefined].filter(Boolean).length > 1) {
    return refuseAll('auxiliary, publisher and subscriber are different scripts, so ask for one');
  }
  if (auxiliary) return withAuxiliaries(catalog, views, options);
  if (replace) return refuseAll('a subscriber has no view of yours to replace');

  // A view without a source is refused, and must not change the names of what the others need.
  const remote = views.filter((each) => sourcesOf([each]).length > 0).map(({ view }) => view);
  const tag = setTag(remote);
  const sources = sourcesOf(views);
  if (publisher !== undefined && sources.length && !sources.includes(publisher)) {
    return refuseAll(`no table has the source ${publisher}. The sources are ${sources.join(', ')}`);
  }
  if (drop && sources.length) {
    return only(
      publisher === undefined
        ? dropSubscriberScript(tag, sources, remote)
        : dropPublisherScript(tag, publisher),
    );
  }
  const replica = planReplica(catalog, views, options);
  const { feeds, plans, refused } = replica;
  if (publisher === undefined) {
    return { sql: plans.length ? subscriberScript(tag, replica) : '', plans, refused };
  }
  const publishes = feeds.some(({ source }) => source === publisher);
  return { sql: publishes ? publisherScript(tag, publisher, feeds) : '', plans, refused };
}
