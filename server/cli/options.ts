/** The options that several commands share. */
import type { GenerateOptions } from '../../analyzers/index.js';
import { type Options, UsageError, type Values } from './command.js';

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

export const liveOptions = {
  db: {
    value: 'URL',
    help: 'Reads the statistics of this PostgreSQL database, and with no PATH its schema. Writes nothing.',
  },
} as const satisfies Options;

export const planOptions = {
  target: {
    choices: ['postgres', 'mysql', 'sqlite', 'm3'],
    help: 'What the script is written for. Default: the dialect of the input.',
  },
  policy: {
    choices: ['immediate', 'deferred', 'snapshot'],
    help: "When changes are applied. Default: the view's annotation, else immediate.",
  },
  strategy: {
    choices: ['delta', 'view-tree', 'heavy-light', 'group-rescan', 'full-refresh'],
    help: 'Forces a strategy. Default: the cheapest incremental one.',
  },
  epsilon: {
    value: 'E',
    help: 'Under heavy-light, a value is heavy from N^E rows: 0 to 1, such as 0.5 or 1/3. Default: the best.',
  },
  'static-writes': {
    choices: ['error', 'rebuild'],
    help: 'What a write to a static table does. Default: error.',
  },
  replace: { help: "Also makes the user's own view read the maintained rows." },
} as const satisfies Options;

function epsilonOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [, above, below = '1'] = /^(\d*\.?\d+)(?:\/(\d+))?$/.exec(text) ?? [];
  const epsilon = Number(above) / Number(below);
  if (epsilon <= 1) return epsilon;
  throw new UsageError(`--epsilon takes a number from 0 to 1, such as 0.5 or 1/3, not "${text}".`);
}

/** The values of `planOptions`, as `Workspace.generate` takes them. */
export function planningOf(values: Values<typeof planOptions>): GenerateOptions {
  const { target, policy, strategy, replace, 'static-writes': staticWrites } = values;
  return { target, policy, strategy, replace, staticWrites, epsilon: epsilonOf(values.epsilon) };
}
