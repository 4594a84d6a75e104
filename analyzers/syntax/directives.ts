/** Reads what comments say: `viewsmith:` annotations, and the sections of a migration. */
import { commentEnd, isSpace, startsLine } from './lexical.js';
import type { Range } from './split.js';
import type { Directive } from './statement.js';

const DIRECTIVE = /^([ \t]*(?:--+|#|\/\*+|\*)?[ \t]*viewsmith:[ \t]*)(.*)/gim;
/** goose, dbmate, sql-migrate; then MyBatis and Play. */
const SECTION = /^--+\s*(?:\+goose\s+|migrate:|\+migrate\s+|\/\/\s*@|!)(up|down|undo)s?\b/i;

/** Where the first code after `at` starts. */
function codeAfter(text: string, at: number): number {
  for (;;) {
    while (isSpace(text.charCodeAt(at))) at++;
    const end = commentEnd(text, at);
    if (end <= 0) return at;
    at = end;
  }
}

export function directivesIn(file: string, text: string, comments: Range[]): Directive[] {
  const directives: Directive[] = [];
  let target = -1;
  for (const comment of comments) {
    const written = text.slice(comment.start, comment.end);
    if (!/viewsmith:/i.test(written)) continue;
    if (target < comment.end) target = codeAfter(text, comment.end);
    const isAbove = startsLine(text, comment.start) || text[comment.start - 1] === '\ufeff';
    for (const match of written.replace(/\*\/$/, '').matchAll(DIRECTIVE)) {
      const start = comment.start + match.index + match[1]!.length;
      const said = match[2]!.trimEnd();
      const span = { file, start, end: start + said.length };
      directives.push({ text: said, span, ...(isAbove && { target }) });
    }
  }
  return directives;
}

/** Whether the code after these comments undoes a migration, given whether that before them did. */
export function isDownAfter(text: string, comments: Range[], before: boolean): boolean {
  let down = before;
  for (const { start, end } of comments) {
    const section = SECTION.exec(text.slice(start, end))?.[1];
    if (section) down = section.toLowerCase() !== 'up';
  }
  return down;
}
