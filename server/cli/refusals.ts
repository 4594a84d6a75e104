/** Tells the user what stood in the way of a command's result. */
import type { Refusal, View, Workspace } from '../../analyzers/index.js';
import { note } from './output.js';
import { diagnosticText, refusalText } from './text.js';

export function noteRefusals(
  workspace: Workspace,
  refused: { view: View; refusals: Refusal[] }[],
): void {
  for (const { view, refusals } of refused) note(`${refusalText(workspace, view, refusals)}\n`);
}

/** Notes the statements that could not be read, and returns whether there were any. */
export function noteUnread(workspace: Workspace): boolean {
  const errors = workspace.problems().filter(({ severity }) => severity === 'error');
  for (const error of errors) note(`${diagnosticText(workspace, error)}\n`);
  return errors.length > 0;
}
