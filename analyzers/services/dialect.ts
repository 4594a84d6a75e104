/** Sets the dialect in the text of a viewsmith.json, and leaves the rest of it as it is. */
import { type ValueNode, parse } from '@humanwhocodes/momoa';
import type { Dialect } from '../support/source.js';

/** Absent if the text is not a JSON object. */
export function withDialect(text: string, dialect: Dialect): string | undefined {
  if (!text.trim()) return `{\n  "dialect": "${dialect}"\n}\n`;
  let body: ValueNode;
  try {
    body = parse(text.replace(/^\ufeff/, ' '), { mode: 'jsonc', allowTrailingCommas: true }).body;
  } catch {
    return undefined;
  }
  if (body.type !== 'Object') return undefined;
  const present = body.members.findLast(
    ({ name }) => name.type === 'String' && name.value === 'dialect',
  )?.value.loc;
  if (present) {
    return `${text.slice(0, present.start.offset)}"${dialect}"${text.slice(present.end.offset)}`;
  }
  const at = body.loc.start.offset + 1;
  const member = `\n  "dialect": "${dialect}"${body.members.length > 0 ? ',' : '\n'}`;
  return text.slice(0, at) + member + text.slice(at);
}
