/** What every feature works from: the client, its files, and the schemas that they form now. */
import type {
  CancellationToken,
  ClientCapabilities,
  Connection,
  HandlerResult,
  InitializeParams,
} from 'vscode-languageserver/node.js';
import type { Schema, SchemaReader, View } from '../../analyzers/index.js';
import { displayName } from '../../analyzers/index.js';
import { Background } from './background.js';
import { Files } from './files.js';
import { pathOf } from './positions.js';
import type { InitializationOptions, Requests, ViewTarget } from './protocol.js';

export class Session {
  readonly files: Files;
  readonly background = new Background();
  capabilities: ClientCapabilities = {};
  options: InitializationOptions = {};
  private current?: { revision: number; schemas: Schema[] };

  constructor(
    readonly connection: Connection,
    private readonly readSchemas: SchemaReader,
  ) {
    this.files = new Files(connection);
  }

  initialize(params: InitializeParams): void {
    this.capabilities = params.capabilities;
    this.options = params.initializationOptions ?? {};
    this.files.initialize(params);
  }

  /** The schemas as of the last change. Reading them analyses no view yet. */
  async schemas(): Promise<Schema[]> {
    await this.files.settled();
    const { revision } = this.files;
    if (this.current?.revision !== revision) {
      this.current = { revision, schemas: this.readSchemas(this.files.sources()) };
    }
    return this.current.schemas;
  }

  async schemaOf(uri: string): Promise<Schema | undefined> {
    const path = pathOf(uri);
    return (await this.schemas()).find(({ own }) => own.has(path));
  }

  async find(target: ViewTarget): Promise<{ schema: Schema; view: View } | undefined> {
    const schema = await this.schemaOf(target.uri);
    const view = schema?.workspace.views().find((each) => displayName(each) === target.view);
    return schema && view && { schema, view };
  }

  onRequest<Method extends keyof Requests>(
    method: Method,
    handler: (
      params: Requests[Method]['params'],
      token: CancellationToken,
    ) => HandlerResult<Requests[Method]['result'], void>,
  ): void {
    this.connection.onRequest(method, handler);
  }

  logFailure(what: string, error: unknown): void {
    this.connection.console.error(`${what}: ${error instanceof Error ? error.stack : error}`);
  }
}
