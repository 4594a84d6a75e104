/** Puts the language server together. Each feature is a file that registers its own handlers. */
import {
  CodeActionKind,
  type Connection,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node.js';
import { type Dialect, openSchemas } from '../../analyzers/index.js';
import manifest from '../../package.json' with { type: 'json' };
import { serveCodeActions } from './code-actions.js';
import { serveCodeLenses } from './code-lens.js';
import { COMPLETION_TRIGGERS, serveCompletion } from './completion.js';
import { serveDatabase } from './database.js';
import { serveDiagnostics } from './diagnostics.js';
import { serveDialect } from './dialect.js';
import { serveGenerate } from './generate.js';
import { serveHover } from './hover.js';
import { serveNavigation } from './navigation.js';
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
        codeLensProvider: { resolveProvider: true },
        hoverProvider: true,
        definitionProvider: true,
        referencesProvider: true,
        documentSymbolProvider: { label: 'Viewsmith' },
        workspaceSymbolProvider: true,
        completionProvider: { triggerCharacters: COMPLETION_TRIGGERS },
        executeCommandProvider: { commands: [SERVER_GENERATE] },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  });

  serveDiagnostics(session);
  serveCodeActions(session);
  serveCodeLenses(session);
  serveHover(session);
  serveNavigation(session);
  serveCompletion(session);
  serveGenerate(session);
  serveDatabase(session);
  serveDialect(session);
  serveReports(session);
  serveViewList(session);
  connection.listen();
}
