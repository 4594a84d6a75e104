/** The light bulb: the quick fixes of the diagnostics at the cursor, and the actions on its view. */
import { type CodeAction, CodeActionKind, type TextEdit } from 'vscode-languageserver/node.js';
import {
  type Diagnostic,
  type Span,
  type Workspace,
  displayName,
  onlyIgnores,
} from '../../analyzers/index.js';
import { toProtocol } from './diagnostics.js';
import { documentOf, pathOf, rangeOf } from './positions.js';
import { CLIENT_GENERATE, CLIENT_REPORT, SERVER_GENERATE, type ViewTarget } from './protocol.js';
import type { Session } from './session.js';

export function serveCodeActions(session: Session): void {
  session.connection.onCodeAction(async ({ textDocument: { uri }, range, context: { only } }) => {
    const path = pathOf(uri);
    const workspace = (await session.schemaOf(uri))?.workspace;
    const file = workspace?.file(path);
    if (!workspace || !file) return [];
    const start = documentOf(file).offsetAt(range.start);
    const end = documentOf(file).offsetAt(range.end);
    const touches = (span: Span) => span.file === path && span.start <= end && start <= span.end;

    const views = workspace.viewsIn(path).filter(({ statement }) => touches(statement));
    const diagnostics = [
      ...workspace.problems(),
      ...views.flatMap((view) => workspace.diagnosticsOf(view, { advice: false })),
    ];
    const quickFixes = diagnostics
      .filter(({ span }) => touches(span))
      .flatMap((diagnostic) => fixes(session, workspace, diagnostic))
      .sort((a, b) => Number(onlyIgnores(a)) - Number(onlyIgnores(b)));
    const actions = [
      ...quickFixes,
      ...views.flatMap((view) => {
        const suffix = views.length > 1 ? ` for ${view.name}` : '';
        return viewActions(session, { uri, view: displayName(view) }, suffix);
      }),
    ];
    const isAsked = ({ kind }: CodeAction) => only?.some((k) => k === '' || k === kind) ?? true;
    return actions.filter(isAsked);
  });
}

function fixes(session: Session, workspace: Workspace, diagnostic: Diagnostic): CodeAction[] {
  return (diagnostic.fixes ?? []).map(({ title, edits }) => {
    const changes: Record<string, TextEdit[]> = {};
    for (const { span, text } of edits) {
      const edit = { range: rangeOf(workspace, span), newText: text };
      (changes[session.files.uriOf(span.file)] ??= []).push(edit);
    }
    const diagnostics = [toProtocol(workspace, diagnostic)];
    return { title, kind: CodeActionKind.QuickFix, diagnostics, edit: { changes } };
  });
}

function viewActions(session: Session, target: ViewTarget, suffix: string): CodeAction[] {
  const action = (title: string, command: string): CodeAction => ({
    title: title + suffix,
    kind: CodeActionKind.Refactor,
    command: { title, command, arguments: [target] },
  });
  const generate = 'Generate maintenance triggers';
  return session.options.hasCommands
    ? [action(generate, CLIENT_GENERATE), action('Show complexity report', CLIENT_REPORT)]
    : [action(generate, SERVER_GENERATE)];
}
