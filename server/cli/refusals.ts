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

/** Notes what could not be read, and returns whether any of it is an error. */
export function noteUnread(workspace: Workspace): boolean {
  const problems = workspace.problems();
  for (const problem of problems) note(`${diagnosticText(workspace, problem)}\n`);
  return problems.some(({ severity }) => severity === 'error');
}
