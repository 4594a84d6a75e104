/** Puts the language server together. Each feature is a file that registers its own handlers. */
import {
  CodeActionKind,
  type Connection,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node.js';
import { type Dialect, openSchemas } from '../../analyzers/index.js';
import manifest from '../../package.json' with { type: 'json' };
import { serveCodeActions } from './code-actions.js';
import { serveDiagnostics } from './diagnostics.js';
import { serveGenerate } from './generate.js';
import { SERVER_GENERATE } from './protocol.js';
import { serveReports } from './report.js';
import { Session } from './session.js';
import { serveViewList } from './views.js';

export async function serve(connection: Connection, dialect?: Dialect): Promise<void> {
  const session = new Session(connection, await openSchemas(dialect));

  connection.onInitialize((params) => {
    session.initialize(params);
    return {
      serverInfo: { name: manifest.name, version: manifest.version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
        codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.Refactor] },
        executeCommandProvider: { commands: [SERVER_GENERATE] },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });

  serveDiagnostics(session);
  serveCodeActions(session);
  serveGenerate(session);
  serveReports(session);
  serveViewList(session);
  connection.listen();
}
