/** Runs `verify` on a view, with progress and cancel. */
import { randomUUID } from 'node:crypto';
import { ProgressLocation, ViewColumn, window, workspace } from 'vscode';
import { type LanguageClient, WorkDoneProgress } from 'vscode-languageclient/node.js';
import type { ViewTarget } from '../server/lsp/protocol.js';
import { plain } from './messages.js';
import { ask, unlessCancelled } from './server.js';
import { isAllowed } from './trust.js';

export async function verifyView(client: LanguageClient, { uri, view }: ViewTarget): Promise<void> {
  if (!isAllowed("run the schema's SQL")) return;
  const title = `Verifying ${plain(view)}`;
  const options = { location: ProgressLocation.Notification, title, cancellable: true };
  const verdict = await window.withProgress(options, async (progress, token) => {
    const workDoneToken = randomUUID();
    let shown = 0;
    const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, (step) => {
      const done = (step.kind !== 'end' && step.percentage) || shown;
      progress.report({ message: step.message, increment: done - shown });
      shown = done;
    });
    const request = ask(client, 'viewsmith/verify', { uri, view, workDoneToken }, token);
    return unlessCancelled(request, token).finally(() => listener.dispose());
  });
  if (!verdict) return;
  if (verdict.passed) return void window.showInformationMessage(plain(verdict.text));
  const document = await workspace.openTextDocument({
    language: 'plaintext',
    content: `${verdict.text}\n`,
  });
  await window.showTextDocument(document, ViewColumn.Beside);
}
