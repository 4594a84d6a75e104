/** `viewsmith diagram`: one picture of one view. */
import { DIAGRAM_KINDS, displayName } from '../../analyzers/index.js';
import { UsageError, defineCommand } from './command.js';
import { loadWorkspace, refuseToOverwrite, selectViews } from './inputs.js';
import { inputOptions } from './options.js';
import { deliver, note } from './output.js';

export const diagram = defineCommand({
  usage: 'PATH... --view NAME [options]',
  summary: "Draws a view's join, its decomposition or its dependencies.",
  options: {
    ...inputOptions,
    view: { ...inputOptions.view, help: 'The view to draw.' },
    kind: { choices: DIAGRAM_KINDS, help: 'Default: hypergraph.' },
    format: { choices: ['svg', 'dot'], help: 'Default: svg.' },
    out: { value: 'FILE', help: 'Default: standard output.' },
  },
  async run(paths, { view: names, dialect, kind = 'hypergraph', format = 'svg', out }) {
    if (names.length !== 1) throw new UsageError('diagram takes exactly one --view NAME.');
    const { workspace } = await loadWorkspace(paths, { dialect });
    refuseToOverwrite(workspace, out);
    const view = selectViews(workspace, names)[0]!;
    const drawn = await workspace.diagram(view, kind, format);
    if (drawn.ok) await deliver(drawn.text, out);
    else note(`There is no ${kind} diagram of ${displayName(view)}. ${drawn.reason}`);
    return drawn.ok ? 0 : 1;
  },
});
