/** The side bar: the workspace's views, dearest first. */
import {
  CancellationTokenSource,
  EventEmitter,
  ThemeColor,
  ThemeIcon,
  type TreeDataProvider,
  type TreeItem,
  type TreeView,
  window,
  workspace,
} from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type { RankedView } from '../server/lsp/protocol.js';
import { ask, unlessCancelled } from './server.js';

function iconOf({ worst }: RankedView): ThemeIcon {
  if (worst === null) return new ThemeIcon('question');
  return worst === '0'
    ? new ThemeIcon('pass', new ThemeColor('charts.green'))
    : new ThemeIcon('flame', new ThemeColor('charts.yellow'));
}

export class SideBar implements TreeDataProvider<RankedView> {
  private readonly changed = new EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly tree: TreeView<RankedView>;
  private request?: CancellationTokenSource;
  private views: RankedView[] = [];

  constructor(private readonly client: LanguageClient) {
    this.tree = window.createTreeView('viewsmith.views', { treeDataProvider: this });
  }

  /** VS Code asks for the views again only while they are in sight. */
  refresh(): void {
    this.request?.cancel();
    this.changed.fire();
  }

  async getChildren(parent?: RankedView): Promise<RankedView[]> {
    if (parent) return [];
    const { token } = (this.request = new CancellationTokenSource());
    const ranked = await unlessCancelled(ask(this.client, 'viewsmith/ranking', {}, token), token);
    return (this.views = ranked ?? this.views);
  }

  getTreeItem(entry: RankedView): TreeItem {
    const { uri, range } = this.client.protocol2CodeConverter.asLocation(entry);
    const selection = range.with({ end: range.start });
    const hasNamesake = this.views.some((other) => other !== entry && other.view === entry.view);
    return {
      id: `${entry.uri} ${entry.view}`,
      label: entry.view.replace(/^public\./, ''),
      description: entry.label + (hasNamesake ? ` · ${workspace.asRelativePath(uri)}` : ''),
      tooltip: `${entry.view}, in ${workspace.asRelativePath(uri)}\n${entry.label}\n${entry.headline.replaceAll('`', '')}`,
      iconPath: iconOf(entry),
      command: { title: 'Open', command: 'vscode.open', arguments: [uri, { selection }] },
    };
  }

  dispose(): void {
    this.request?.cancel();
    this.tree.dispose();
  }
}
