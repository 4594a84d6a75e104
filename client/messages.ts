/** Messages that hold the user's names. */
import { window } from 'vscode';

/** A notification would turn a name such as `[a](command:b)` into a link; a dialog keeps it text. */
export function refuse(title: string, reason: string): void {
  void window.showErrorMessage(title, { modal: true, detail: reason });
}

/** For a notification or a label, where `[a](b)` is a link and `$(a)` an icon. */
export const plain = (text: string): string => text.replace(/(?<=[\]$])\(/g, '\u200b(');
