/** Reads files, and remembers each until its text changes. Within a file, statements are cached. */
import type { Dialect } from '../support/source.js';
import { detectDialect } from '../syntax/detect.js';
import { type ParsedFile, type ReadCache, loadParsers, readSource } from '../syntax/read.js';

export interface SourceFile {
  /** Only a name: nothing is read from disk. Spans and messages use it. */
  path: string;
  text: string;
}

export interface Reader {
  read(file: SourceFile, dialect: Dialect): ParsedFile;
  /** The dialect that the text itself shows, if any. */
  detect(file: SourceFile): Dialect | undefined;
  forget(path: string): void;
}

export async function openReader(): Promise<Reader> {
  await loadParsers();
  const statements: ReadCache = new Map();
  const files = new Map<string, { text: string; dialect: Dialect; parsed: ParsedFile }>();
  const shown = new Map<string, { text: string; dialect?: Dialect }>();
  return {
    read({ path, text }, dialect) {
      const known = files.get(path);
      if (known?.text === text && known.dialect === dialect) return known.parsed;
      const parsed = readOrFail(path, text, dialect, statements);
      files.set(path, { text, dialect, parsed });
      return parsed;
    },
    detect({ path, text }) {
      if (shown.get(path)?.text !== text) {
        shown.set(path, { text, dialect: detectDialect(text) });
      }
      return shown.get(path)!.dialect;
    },
    forget(path) {
      shown.delete(path);
      files.delete(path);
      statements.delete(path);
    },
  };
}

function readOrFail(file: string, text: string, dialect: Dialect, cache: ReadCache): ParsedFile {
  try {
    return readSource(file, text, dialect, cache);
  } catch (error) {
    const message = `This file is left out, because Viewsmith failed on it: ${error}. Please report this.`;
    const problem = { code: 'internal-error', message, span: { file, start: 0, end: 0 } };
    return { file, statements: [], directives: [], problems: [problem] };
  }
}
