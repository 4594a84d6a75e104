/** The statements of a psql script that would take effect. */
import { dataEnd, isDownAfter, nextPiece } from '../../../analyzers/index.js';

interface Range {
  start: number;
  end: number;
}

/** Leaves out psql's commands, COPY data, a migration's down part and what is rolled back. */
export function statementsIn(text: string): Range[] {
  const statements: Range[] = [];
  let down = false;
  let begun: number | undefined;
  for (let at = 0; at >= 0;) {
    const { kind, start, end, next, head, comments, dataFollows } = nextPiece(text, at);
    if (kind === 'end') break;
    const above = comments.filter((comment) => comment.start < start);
    down = isDownAfter(text, above, down);
    at = dataFollows ? dataEnd(text, next) : next;
    if (kind !== 'statement' || down) continue;
    if (/^(begin|start transaction) /.test(head)) begun ??= statements.length;
    else if (/^(commit|end) /.test(head)) begun = undefined;
    else if (/^(rollback|abort) (?!.*to )/.test(head)) {
      statements.length = begun ?? statements.length;
      begun = undefined;
    } else statements.push({ start, end });
  }
  return statements;
}
