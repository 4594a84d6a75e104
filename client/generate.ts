/** "Generate maintenance triggers": shows a view's script in a new editor. */
import { ViewColumn, window, workspace } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type { ViewTarget } from '../server/lsp/protocol.js';
import { ask } from './server.js';

export async function generateTriggers(client: LanguageClient, target: ViewTarget): Promise<void> {
  const script = await ask(client, 'viewsmith/generate', target);
  if (!script.ok) {
    // A notification would turn a name such as `[a](command:b)` into a link; a dialog keeps it text.
    const options = { modal: true, detail: script.reason };
    void window.showErrorMessage(`No triggers for ${target.view}`, options);
    return;
  }
  const document = await workspace.openTextDocument({ language: 'sql', content: script.sql });
  await window.showTextDocument(document, ViewColumn.Beside);
}
