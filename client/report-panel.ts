/** The webview that shows a complexity report, and keeps it current as the user edits. */
import { homedir } from 'node:os';
import { basename } from 'node:path';
import {
  CancellationTokenSource,
  ProgressLocation,
  Range,
  type TextDocument,
  Uri,
  ViewColumn,
  type WebviewPanel,
  window,
  workspace,
} from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type { Span } from '../analyzers/index.js';
import type { DatabaseReport, ReportTarget } from '../server/lsp/protocol.js';
import { ask } from './server.js';

type PageMessage = ({ type: 'reveal' } & Span) | { type: 'export'; name: string; svg: string };

const notice = (text: string) =>
  `<!doctype html><meta http-equiv="Content-Security-Policy" content="default-src 'none'"><p>${text}</p>`;

export class ReportPanel {
  private panel?: WebviewPanel;
  private target: ReportTarget = {};
  private request?: CancellationTokenSource;
  private hasReport = false;
  /** Set while the report is of a live database, which edits do not change. */
  private database?: { schema: string; document?: TextDocument };

  constructor(private readonly client: LanguageClient) {}

  async show(target: ReportTarget): Promise<void> {
    const panel = (this.panel ??= this.create());
    this.target = target;
    this.database = undefined;
    this.hasReport = false;
    panel.title = `Report: ${target.view ?? 'all views'}`;
    panel.webview.html = notice('Analysing…');
    panel.reveal(undefined, true);
    const progress = { location: ProgressLocation.Window, title: 'Viewsmith: analysing' };
    await window.withProgress(progress, () => this.load(panel));
  }

  showDatabase({ name, html, file }: DatabaseReport): void {
    const panel = (this.panel ??= this.create());
    this.request?.cancel();
    this.database = { schema: file.text };
    panel.title = `Report: ${name}`;
    panel.webview.html = html;
    panel.reveal(undefined, true);
  }

  /** A hidden report is brought up to date when it comes into sight. */
  refresh(): void {
    if (this.panel?.visible && !this.database) void this.load(this.panel);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(): WebviewPanel {
    const panel = window.createWebviewPanel(
      'viewsmith.report',
      'Report',
      { viewColumn: ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [] },
    );
    panel.onDidDispose(() => {
      this.request?.cancel();
      this.panel = undefined;
    });
    let wasVisible = true;
    panel.onDidChangeViewState(() => {
      if (!wasVisible) this.refresh();
      wasVisible = panel.visible;
    });
    panel.webview.onDidReceiveMessage((message: PageMessage) => {
      const handled = message.type === 'reveal' ? this.reveal(message) : exportSvg(message);
      handled.catch((error) => this.client.error('The report could not do that.', error));
    });
    return panel;
  }

  private async load(panel: WebviewPanel): Promise<void> {
    this.request?.cancel();
    const { token } = (this.request = new CancellationTokenSource());
    try {
      const report = await ask(this.client, 'viewsmith/report', this.target, token);
      // While the view's statement is half typed, its last report stays.
      if (token.isCancellationRequested || (!report && this.hasReport)) return;
      this.hasReport = report !== null;
      panel.webview.html = report?.html ?? notice('There is no view to report on.');
    } catch (error) {
      if (token.isCancellationRequested) return;
      this.client.error('The report failed.', error, false);
      panel.webview.html = notice('The report failed. The Viewsmith output channel says why.');
    }
  }

  private async reveal({ file, start, end }: Span): Promise<void> {
    const { database } = this;
    if (database) {
      if (database.document?.isClosed !== false) {
        const content = database.schema;
        database.document = await workspace.openTextDocument({ language: 'sql', content });
      }
      const { document } = database;
      const selection = new Range(document.positionAt(start), document.positionAt(end));
      await window.showTextDocument(document, { selection, viewColumn: ViewColumn.One });
      return;
    }
    const found = await ask(this.client, 'viewsmith/locate', { file, start, end });
    if (!found) return;
    const { uri, range } = this.client.protocol2CodeConverter.asLocation(found);
    const open = window.visibleTextEditors.find(
      (e) => e.document.uri.toString() === uri.toString(),
    );
    const viewColumn = open?.viewColumn ?? ViewColumn.One;
    await window.showTextDocument(uri, { selection: range, viewColumn });
  }
}

async function exportSvg({ name, svg }: { name: string; svg: string }): Promise<void> {
  const folder = workspace.workspaceFolders?.[0]?.uri ?? Uri.file(homedir());
  const uri = await window.showSaveDialog({
    defaultUri: Uri.joinPath(folder, basename(name)),
    filters: { SVG: ['svg'] },
  });
  if (uri) await workspace.fs.writeFile(uri, Buffer.from(svg));
}
