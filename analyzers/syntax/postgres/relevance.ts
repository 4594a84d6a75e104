/** Tells from a statement's first words whether it can say anything of the schema. */

const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|')}) `;

const SILENT_VERBS = anyOf(`
  analyse analyze call checkpoint close cluster comment copy deallocate declare delete execute explain
  fetch grant import insert listen load lock merge move notify prepare reassign refresh reindex release
  revoke security show table truncate unlisten update vacuum values`);
const SILENT_OBJECTS = anyOf(`
  access cast conversion database default event group language large policy procedural procedure
  publication role rule sequence server statistics subscription system tablespace text transform
  trigger trusted user constraint owned foreign.data operator.class operator.family`);
const MODIFIERS = `(?:or replace )?(?:${anyOf('temp temporary unlogged')})?`;
const SILENT = new RegExp(
  `^(?:${SILENT_VERBS}|${anyOf('create alter drop')}${MODIFIERS}${SILENT_OBJECTS})`,
);
const NAME = String.raw`(?:\w+|"[^"]*")`;
const CHANGES_OWNER = new RegExp(
  String.raw`^alter\s+\w+\s+${NAME}(?:\.${NAME})?\s+owner\s+to\s+${NAME}$`,
  'i',
);

/** A statement that starts with no known word is parsed, so that its mistake is reported. */
export function mayDefineSchema(head: string, text: string): boolean {
  if (/^create (?:or replace )?rule /.test(head)) return /\bas\s+on\s+select\b/i.test(text);
  if (SILENT.test(head)) return false;
  if (/^(?:select|with) /.test(head)) return /\b(?:set_config|into)\b/i.test(text);
  if (/^(?:set|reset) /.test(head)) return /\b(?:search_path|schema|all)\b/i.test(text);
  return !CHANGES_OWNER.test(text);
}
