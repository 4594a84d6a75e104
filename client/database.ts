/** Reports on the views of a live PostgreSQL database. Its URL is kept in secret storage alone. */
import { type ExtensionContext, ProgressLocation, window, workspace } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { plain, refuse } from './messages.js';
import type { ReportPanel } from './report-panel.js';
import { ask, unlessCancelled } from './server.js';
import { isAllowed } from './trust.js';

/** Secret storage is shared by all windows, so the key names the workspace. */
const secretKey = () =>
  `database ${workspace.workspaceFile ?? workspace.workspaceFolders?.[0]?.uri ?? ''}`;

const askForUrl = () =>
  window.showInputBox({
    title: 'PostgreSQL database to read',
    prompt: 'Only the catalog and its statistics are read. The URL is kept in secret storage.',
    placeHolder: 'postgres://user:password@host:5432/database',
    password: true,
    ignoreFocusOut: true,
    validateInput: (url) =>
      /^postgres(ql)?:\/\//.test(url) ? undefined : 'The URL starts with postgres://',
  });

export async function analyzeDatabase(
  { secrets }: ExtensionContext,
  client: LanguageClient,
  report: ReportPanel,
): Promise<void> {
  if (!isAllowed('connect to a database')) return;
  const saved = await secrets.get(secretKey());
  const url = saved ?? (await askForUrl());
  if (!url) return;
  const title = 'Reading the database';
  const read = await window.withProgress(
    { location: ProgressLocation.Notification, title, cancellable: true },
    (_, token) => unlessCancelled(ask(client, 'viewsmith/database', { url }, token), token),
  );
  if (!read) return;
  if (!read.ok) {
    const way = saved ? '\n\n"Viewsmith: Forget Database URL" lets you give another.' : '';
    return refuse('No report on the database', read.reason + way);
  }
  report.showDatabase({ ...read, name: plain(read.name) });
  await secrets.store(secretKey(), url);
}

export async function forgetDatabase({ secrets }: ExtensionContext): Promise<void> {
  await secrets.delete(secretKey());
  void window.showInformationMessage("Viewsmith forgot this workspace's database URL.");
}
