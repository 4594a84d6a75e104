/** Turns a call's PATHs into a workspace, and its `--view` options into views. */
import { readFile } from 'node:fs/promises';
import {
  type Dialect,
  type SourceFile,
  type View,
  type Workspace,
  decode,
  openWorkspace,
} from '../../analyzers/index.js';

export async function loadWorkspace(
  paths: string[],
  options: { dialect?: Dialect },
): Promise<{ workspace: Workspace; files: SourceFile[] }> {
  const files = await Promise.all(
    paths.map(async (path) => ({ path, text: decode(await readFile(path)) })),
  );
  return { workspace: await openWorkspace({ files, dialect: options.dialect }), files };
}

/** The views that `--view` names, or all of them if it names none. */
export function selectViews(workspace: Workspace, names: string[]): View[] {
  return names.length === 0
    ? workspace.views()
    : names.flatMap((name) => workspace.findViews(name));
}
