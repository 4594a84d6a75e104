/** What the server and the VS Code client say to each other beyond standard LSP. */
import type { Location, Range } from 'vscode-languageserver';
import type { Span } from '../../analyzers/index.js';

export interface InitializationOptions {
  /** The client implements `CLIENT_GENERATE` and `CLIENT_REPORT`, so code actions may use them. */
  hasCommands?: boolean;
}

/** A view, by the document that defines it and its qualified name. */
export interface ViewTarget {
  uri: string;
  view: string;
}

export interface ViewEntry extends ViewTarget {
  /** The whole statement. */
  range: Range;
}

/** Without `view`, the report covers the schema that `uri` belongs to, or else the largest. */
export type ReportTarget = Partial<ViewTarget>;

export type Script = { ok: true; sql: string } | { ok: false; reason: string };

export interface Requests {
  'viewsmith/views': { params: object; result: ViewEntry[] };
  'viewsmith/generate': { params: ViewTarget; result: Script };
  /** Null if there is no such view at present, as happens while its statement is being typed. */
  'viewsmith/report': { params: ReportTarget; result: { html: string } | null };
  'viewsmith/locate': { params: Span; result: Location | null };
}

/** The server's notification that reports may be out of date. */
export const SCHEMA_CHANGED = 'viewsmith/schemaChanged';

/** Commands that take a `ViewTarget`: two of the VS Code client, and one of the server. */
export const CLIENT_GENERATE = 'viewsmith.generateTriggers';
export const CLIENT_REPORT = 'viewsmith.showReport';
export const SERVER_GENERATE = 'viewsmith.writeTriggers';
