/** The scripts for a source: its publication, the replica identities that this needs, and a slot. */
import { displayName } from '../../../catalog/model.js';
import type { Feed } from '../../../plan/auxiliary/feeds.js';
import { clause, lines, paragraphs } from '../../layout.js';
import { anonymousSql, ifSql, loopSql, raiseSql } from '../objects.js';
import { comment, identifier, qualified, regclass, stringLiteral } from '../quote.js';
import { BANNER, BEGIN } from '../script.js';
import { filterSql, publicationName, streamName } from './names.js';

export const refuseSql = (test: string, message: string, hint: string): string =>
  ifSql(test, raiseSql('object_not_in_prerequisite_state', stringLiteral(message), hint));

export const DROP_FIRST =
  'Run the scripts from generate --drop on the subscriber and then on the source, and start again.';

function describe({ table, columns, filter, unsent, identity }: Feed): string {
  const sentences = [
    `${displayName(table)}: sends ${columns.map(({ name }) => name).join(', ')} of ${filter ? 'the rows that pass its filter' : 'all rows'}.`,
    unsent && `A condition is left to the subscriber, because ${unsent}.`,
    identity.kind === 'index' &&
      `Builds a unique index on (${identity.columns.join(', ')}), during which writers wait, and makes it the replica identity.`,
    identity.kind === 'full' &&
      'It has no key, so its replica identity becomes FULL, and the subscriber reads its whole copy for each updated or deleted row.',
  ];
  return comment(sentences.filter(Boolean).join(' '), '  ');
}

function identitySql({ table, identity }: Feed, index: string): string {
  const name = qualified(table);
  const allowed = identity.kind === 'full' ? "'d', 'f'" : "'d'";
  return lines(
    refuseSql(
      `(SELECT relreplident NOT IN (${allowed}) FROM pg_class WHERE oid = ${regclass(table)})`,
      `${displayName(table)} has a replica identity of its own, which another subscriber may rely on`,
      `If none does, run ALTER TABLE ${name} REPLICA IDENTITY DEFAULT.`,
    ),
    identity.kind === 'full' && `ALTER TABLE ${name} REPLICA IDENTITY FULL;`,
    identity.kind === 'index' && [
      `CREATE UNIQUE INDEX IF NOT EXISTS ${index} ON ${name} (${identity.columns.map(identifier).join(', ')});`,
      `ALTER TABLE ${name} REPLICA IDENTITY USING INDEX ${index};`,
    ],
  );
}

function publishedSql(feed: Feed): string {
  const columns = feed.columns.map(({ name }) => identifier(name)).join(', ');
  const filter = filterSql(feed);
  return (
    `ONLY ${qualified(feed.table)}` +
    (feed.identity.kind === 'full' ? '' : ` (${columns})`) +
    (filter ? ` WHERE (${filter})` : '')
  );
}

const ofStream = (column: string, stream: string) =>
  `starts_with(${column}, ${stringLiteral(`${stream}_`)})`;

const slotSql = (stream: string) =>
  `FROM pg_catalog.pg_replication_slots\n  WHERE slot_name = '${stream}' AND database = pg_catalog.current_database()`;

export function publisherScript(tag: string, source: string, all: Feed[]): string {
  const feeds = all.filter((feed) => feed.source === source);
  const stream = streamName(tag, source);
  const publication = publicationName(tag, source, feeds);
  const published = `EXISTS (SELECT FROM pg_catalog.pg_publication WHERE pubname = '${publication}')`;
  const body = paragraphs(
    ifSql(published, 'RETURN;'),
    refuseSql(
      `EXISTS (SELECT FROM pg_publication WHERE ${ofStream('pubname', stream)})`,
      'these views are published already, with other columns or rows',
      DROP_FIRST,
    ),
    refuseSql(
      "current_setting('wal_level') <> 'logical'",
      'this server cannot publish, because wal_level is not logical',
      'Set wal_level = logical, and restart the server.',
    ),
    feeds.map((feed, i) => identitySql(feed, `${publication}_${i + 1}`)),
    `${clause(`CREATE PUBLICATION ${publication} FOR TABLE`, feeds.map(publishedSql))};`,
    lines(
      comment(
        'Fails here, and not in a later write, if any publication misfits a replica identity.',
      ),
      feeds.map(
        ({ table }) => `EXECUTE ${stringLiteral(`EXPLAIN DELETE FROM ${qualified(table)}`)};`,
      ),
    ),
  );
  return `${paragraphs(
    lines(
      BANNER,
      '--',
      comment(
        `Run this on the source ${source}, before the subscriber's script. It creates the publication ${publication} and the slot ${stream}. The slot keeps WAL until the subscriber has read it.`,
      ),
      '--',
      feeds.map(describe),
    ),
    BEGIN,
    anonymousSql({ body }),
    'COMMIT;',
    lines(
      comment('A slot cannot be made by a transaction that has written.'),
      `SELECT pg_catalog.pg_create_logical_replication_slot('${stream}', 'pgoutput')`,
      `WHERE ${published}`,
      `AND NOT EXISTS (SELECT ${slotSql(stream)});`,
    ),
  )}\n`;
}

export function dropPublisherScript(tag: string, source: string): string {
  const stream = streamName(tag, source);
  const body = paragraphs(
    loopSql(
      `FOR vs_found IN SELECT pubname FROM pg_publication WHERE ${ofStream('pubname', stream)}`,
      "EXECUTE format('DROP PUBLICATION %I', vs_found.pubname);",
    ),
    loopSql(
      lines(
        'FOR vs_found IN SELECT i.indrelid::regclass AS owner, c.oid::regclass AS name, i.indisreplident',
        `FROM pg_index AS i JOIN pg_class AS c ON c.oid = i.indexrelid WHERE ${ofStream('c.relname', stream)}`,
      ),
      lines(
        ifSql(
          'vs_found.indisreplident',
          "EXECUTE format('ALTER TABLE %s REPLICA IDENTITY DEFAULT', vs_found.owner);",
        ),
        "EXECUTE format('DROP INDEX %s', vs_found.name);",
      ),
    ),
    lines(
      comment('This fails while the subscriber is still connected.'),
      `PERFORM pg_drop_replication_slot(slot_name) ${slotSql(stream)};`,
    ),
  );
  return `${paragraphs(
    lines(BANNER, comment(`Run this on the source ${source}, after the subscriber's drop script.`)),
    BEGIN,
    anonymousSql({ variables: ['vs_found record;'], body }),
    'COMMIT;',
  )}\n`;
}
