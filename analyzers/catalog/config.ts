/** Reads viewsmith.json. A wrong entry is a problem at its place, and the others still count. */
import { evaluate, parse, type MemberNode, type ValueNode } from '@humanwhocodes/momoa';
import type { Dialect, Problem, Span } from '../support/source.js';
import { checkAnnotation, merge, type Subject } from './annotations.js';
import type { Annotations } from './model.js';

const DIALECTS: Dialect[] = ['postgres', 'mysql', 'sqlite', 'fivm'];
const SEVERITIES = ['error', 'warning', 'information', 'hint', 'off'] as const;
const MAX_LENGTH = 20_000_000;

export interface Config {
  dialect?: Dialect;
  /** By diagnostic code. */
  severities?: Record<string, (typeof SEVERITIES)[number]>;
  /** `name` is as the database stores it, with or without its schema. */
  objects: { subject: Subject; name: string; annotations: Annotations; span: Span }[];
}

export function readConfig(file: string, text: string): { config: Config; problems: Problem[] } {
  const config: Config = { objects: [] };
  const problems: Problem[] = [];
  const spanOf = ({ loc }: Pick<ValueNode, 'loc'>): Span => ({
    file,
    start: loc.start.offset,
    end: loc.end.offset,
  });
  const report = (message: string, span: Span) => {
    problems.push({ code: 'bad-config', message, span });
  };
  const keyOf = ({ name }: MemberNode) => (name.type === 'String' ? name.value : name.name);

  function membersOf(node: ValueNode, what: string): MemberNode[] {
    if (node.type === 'Object') return node.members;
    report(`${what} is left out, because it is not a JSON object.`, spanOf(node));
    return [];
  }

  function choice<T extends string>(member: MemberNode, choices: readonly T[]): T | undefined {
    const chosen = choices.find(
      (one) => member.value.type === 'String' && member.value.value === one,
    );
    const message = `"${keyOf(member)}" is left out, because it takes one of: ${choices.join(', ')}.`;
    if (!chosen) report(message, spanOf(member.value));
    return chosen;
  }

  function readObject(entry: MemberNode, subject: Subject): void {
    const name = keyOf(entry);
    const annotations: Annotations = {};
    for (const member of membersOf(entry.value, `"${name}"`)) {
      const result = checkAnnotation(keyOf(member), () => evaluate(member.value), subject, 'json');
      if (typeof result === 'string') report(result, spanOf(member));
      else merge(annotations, result);
    }
    config.objects.push({ subject, name, annotations, span: spanOf(entry.name) });
  }

  function readSetting(member: MemberNode): void {
    const key = keyOf(member);
    if (key === 'dialect') {
      const dialect = choice(member, DIALECTS);
      if (dialect) config.dialect = dialect;
    } else if (key === 'tables' || key === 'views') {
      const subject = key === 'tables' ? 'table' : 'view';
      for (const entry of membersOf(member.value, `"${key}"`)) readObject(entry, subject);
    } else if (key === 'severities') {
      const entries = membersOf(member.value, `"${key}"`).flatMap((entry) => {
        const severity = choice(entry, SEVERITIES);
        return severity ? [[keyOf(entry), severity] as const] : [];
      });
      config.severities = Object.fromEntries(entries);
    } else if (key !== '$schema') {
      const message = `"${key}" is left out, because it is no setting. The settings are: dialect, tables, views, severities.`;
      report(message, spanOf(member.name));
    }
  }

  const start = { file, start: 0, end: 0 };
  if (text.length > MAX_LENGTH) {
    report(`This file is left out, because it is longer than ${MAX_LENGTH} characters.`, start);
  } else if (text.trim()) {
    try {
      const json = text.replace(/^\ufeff/, ' ');
      const { body } = parse(json, { mode: 'jsonc', allowTrailingCommas: true });
      membersOf(body, 'This file').forEach(readSetting);
    } catch (error) {
      const { offset = 0, message } = error as Error & { offset?: number };
      const at = Math.max(0, Math.min(offset, text.length - 1));
      const reason =
        error instanceof RangeError ? 'it nests too deeply.' : `it is not valid JSON: ${message}`;
      report(`This file is left out, because ${reason}`, { file, start: at, end: at + 1 });
      return { config: { objects: [] }, problems };
    }
  }
  return { config, problems };
}
