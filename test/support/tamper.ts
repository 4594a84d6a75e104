/** A workspace whose generated scripts are changed, to show that verification notices. */
import type { Workspace } from '../../analyzers/index.js';

export const tampered = (workspace: Workspace, change: (sql: string) => string) => ({
  catalog: workspace.catalog,
  input: workspace.input,
  schemaFiles: () => workspace.schemaFiles(),
  resolve: workspace.resolve.bind(workspace),
  generate(...args: Parameters<Workspace['generate']>) {
    const generated = workspace.generate(...args);
    return { ...generated, sql: change(generated.sql) };
  },
});
