/** Finds the view that a command is about. */
import { Uri, window, workspace } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type { ViewEntry, ViewTarget } from '../server/lsp/protocol.js';
import { plain } from './messages.js';
import { ask } from './server.js';

/**
 * The view that a code action passed; else the one at the cursor, or the file's only one; else the
 * user's choice. A menu passes a `Uri`, which names no view.
 */
export async function pickView(
  client: LanguageClient,
  argument?: ViewTarget | Uri,
): Promise<ViewTarget | undefined> {
  if (argument && 'view' in argument) return argument;
  const editor = window.activeTextEditor;
  const all = await ask(client, 'viewsmith/views', {});
  if (all.length === 0) {
    void window.showInformationMessage('Viewsmith found no CREATE VIEW in this workspace.');
    return undefined;
  }

  const here = all.filter(({ uri }) => uri === editor?.document.uri.toString());
  const holdsCursor = ({ range }: ViewEntry) =>
    editor && client.protocol2CodeConverter.asRange(range).contains(editor.selection.active);
  const evident = here.length === 1 ? here[0] : here.find(holdsCursor);
  if (evident) return evident;

  const items = [...new Set([...here, ...all])].map((entry) => ({
    label: plain(entry.view),
    description: workspace.asRelativePath(Uri.parse(entry.uri)),
    entry,
  }));
  return (await window.showQuickPick(items, { placeHolder: 'Which view?' }))?.entry;
}
