/** Ends a request that its client no longer waits for. */
import {
  type CancellationToken,
  LSPErrorCodes,
  ResponseError,
} from 'vscode-languageserver/node.js';

export const cancelled = (): Error =>
  new ResponseError(LSPErrorCodes.RequestCancelled, 'The request was cancelled.');

export function stopIfCancelled(token: CancellationToken): void {
  if (token.isCancellationRequested) throw cancelled();
}
