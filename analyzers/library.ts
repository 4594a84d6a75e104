/** The npm package's entry: all that docs/library.md promises, and nothing else. */
export { openWorkspace } from './workspace/workspace.js';
export type { Workspace, WorkspaceInput } from './workspace/workspace.js';
export type { SourceFile } from './workspace/reader.js';
export type { GenerateOptions, Generated } from './workspace/generate.js';
export type { Drawn, Reported } from './workspace/reports.js';
export type { AnalysisJson, DiagnosticJson, Place, ViewJson } from './workspace/json.js';
export type { Policy, QualifiedName, View } from './catalog/model.js';
export type { Diagnostic, QuickFix, Severity } from './diagnostics/model.js';
export type { Refusal, StaticWrites, Strategy } from './plan/options.js';
export type { DiagramKind } from './report/diagram.js';
export type { Dialect, Span } from './support/source.js';
export { displayName } from './catalog/model.js';
export { decode } from './syntax/decode.js';
