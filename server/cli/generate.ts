/** `viewsmith generate`: the script that maintains views, or the one that removes it again. */
import { UsageError, defineCommand } from './command.js';
import { loadWorkspace, refuseToOverwrite, selectViews } from './inputs.js';
import { inputOptions, planOptions } from './options.js';
import { deliver, note } from './output.js';
import { noteRefusals, noteUnread } from './refusals.js';

export const generate = defineCommand({
  usage: 'PATH... (--view NAME | --all) [options]',
  summary: 'Writes the SQL that keeps a view up to date.',
  options: {
    ...inputOptions,
    all: { help: 'Every view that can be maintained, in dependency order. The rest are named.' },
    ...planOptions,
    drop: { help: 'Writes the script that removes what the install script made.' },
    out: { value: 'FILE', help: 'Default: standard output.' },
  },
  async run(paths, { view: names, all, dialect, out, ...options }) {
    if (all === names.length > 0)
      throw new UsageError('generate takes either --view NAME or --all.');
    const { workspace } = await loadWorkspace(paths, { dialect });
    refuseToOverwrite(workspace, out);
    const views = selectViews(workspace, names);
    const hasUnread = noteUnread(workspace);
    if (views.length === 0) note('The input defines no view.');

    const { sql, refused } = workspace.generate(views, options);
    noteRefusals(workspace, refused);
    if (sql) await deliver(sql, out);
    return refused.length > 0 || (all && hasUnread) ? 1 : 0;
  },
});
