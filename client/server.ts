/** Starts the language server, and sends it Viewsmith's own requests. */
import type { CancellationToken, ExtensionContext } from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import type { InitializationOptions, Requests } from '../server/lsp/protocol.js';

/** Other SQL extensions give `.sql` files a language of their own. */
const LANGUAGES = ['sql', 'postgres', 'pgsql'];

export function createClient(context: ExtensionContext): LanguageClient {
  const initializationOptions: InitializationOptions = { hasCommands: true };
  return new LanguageClient(
    'viewsmith',
    'Viewsmith',
    {
      module: context.asAbsolutePath('dist/cli.js'),
      args: ['lsp'],
      transport: TransportKind.stdio,
    },
    {
      documentSelector: [
        ...LANGUAGES.flatMap((language) => [
          { scheme: 'file', language },
          { scheme: 'untitled', language },
        ]),
        { scheme: 'file', pattern: '**/viewsmith.json' },
      ],
      initializationOptions,
    },
  );
}

export function ask<Method extends keyof Requests>(
  client: LanguageClient,
  method: Method,
  params: Requests[Method]['params'],
  token?: CancellationToken,
): Promise<Requests[Method]['result']> {
  return token ? client.sendRequest(method, params, token) : client.sendRequest(method, params);
}
