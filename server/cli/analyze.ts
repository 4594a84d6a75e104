/** `viewsmith analyze`: what is true of each view, and what there is to fix. */
import type { Diagnostic, View, Workspace } from '../../analyzers/index.js';
import { defineCommand } from './command.js';
import { loadWorkspace, selectViews } from './inputs.js';
import { inputOptions } from './options.js';
import { print } from './output.js';
import { sarifOf } from './sarif.js';
import { counted, diagnosticText, viewText } from './text.js';

const FAILING = { error: ['error'], warning: ['error', 'warning'], never: [] as string[] };

export const analyze = defineCommand({
  usage: 'PATH... [options]',
  summary: 'Tells what is true of each view, and what it costs to maintain.',
  options: {
    ...inputOptions,
    format: { choices: ['text', 'json', 'sarif'], help: 'Default: text.' },
    'fail-on': {
      choices: ['error', 'warning', 'never'],
      help: 'The least severity that gives exit status 1. Default: error.',
    },
  },
  async run(paths, { view: names, dialect, format = 'text', 'fail-on': level = 'error' }) {
    const { workspace } = await loadWorkspace(paths, { dialect });
    const views = selectViews(workspace, names);
    const diagnostics = workspace.diagnostics(views);
    if (format === 'text') {
      await print(textOf(workspace, views, diagnostics));
    } else {
      const result =
        format === 'json' ? workspace.analysis(views) : sarifOf(workspace, diagnostics);
      await print(`${JSON.stringify(result, null, 2)}\n`);
    }
    return diagnostics.some(({ severity }) => FAILING[level].includes(severity)) ? 1 : 0;
  },
});

function textOf(workspace: Workspace, views: View[], diagnostics: Diagnostic[]): string {
  const [errors = 0, warnings = 0] = FAILING.warning.map(
    (severity) => diagnostics.filter((each) => each.severity === severity).length,
  );
  const totals = [
    counted(errors, 'error'),
    counted(warnings, 'warning'),
    counted(diagnostics.length - errors - warnings, 'note'),
  ];
  return [
    ...views.map((view) => viewText(workspace, view)),
    ...diagnostics.map((each) => diagnosticText(workspace, each)),
    `${counted(views.length, 'view')}: ${totals.join(', ')}\n`,
  ].join('\n\n');
}
