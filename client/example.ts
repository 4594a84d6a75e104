/** Opens the example schema as one unsaved file, for the walkthrough. */
import {
  type ExtensionContext,
  Selection,
  TextEditorRevealType,
  Uri,
  ViewColumn,
  window,
  workspace,
} from 'vscode';

export async function openExample({ extensionUri }: ExtensionContext): Promise<void> {
  const read = (name: string) =>
    workspace.fs.readFile(Uri.joinPath(extensionUri, 'examples', 'shop', name));
  const [tables, views] = (await Promise.all([read('tables.sql'), read('views.sql')])).map(String);
  const content = `${tables}\n${views}`;
  const document = await workspace.openTextDocument({ language: 'sql', content });
  const firstView = document.lineAt(document.positionAt(tables!.length + 1)).range;
  const editor = await window.showTextDocument(document, ViewColumn.Beside);
  editor.selection = new Selection(firstView.start, firstView.start);
  editor.revealRange(firstView, TextEditorRevealType.AtTop);
}
