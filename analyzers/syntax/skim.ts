/**
 * Drops the data from a dump that arrives in chunks, so that the rest fits in memory. Everything
 * that stays is on the same line and column as before.
 */
import { detectDialect } from './detect.js';
import { backslashesAfter, dataEnd, nextPiece } from './split.js';

export interface Skimmer {
  push(chunk: string): void;
  /** The text without its COPY rows and INSERT statements. */
  end(): string;
}

function lineBreaksOf(text: string): string {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) {
    if (text[at + 1] !== '\n') count++;
  }
  return '\n'.repeat(count);
}

/** A slice keeps its whole chunk alive; a copy does not. */
const copyOf = (text: string): string => ` ${text}`.slice(1);

export function createSkimmer(): Skimmer {
  const kept: string[] = [];
  let buffer = '';
  let inData = false;
  let backslashes = false;
  /** A statement longer than a chunk is tried again only when the buffer has doubled. */
  let retryAt = 0;

  function drain(last: boolean): void {
    const parts: string[] = [];
    if (!kept.length) backslashes = detectDialect(buffer) === 'mysql';
    let at = 0;
    for (;;) {
      if (inData) {
        const end = dataEnd(buffer, at);
        inData = end < 0 || (end === buffer.length && !last);
        // The tail may hold the start of the end mark, or half of a CRLF.
        let upTo = !inData ? end : last ? buffer.length : Math.max(at, buffer.length - 4);
        if (inData && !last && upTo > at && buffer[upTo - 1] === '\r') upTo--;
        parts.push(lineBreaksOf(buffer.slice(at, upTo)), inData ? '' : '\\.');
        at = upTo;
        if (inData) break;
      }
      const piece = nextPiece(buffer, at, backslashes);
      if (piece.kind === 'end' || (!last && piece.next + 80 >= buffer.length)) break;
      const endsLine = /[\r\n]/.test(buffer[piece.next] ?? '\n');
      const isData = piece.head === 'insert into ' && piece.ending === 'terminated';
      if (isData && endsLine && !piece.suspect && !piece.comments.length) {
        // The space keeps a CR before the statement apart from an LF after it.
        parts.push(lineBreaksOf(buffer.slice(at, piece.next)) || ' ');
      } else parts.push(buffer.slice(at, piece.next));
      backslashes = backslashesAfter(buffer, piece, backslashes);
      inData = piece.dataFollows === true;
      at = piece.next;
    }
    kept.push(copyOf(parts.join('')));
    buffer = buffer.slice(at);
    retryAt = buffer.length * 2;
  }

  return {
    push(chunk) {
      buffer += chunk;
      if (buffer.length >= retryAt) drain(false);
    },
    end() {
      drain(true);
      return kept.join('') + buffer;
    },
  };
}
