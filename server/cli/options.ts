/** The options that several commands share. */
import type { Options } from './command.js';

export const inputOptions = {
  view: {
    value: 'NAME',
    repeats: true,
    help: 'Only this view; may repeat. The schema can be left out where that is unambiguous.',
  },
  dialect: {
    choices: ['postgres', 'mysql', 'sqlite', 'fivm'],
    help: 'The dialect of the input. Default: that of viewsmith.json, else of the text.',
  },
} as const satisfies Options;

export const planOptions = {
  target: {
    choices: ['postgres', 'mysql', 'sqlite', 'm3'],
    help: 'What the script is written for. Default: postgres.',
  },
  policy: {
    choices: ['immediate', 'deferred', 'snapshot'],
    help: "When changes are applied. Default: the view's annotation, else immediate.",
  },
  strategy: {
    choices: ['delta', 'view-tree', 'heavy-light', 'group-rescan', 'full-refresh'],
    help: 'Forces a strategy. Default: the cheapest incremental one.',
  },
  replace: { help: "Also makes the user's own view read the maintained rows." },
} as const satisfies Options;
