/** The one entrance to the core. The first part is the library's API: see docs/library.md. */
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

// The rest is for server/. It is undocumented, and may change in any release.
export {
  type ConfiguredFile,
  type Schema,
  type SchemaReader,
  openSchemas,
} from './workspace/schemas.js';
export { CONFIG_NAME, isDownMigration, naturalOrder } from './workspace/paths.js';
export { createDecoder } from './syntax/decode.js';
export { type Skimmer, createSkimmer } from './syntax/skim.js';
export { type Catalog, type Table, relationKey } from './catalog/model.js';
export type { ColumnId, Expr, Relation, ResolvedView, Scan } from './algebra/model.js';
export {
  columnsOf,
  columnsUsed,
  conjuncts,
  exprsOf,
  operatorsOf,
  subexprs,
} from './algebra/walk.js';
export type { Plan } from './plan/model.js';
export { diagnosticCodes } from './diagnostics/registry.js';
export { DIAGRAM_KINDS } from './report/diagram.js';
export { childrenOf, outerColumns, rewriteExpr, scansOf } from './algebra/walk.js';
export { publicNames } from './emit/postgres/names.js';
export { querySql } from './emit/postgres/query.js';
export { identifier, qualified, stringLiteral } from './emit/postgres/quote.js';
export type { Latitude } from './plan/summary.js';
export { isDownAfter } from './syntax/directives.js';
export { dataEnd, nextPiece } from './syntax/split.js';
export { onlyIgnores } from './workspace/fixes.js';
export * from './internal/editor.js';
export * from './internal/policy.js';
