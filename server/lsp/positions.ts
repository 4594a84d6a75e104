/** Between the core's paths and offsets, and the protocol's URIs and positions. */
import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Range } from 'vscode-languageserver/node.js';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { SourceFile, Span, Workspace } from '../../analyzers/index.js';

/** A document that is not on disk, such as an untitled one, has its URI as its path. */
export function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri;
  }
}

export const uriOfPath = (path: string): string =>
  isAbsolute(path) ? pathToFileURL(path).href : path;

const documents = new WeakMap<SourceFile, TextDocument>();

export function documentOf(file: SourceFile): TextDocument {
  let document = documents.get(file);
  if (!document) documents.set(file, (document = TextDocument.create(file.path, '', 0, file.text)));
  return document;
}

export function rangeOf(workspace: Workspace, { file, start, end }: Span): Range {
  const document = documentOf(workspace.file(file) ?? { path: file, text: '' });
  return { start: document.positionAt(start), end: document.positionAt(end) };
}
