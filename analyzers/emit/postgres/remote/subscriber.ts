/**
 * The scripts for the server that keeps the views. A subscription's apply worker fires no statement
 * trigger, so row triggers make each replicated row a statement of its own: they open every stage,
 * the usual row trigger notes the change, and they close the stages in order. The first copy of a
 * table is a real statement, within which these nest.
 */
import { displayName, type QualifiedName, type Table } from '../../../catalog/model.js';
import type { Replica } from '../../../plan/auxiliary/replica.js';
import { viewTag } from '../../../plan/names.js';
import { clause, indent, lines, paragraphs } from '../../layout.js';
import { allTriggers } from '../attach.js';
import { anonymousSql, ifSql, raiseSql, stampSql, type Installation } from '../objects.js';
import { comment, qualified, stringLiteral } from '../quote.js';
import { dropScript, installScript } from '../script.js';
import { rolesOf } from '../triggers.js';
import { copiesSql, dropCopiesSql } from './copies.js';
import { connectionSetting, publicationName, streamName } from './names.js';
import { DROP_FIRST, refuseSql } from './publisher.js';

function replicaTriggersSql(installation: Installation, copies: Table[]): string {
  const { plan, sql } = installation;
  const prefix = `vs_${viewTag(plan.view)}`;
  const perRow = plan.stages.flatMap((stage) =>
    stage.sources
      .filter(({ table }) => copies.includes(table))
      .flatMap((source) => {
        const { before, after, number } = rolesOf(installation, stage, source);
        const table = qualified(source.table);
        // Triggers fire in the order of their names.
        return [
          [`${prefix}_000_open_${number}`, before],
          [`${prefix}_close_${number}`, after],
        ].map(([name, role]) =>
          lines(
            `CREATE TRIGGER ${name} AFTER INSERT OR UPDATE OR DELETE ON ${table}`,
            `  FOR EACH ROW EXECUTE FUNCTION ${sql(role!)}();`,
            `ALTER TABLE ${table} ENABLE REPLICA TRIGGER ${name};`,
            stampSql(installation, 'TRIGGER', `${name} ON ${table}`),
          ),
        );
      }),
  );
  const usual = allTriggers(installation);
  const always = [...copies, ...plan.stages.map(({ store }) => store)].flatMap((table) => {
    const own = usual.filter((trigger) => trigger.table === table);
    const changes = own.map(({ name }) => `ENABLE ALWAYS TRIGGER ${name}`);
    return own.length ? `${clause(`ALTER TABLE ${qualified(table)}`, changes)};` : [];
  });
  return paragraphs(
    comment(
      'A subscription fires only row triggers, and only those that are enabled for replicas.',
    ),
    perRow,
    lines(always),
  );
}

const subscriptionOf = (stream: string) =>
  lines(
    `(SELECT s.oid FROM pg_subscription AS s JOIN pg_database AS d ON d.oid = s.subdbid`,
    `  WHERE s.subname = '${stream}' AND d.datname = current_database())`,
  );

/** Matches a password as a keyword, as a URL's parameter, and before a URL's host. */
const PASSWORD = stringLiteral('password[[:space:]]*=|://[^@]*:[^@]*@|[?&][^=&]*%');

function subscriptionSql(tag: string, source: string, { feeds }: Replica): string {
  const stream = streamName(tag, source);
  const setting = connectionSetting(source);
  const publication = publicationName(tag, source, feeds);
  const copies = feeds.filter((feed) => feed.source === source).map(({ copy }) => copy);
  const create = `CREATE SUBSCRIPTION ${stream} CONNECTION %L PUBLICATION ${publication} WITH (create_slot = false)`;
  const body = paragraphs(
    ifSql(`${subscriptionOf(stream)} IS NOT NULL`, 'RETURN;'),
    refuseSql(
      "vs_connection = ''",
      `${setting} does not say how to reach the source ${source}`,
      `Run SET ${setting} = 'host=... dbname=... user=...' first, in the same session.`,
    ),
    refuseSql(
      `vs_connection ~* ${PASSWORD}`,
      `${setting} holds a password, which the subscription would store`,
      "Put the password in the .pgpass file of the subscriber's server account, or name a passfile.",
    ),
    refuseSql(
      copies.map((copy) => `EXISTS (SELECT FROM ${qualified(copy)})`).join('\n  OR '),
      `the copies of ${source} have rows, but their subscription is gone`,
      DROP_FIRST,
    ),
    lines(
      'BEGIN',
      indent(`EXECUTE format(${stringLiteral(create)}, vs_connection);`),
      'EXCEPTION WHEN OTHERS THEN',
      indent(comment('The original error would quote the connection string.')),
      indent(
        raiseSql(
          'connection_exception',
          `${stringLiteral(`cannot subscribe to ${source}: `)} || SQLERRM`,
        ),
      ),
      'END;',
    ),
    refuseSql(
      `(SELECT count(*) FROM pg_subscription_rel WHERE srsubid = ${subscriptionOf(stream)}) <> ${copies.length}`,
      `the source ${source} does not have the publication ${publication}`,
      "Generate the source's script for the same views and schema, and run it there first.",
    ),
  );
  return lines(
    comment(`Follows ${source}, from the moment that this transaction commits.`),
    anonymousSql({
      variables: [`vs_connection text := coalesce(current_setting('${setting}', true), '');`],
      body,
    }),
  );
}

export function subscriberScript(tag: string, replica: Replica): string {
  const { feeds, plans } = replica;
  const sources = [...new Set(feeds.map(({ source }) => source))];
  const copies = feeds.map(({ copy }) => copy);
  const header = lines(
    comment(
      `Run this on the subscriber, as a superuser, after the script of each source. It also creates the views themselves, and copies of ${copies.map(displayName).join(', ')}. The views are incomplete until the first copy is done. Say first how to reach each source, without a password:`,
    ),
    sources.map(
      (source) => `--   SET ${connectionSetting(source)} = 'host=... dbname=... user=...';`,
    ),
  );
  const before = paragraphs(
    copiesSql(tag, replica),
    sources.map((source) => subscriptionSql(tag, source, replica)),
  );
  const each = (installation: Installation) => replicaTriggersSql(installation, copies);
  return installScript(plans, { extras: { header, before, each } });
}

export function dropSubscriberScript(
  tag: string,
  sources: string[],
  views: QualifiedName[],
): string {
  const unsubscribe = (stream: string) =>
    ifSql(
      `${subscriptionOf(stream)} IS NOT NULL`,
      lines(
        `ALTER SUBSCRIPTION ${stream} DISABLE;`,
        `ALTER SUBSCRIPTION ${stream} SET (slot_name = NONE);`,
        `DROP SUBSCRIPTION ${stream};`,
      ),
    );
  const before = lines(
    comment("The slots keep WAL until each source's own drop script removes them."),
    anonymousSql({ body: lines(sources.map((source) => unsubscribe(streamName(tag, source)))) }),
  );
  return dropScript(views, { before, after: dropCopiesSql(tag) });
}
