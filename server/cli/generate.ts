/** `viewsmith generate`: the script that maintains views, or the one that removes it again. */
import type { View } from '../../analyzers/index.js';
import { readOrders } from '../files/orders.js';
import { UsageError, defineCommand } from './command.js';
import { loadWorkspace, refuseToOverwrite, selectViews } from './inputs.js';
import { inputOptions, planOptions, planningOf } from './options.js';
import { deliver, note } from './output.js';
import { noteRefusals, noteUnread } from './refusals.js';

export const generate = defineCommand({
  usage: 'PATH... (--view NAME | --all) [options]',
  summary: 'Writes the SQL that keeps a view up to date.',
  options: {
    ...inputOptions,
    all: { help: 'Every view that can be maintained, in dependency order. The rest are named.' },
    ...planOptions,
    auxiliary: { help: 'Keeps auxiliary views, so that no trigger reads a base table.' },
    publisher: {
      value: 'SOURCE',
      help: 'Writes the script for this source, which publishes what the views need.',
    },
    subscriber: { help: 'Writes the script for the server that keeps the views from its sources.' },
    order: {
      help: "With --target m3: writes the variable order, in F-IVM's format, instead of the program.",
    },
    drop: { help: 'Writes the script that removes what the install script made.' },
    out: { value: 'FILE', help: 'Default: standard output.' },
  },
  async run(paths, values) {
    const {
      view: names,
      all,
      dialect,
      out,
      auxiliary,
      publisher,
      subscriber,
      order,
      drop,
    } = values;
    const options = { ...planningOf(values), auxiliary, publisher, subscriber, order, drop };
    if (all === names.length > 0)
      throw new UsageError('generate takes either --view NAME or --all.');
    const { workspace } = await loadWorkspace(paths, { dialect });
    const isM3 = options.target ? options.target === 'm3' : workspace.catalog.dialect === 'fivm';
    if (order && !isM3) throw new UsageError('--order needs --target m3.');
    refuseToOverwrite(workspace, out);
    const views = selectViews(workspace, names);
    const hasUnread = noteUnread(workspace);
    if (views.length === 0) note('The input defines no view.');

    const orders = await readOrders(isM3 ? views : []);
    const readOrder = (view: View) => orders.get(view);
    const { sql, refused } = workspace.generate(views, { ...options, readOrder });
    noteRefusals(workspace, refused);
    if (sql) await deliver(sql, out);
    return refused.length > 0 || (all && hasUnread) ? 1 : 0;
  },
});
