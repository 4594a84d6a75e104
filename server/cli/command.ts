/** What a command of the command line is, and how its arguments are read. */
import { parseArgs } from 'node:util';

/** Done; findings, a refused view or a mismatch; a wrong call or unreadable input. */
export type ExitStatus = 0 | 1 | 2;

export interface Option {
  help: string;
  /** What the help calls its value. An option with neither this nor `choices` is a switch. */
  value?: string;
  choices?: readonly string[];
  repeats?: boolean;
}

export type Options = Record<string, Option>;

type ValueOf<O extends Option> = O extends { repeats: true }
  ? string[]
  : O extends { choices: readonly (infer Choice)[] }
    ? Choice | undefined
    : O extends { value: string }
      ? string | undefined
      : boolean;

export type Values<O extends Options> = { [Name in keyof O]: ValueOf<O[Name]> };

export interface Command {
  /** What follows the command's name in a call. */
  usage: string;
  summary: string;
  options: Options;
  run(args: string[]): Promise<ExitStatus>;
}

/** A wrong call or unreadable input. Its message is printed, and the exit status is 2. */
export class UsageError extends Error {
  /** A message may repeat an argument, and a misplaced argument may be a database's URL. */
  constructor(message: string) {
    super(
      message.replace(/(\w:\/\/?[^:/@\s]*):.*@/g, '$1:***@').replace(/(password=)\S+/gi, '$1***'),
    );
  }
}

export const takesValue = (option: Option): boolean => Boolean(option.value ?? option.choices);

/** Makes a command whose `run` gets its paths and its checked, typed options. */
export function defineCommand<const O extends Options>(definition: {
  usage: string;
  summary: string;
  options: O;
  run(paths: string[], values: Values<O>): Promise<ExitStatus>;
}): Command {
  return {
    ...definition,
    run(args) {
      const { paths, values } = readArguments(args, definition.options);
      return definition.run(paths, values as Values<O>);
    },
  };
}

/** The value of a numeric option such as `--steps`. */
export function wholeNumber(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new UsageError(`--${name} takes a whole number, not "${text}".`);
}

function readArguments(args: string[], options: Options) {
  const known = Object.entries(options);
  const { tokens } = parseArgs({
    args,
    strict: false,
    tokens: true,
    options: Object.fromEntries(
      known.map(([name, option]) => [name, { type: takesValue(option) ? 'string' : 'boolean' }]),
    ),
  });
  const paths: string[] = [];
  const values: Record<string, string | string[] | boolean | undefined> = {};
  for (const [name, option] of known) {
    values[name] = option.repeats ? [] : takesValue(option) ? undefined : false;
  }
  for (const token of tokens) {
    if (token.kind === 'positional') paths.push(token.value);
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    const option = Object.hasOwn(options, name) ? options[name] : undefined;
    if (!option) {
      const names = known.map(([each]) => `--${each}`).join(', ');
      throw new UsageError(`There is no option ${rawName}. The options are ${names}.`);
    }
    if (!takesValue(option)) {
      if (value !== undefined) throw new UsageError(`${rawName} takes no value.`);
      values[name] = true;
      continue;
    }
    if (!value || (!token.inlineValue && value.startsWith('--'))) {
      throw new UsageError(
        `${rawName} needs a value: ${option.choices?.join('|') ?? option.value}.`,
      );
    }
    if (option.choices && !option.choices.includes(value)) {
      throw new UsageError(`${rawName} takes ${option.choices.join('|')}, not "${value}".`);
    }
    const earlier = values[name];
    values[name] = Array.isArray(earlier) ? [...earlier, value] : value;
  }
  return { paths, values };
}
