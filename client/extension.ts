/** The extension's entry: starts the server and registers the commands. */
import { type ExtensionContext, type Uri, commands, window } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import {
  CLIENT_GENERATE,
  CLIENT_REPORT,
  SCHEMA_CHANGED,
  type ViewTarget,
} from '../server/lsp/protocol.js';
import { generateTriggers } from './generate.js';
import { pickView } from './pick-view.js';
import { ReportPanel } from './report-panel.js';
import { createClient } from './server.js';

let running: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const client = (running = createClient(context));
  const report = new ReportPanel(client);
  const viewCommand = (name: string, run: (target: ViewTarget) => Promise<void>) =>
    commands.registerCommand(name, async (argument?: ViewTarget | Uri) => {
      const target = await pickView(client, argument);
      if (target) await run(target);
    });

  context.subscriptions.push(
    report,
    client.onNotification(SCHEMA_CHANGED, () => report.refresh()),
    viewCommand(CLIENT_GENERATE, (target) => generateTriggers(client, target)),
    viewCommand(CLIENT_REPORT, (target) => report.show(target)),
    commands.registerCommand('viewsmith.showWorkspaceReport', () =>
      report.show({ uri: window.activeTextEditor?.document.uri.toString() }),
    ),
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
