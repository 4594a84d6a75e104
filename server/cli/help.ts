/** The text of `--help`. */
import type { Command } from './command.js';

export function overview(description: string, commands: (readonly [string, Command])[]): string {
  return [
    description,
    '',
    'Usage: viewsmith COMMAND PATH... [options]',
    '',
    ...commands.map(([name, { summary }]) => `  ${name.padEnd(10)}${summary}`),
    '',
    'A PATH is a file, a folder of .sql files, or - for standard input. All PATHs form one schema.',
    'Exit status: 0 done; 1 findings, a refused view or a mismatch; 2 a wrong call or unreadable input.',
    'Run "viewsmith COMMAND --help" for its options, and "viewsmith --version" for the version.',
  ].join('\n');
}

export function commandHelp(name: string, { usage, summary, options }: Command): string {
  const entries = Object.entries(options).flatMap(([option, { help, value, choices }]) => [
    `  --${option} ${choices?.join('|') ?? value ?? ''}`.trimEnd(),
    `      ${help}`,
  ]);
  return [summary, '', `Usage: viewsmith ${name} ${usage}`, '', ...entries].join('\n');
}
