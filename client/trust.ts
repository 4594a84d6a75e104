/** Nothing connects to a database, or runs the workspace's SQL, unless the workspace is trusted. */
import { workspace } from 'vscode';
import { refuse } from './messages.js';

export function isAllowed(action: string): boolean {
  if (!workspace.isTrusted) {
    refuse(
      'This workspace is not trusted',
      `Viewsmith does not ${action} in Restricted Mode. "Workspaces: Manage Workspace Trust" changes that.`,
    );
  }
  return workspace.isTrusted;
}
