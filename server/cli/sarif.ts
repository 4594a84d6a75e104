/** Diagnostics as SARIF 2.1.0, which code-scanning services show on a pull request. */
import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  type Diagnostic,
  type Span,
  type Workspace,
  diagnosticCodes,
} from '../../analyzers/index.js';
import manifest from '../../package.json' with { type: 'json' };

const LEVELS = { error: 'error', warning: 'warning', information: 'note', hint: 'note' };

const uriOf = (path: string) =>
  isAbsolute(path) ? pathToFileURL(path).href : path.split(sep).map(encodeURIComponent).join('/');

/** In a SARIF message, square brackets would open a link. */
const messageOf = (text: string) => ({ text: text.replace(/[[\]](?=.*\]\()|\](?=\()/gs, '\\$&') });

export function sarifOf(workspace: Workspace, diagnostics: Diagnostic[]): object {
  const codes = [...new Set(diagnostics.map(({ code }) => code))].sort();

  function placeOf(span: Span) {
    const start = workspace.locate(span);
    const end = workspace.locate({ ...span, start: span.end });
    return {
      artifactLocation: { uri: uriOf(span.file) },
      region: {
        startLine: start.line,
        startColumn: start.column,
        endLine: end.line,
        endColumn: end.column,
      },
    };
  }

  const results = diagnostics.map(({ code, severity, message, span, view, related }) => ({
    ruleId: code,
    ruleIndex: codes.indexOf(code),
    level: LEVELS[severity],
    message: messageOf(message),
    locations: [
      {
        physicalLocation: placeOf(span),
        logicalLocations: view === undefined ? undefined : [{ fullyQualifiedName: view }],
      },
    ],
    relatedLocations: related?.map((each, id) => ({
      id,
      message: messageOf(each.message),
      physicalLocation: placeOf(each.span),
    })),
  }));
  const rules = codes.map((id) => ({
    id,
    shortDescription: { text: diagnosticCodes[id]?.title ?? id },
  }));
  const driver = { name: manifest.displayName, version: manifest.version, rules };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, columnKind: 'utf16CodeUnits', results }],
  };
}
