/** `viewsmith lsp`: the language server, on standard input and output. */
import { createConnection } from 'vscode-languageserver/node.js';
import { serve } from '../lsp/server.js';
import { UsageError, defineCommand } from './command.js';
import { inputOptions } from './options.js';

export const lsp = defineCommand({
  usage: '--stdio [options]',
  summary: 'Runs the language server for an editor.',
  options: {
    stdio: { help: 'Talks over standard input and output, which is the only transport.' },
    dialect: inputOptions.dialect,
    // vscode-languageserver reads this one from the arguments itself.
    clientProcessId: { value: 'PID', help: 'Ends the server when this process has ended.' },
  },
  async run(paths, { dialect }) {
    if (paths.length > 0) throw new UsageError('lsp takes no PATH: the editor names the folders.');
    await serve(createConnection(process.stdin, process.stdout), dialect);
    return 0;
  },
});
