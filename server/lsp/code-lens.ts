/** The line above each view: its cost, which is found only once the line is in sight, and actions. */
import type { CodeLens } from 'vscode-languageserver/node.js';
import { displayName } from '../../analyzers/index.js';
import { commandsFor } from './commands.js';
import { pathOf, rangeOf } from './positions.js';
import { CLIENT_REPORT, type ViewTarget } from './protocol.js';
import type { Session } from './session.js';

export function serveCodeLenses(session: Session): void {
  const { connection } = session;
  connection.onCodeLens(async ({ textDocument: { uri } }) => {
    const workspace = (await session.schemaOf(uri))?.workspace;
    if (!workspace || session.settings.codeLens === false) return [];
    return workspace.viewsIn(pathOf(uri)).flatMap((view): CodeLens[] => {
      const target: ViewTarget = { uri, view: displayName(view) };
      const { start } = rangeOf(workspace, view.statement);
      const range = { start, end: start };
      const actions = commandsFor(session, target, workspace.catalog.dialect).flatMap(
        ({ lens, ...command }) => (lens ? [{ range, command: { ...command, title: lens } }] : []),
      );
      return [{ range, data: target }, ...actions];
    });
  });

  connection.onCodeLensResolve(async (lens) => {
    const found = lens.data && (await session.find(lens.data));
    const cost = found && (await session.costOf(found.schema, found.view));
    const command = session.options.hasCommands ? CLIENT_REPORT : '';
    const title = cost?.label ?? 'Cost unknown';
    return { ...lens, command: { title, command, arguments: [lens.data] } };
  });

  // An edit in one file can change the cost of a view in another.
  session.onRest(() => {
    if (!session.capabilities.workspace?.codeLens?.refreshSupport) return;
    connection.sendRequest('workspace/codeLens/refresh').catch(() => {});
  });
}
