/**
 * Publishes diagnostics as the user types. A pass gives first what is quick to find, open files
 * ahead of the rest, then what the widths add for the open files. A newer edit ends it.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as lsp from 'vscode-languageserver/node.js';
import type { Diagnostic, Schema, View, Workspace } from '../../analyzers/index.js';
import { rangeOf } from './positions.js';
import { SCHEMA_CHANGED, type Settings } from './protocol.js';
import type { Session } from './session.js';
import { staleScripts } from './stale-scripts.js';

/** Keystrokes closer together than this are analysed once. */
const PAUSE_MS = 25;
/** How long typing must rest before the worker and the reports are asked to catch up. */
const REST_MS = 200;

const SEVERITIES: Record<Diagnostic['severity'], lsp.DiagnosticSeverity> = {
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  information: lsp.DiagnosticSeverity.Information,
  hint: lsp.DiagnosticSeverity.Hint,
};

export function toProtocol(workspace: Workspace, diagnostic: Diagnostic): lsp.Diagnostic {
  const { code, message, severity, span } = diagnostic;
  const range = rangeOf(workspace, span);
  return { source: 'viewsmith', code, message, severity: SEVERITIES[severity], range };
}

/** With the severities that the editor's settings give. An entry that is no severity is ignored. */
export const graded = ({ severities }: Settings, diagnostics: Diagnostic[]): Diagnostic[] =>
  diagnostics.flatMap((diagnostic) => {
    const severity = severities?.[diagnostic.code];
    if (severity === 'off') return [];
    return [
      severity && Object.hasOwn(SEVERITIES, severity) ? { ...diagnostic, severity } : diagnostic,
    ];
  });

export function serveDiagnostics(session: Session): void {
  const { connection, files, background } = session;
  /** For each path, what the client has. */
  const published = new Map<string, { uri: string; json: string; version?: number }>();
  let stale: Diagnostic[] = [];
  let timer: NodeJS.Timeout | undefined;

  function later(step: (isCurrent: () => boolean) => Promise<void>, delay: number): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const { revision } = files;
      step(() => files.revision === revision).catch((e) => session.logFailure('Analysis', e));
    }, delay);
  }

  function send(path: string, diagnostics: lsp.Diagnostic[]): void {
    const uri = files.uriOf(path);
    const version = files.openDocument(path)?.version;
    const json = JSON.stringify(diagnostics);
    const before = published.get(path) ?? { uri, json: '[]', version: undefined };
    if (before.json === json && before.version === version) return;
    published.set(path, { uri, json, version });
    void connection.sendDiagnostics({ uri, version, diagnostics });
  }

  /** A file that is not open shows only what there is to fix. */
  function publish({ workspace }: Schema, path: string): void {
    const isShown = ({ severity }: Diagnostic) =>
      files.openDocument(path) || severity === 'error' || severity === 'warning';
    const found = [...workspace.diagnosticsIn(path), ...stale.filter((d) => d.span.file === path)];
    const shown = graded(session.settings, found).filter(isShown);
    send(
      path,
      shown.map((each) => toProtocol(workspace, each)),
    );
  }

  async function quickPass(isCurrent: () => boolean): Promise<void> {
    const schemas = await session.schemas();
    if (!isCurrent()) return;
    background.keepOnly(schemas);
    const owned = schemas.flatMap((schema) => [...schema.own].map((path) => ({ schema, path })));
    const configs = configDiagnostics(schemas);
    const covered = new Set(owned.map(({ path }) => path));
    for (const path of new Set([...published.keys(), ...configs.keys(), ...files.openPaths()])) {
      if (!covered.has(path)) send(path, configs.get(path) ?? []);
    }

    const open = owned.filter(({ path }) => files.openDocument(path));
    for (const { schema, path } of new Set([...open, ...owned])) {
      for (const view of schema.workspace.viewsIn(path)) {
        if (schema.workspace.isDiagnosed(view, { advice: false })) continue;
        schema.workspace.diagnosticsOf(view, { advice: false });
        await nextTurn();
        if (!isCurrent()) return;
      }
      publish(schema, path);
    }

    later(async (stillCurrent) => {
      void connection.sendNotification(SCHEMA_CHANGED);
      session.rest();
      const before = stale;
      stale = staleScripts(schemas);
      const scripts = new Set([...before, ...stale].map(({ span }) => span.file));
      for (const { schema, path } of owned) if (scripts.has(path)) publish(schema, path);
      for (const { schema, path } of open) {
        for (const view of schema.workspace.viewsIn(path)) {
          await addAdvice(schema, view);
          if (!stillCurrent()) return;
        }
        publish(schema, path);
      }
    }, REST_MS);
  }

  const addAdvice = (schema: Schema, view: View) =>
    background
      .findWidths(schema, view)
      .catch((e) => session.logFailure(`Widths of ${view.name}`, e));

  files.onChange(() => later(quickPass, PAUSE_MS));
}

/** Several schemas may share a configuration, so only what is wrong for all of them is wrong. */
function configDiagnostics(schemas: Schema[]): Map<string, lsp.Diagnostic[]> {
  const byPath = new Map<string, lsp.Diagnostic[]>();
  for (const { workspace } of schemas) {
    const path = workspace.input.config?.path;
    if (path === undefined) continue;
    const here = workspace.diagnosticsIn(path).map((each) => toProtocol(workspace, each));
    const isHere = ({ message }: lsp.Diagnostic) => here.some((each) => each.message === message);
    byPath.set(path, byPath.get(path)?.filter(isHere) ?? here);
  }
  return byPath;
}
