/** Names the next migration of a schema, in the style of its last one. */
import { naturalOrder } from '../workspace/paths.js';

/** A numbered file, or a file in a numbered folder: `V7__a.sql`, `007_a.up.sql`, `7_a/up.sql`. */
const NUMBERED_FILE =
  /^(.*[\\/])(v?)(\d+)(?:(?:[._]\d+)*(__)|([_.-]|(?=\.sql$))).*?((?:\.up)?\.sql)$/i;
const NUMBERED_FOLDER = /^(.*[\\/])(v?)(\d+)(?:(__)|([_-]))[^\\/]*([\\/](?:up|migration)\.sql)$/i;

function partsOf(path: string) {
  const cut = Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;
  const inFile = NUMBERED_FILE.exec(`/${path.slice(cut)}`);
  const found = inFile ?? NUMBERED_FOLDER.exec(path);
  if (!found) return undefined;
  const [, folder, prefix, number, flyway, separator, ending] = found;
  return {
    lead: (inFile ? path.slice(0, cut) : folder!) + prefix!,
    number: number!,
    separator: flyway ?? (separator && separator !== '.' ? separator : '_'),
    ending: ending!,
  };
}

/** Absent if none of the paths is numbered. A timestamp is followed by that of `now`, in UTC. */
export function nextMigration(paths: string[], subject: string, now: Date): string | undefined {
  const last = paths.toSorted(naturalOrder).map(partsOf).findLast(Boolean);
  if (!last) return undefined;
  const { lead, number, separator, ending } = last;
  const stamp = /^20\d{6}(\d{4}|\d{6})?$/.test(number)
    ? now.toISOString().replace(/\D/g, '').slice(0, number.length)
    : /^1\d{9}(\d{3})?$/.test(number)
      ? String(now.getTime()).slice(0, number.length)
      : '0';
  const next = BigInt(stamp) > BigInt(number) ? stamp : String(BigInt(number) + 1n);
  const name = `maintain_${subject.replace(/[^\p{L}\p{N}_]+/gu, '_')}`;
  return lead + next.padStart(number.length, '0') + separator + name + ending;
}
