/** Go to definition, find references, the outline, and the workspace's symbols. */
import {
  type DocumentSymbol,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver/node.js';
import {
  type OutlineEntry,
  type Workspace,
  definitionsAt,
  displayName,
  outlineOf,
  referencesAt,
} from '../../analyzers/index.js';
import { pathOf, rangeOf } from './positions.js';
import type { Session } from './session.js';

const KINDS: Record<OutlineEntry['kind'], SymbolKind> = {
  table: SymbolKind.Struct,
  view: SymbolKind.Interface,
  'materialized view': SymbolKind.Interface,
  column: SymbolKind.Field,
};

const symbolOf = (workspace: Workspace, entry: OutlineEntry): DocumentSymbol => ({
  // The protocol forbids a name that is only white space.
  name: entry.name.trim() || `"${entry.name}"`,
  detail: entry.kind === 'column' ? undefined : entry.kind,
  kind: KINDS[entry.kind],
  range: rangeOf(workspace, entry.whole),
  selectionRange: rangeOf(workspace, entry.selection),
  children: entry.children.map((child) => symbolOf(workspace, child)),
});

/** The query's letters occur in the name, in order. The client ranks what passes. */
function matches(query: string, name: string): boolean {
  const lower = name.toLowerCase();
  let at = 0;
  return [...query.toLowerCase()].every((letter) => (at = lower.indexOf(letter, at) + 1) > 0);
}

export function serveNavigation(session: Session): void {
  const { connection } = session;
  connection.onDefinition(async (params) => {
    const place = await session.placeOf(params);
    if (!place) return [];
    const { workspace } = place.schema;
    return definitionsAt(workspace, place.path, place.offset).map((span) =>
      session.locationOf(workspace, span),
    );
  });

  connection.onReferences(async (params) => {
    const place = await session.placeOf(params);
    if (!place) return [];
    const { workspace } = place.schema;
    return referencesAt(workspace, place.path, place.offset, params.context.includeDeclaration).map(
      (span) => session.locationOf(workspace, span),
    );
  });

  connection.onDocumentSymbol(async ({ textDocument: { uri } }) => {
    const workspace = (await session.schemaOf(uri))?.workspace;
    if (!workspace) return [];
    const symbols = outlineOf(workspace, pathOf(uri)).map((entry) => symbolOf(workspace, entry));
    const support = session.capabilities.textDocument?.documentSymbol;
    if (support?.hierarchicalDocumentSymbolSupport) return symbols;
    return symbols.map(({ name, kind, range }) => ({ name, kind, location: { uri, range } }));
  });

  connection.onWorkspaceSymbol(async ({ query }) =>
    (await session.schemas()).flatMap(({ workspace, own }) =>
      [...workspace.catalog.relations.values()]
        .filter((relation) => own.has(relation.span.file) && matches(query, displayName(relation)))
        .map(({ name, schema, kind, span }): SymbolInformation => ({
          name,
          containerName: schema,
          kind: KINDS[kind],
          location: session.locationOf(workspace, span),
        })),
    ),
  );
}
