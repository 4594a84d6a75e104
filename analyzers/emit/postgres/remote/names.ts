/** The names that a publisher's script and a subscriber's must agree on. */
import { relationKey, type QualifiedName } from '../../../catalog/model.js';
import type { Feed } from '../../../plan/auxiliary/feeds.js';
import { digest } from '../../../support/names.js';
import { boundExprSql } from '../query.js';
import { identifier } from '../quote.js';

/** Tells apart the sets of views that are generated together. */
export const setTag = (views: QualifiedName[]): string =>
  digest(views.map(relationKey).sort().join('\0'), 8);

/** A slot's name has only lower-case letters, digits and underscores. */
function slug(source: string): string {
  const plain = source
    .toLowerCase()
    .replace(/[^a-z0-9_]/g, '_')
    .slice(0, 20);
  return plain === source ? plain : `${plain}_${digest(source, 6)}`;
}

/** The name of both the slot and the subscription. */
export const streamName = (tag: string, source: string): string =>
  `viewsmith_${slug(source)}_${tag}`;

/** The setting that says how a subscriber reaches the source. */
export const connectionSetting = (source: string): string => `viewsmith.source_${slug(source)}`;

export const filterSql = ({ filter, columns }: Feed): string | undefined =>
  filter &&
  boundExprSql(filter, { outer: new Map(columns.map(({ id, name }) => [id, identifier(name)])) });

/** Changes when something else would have to be sent. */
export const shapeOf = (feeds: Feed[]): string =>
  digest(
    JSON.stringify(
      feeds.map((feed) => [
        relationKey(feed.table),
        feed.columns.map(({ name, type }) => [name, type.name, type.modifiers, type.dimensions]),
        filterSql(feed),
        feed.key,
        feed.identity,
      ]),
    ),
    8,
  );

/** It holds the shape, so that scripts from different schemas do not connect. */
export const publicationName = (tag: string, source: string, feeds: Feed[]): string =>
  `${streamName(tag, source)}_${shapeOf(feeds.filter((feed) => feed.source === source))}`;
