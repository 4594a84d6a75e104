/** The objects of one view's installation: their names, their stamp, and how functions are declared. */
import type { QualifiedName } from '../../catalog/model.js';
import type { Plan } from '../../plan/model.js';
import { internalName, viewTag } from '../../plan/names.js';
import { indent, lines } from '../layout.js';
import { dollarQuoted, identifier, qualified, stringLiteral } from './quote.js';

/** Raise it when the objects in users' databases change their meaning. */
export const FORMAT_VERSION = 1;

/**
 * Every object's comment is `viewsmith TAG format N definition HASH`. Scripts find the objects of a
 * view by the start of it, whichever release made them.
 */
export const stampPrefix = (view: QualifiedName): string => `viewsmith ${viewTag(view)} format `;

export interface Installation {
  plan: Plan;
  stamp: string;
  /** Whether the user's own view is to read from `_live`. */
  replace: boolean;
  /** Whether the same script maintains this view. */
  isInstalled(view: QualifiedName): boolean;
  /** The name of an internal object. */
  name(role: string): QualifiedName;
  /** The same, quoted. */
  sql(role: string): string;
}

export function installationOf(
  plan: Plan,
  hash: string,
  replace: boolean,
  all: Plan[] = [plan],
): Installation {
  const name = (role: string) => internalName(plan.view, role);
  const stamp = `${stampPrefix(plan.view)}${FORMAT_VERSION} definition ${hash}`;
  const isInstalled = (view: QualifiedName) => all.some((other) => other.view === view);
  return { plan, stamp, replace, isInstalled, name, sql: (role) => qualified(name(role)) };
}

/** The stamp of a log, which belongs to no one view. */
export const LOG_STAMP_PREFIX = 'viewsmith log ';

export type Stamped = Pick<Installation, 'stamp'>;

export const stampSql = ({ stamp }: Stamped, kind: string, name: string): string =>
  `COMMENT ON ${kind} ${name} IS ${stringLiteral(stamp)};`;

export const searchPathSql = ({ searchPath }: Pick<Plan, 'searchPath'>): string =>
  ['pg_catalog', ...searchPath.map(identifier), 'pg_temp'].join(', ');

/** Under these, a value prints the same for every writer, and without loss. */
export const PRINTING: Record<string, string> = {
  DateStyle: "'ISO, MDY'",
  IntervalStyle: 'postgres',
  TimeZone: "'UTC'",
  bytea_output: 'hex',
  extra_float_digits: '3',
  lc_monetary: "'C'",
};

/** The SET clauses of a function that computes stored values. */
export const pinnedSettings = (plan: Plan): string[] => [
  `SET search_path = ${searchPathSql(plan)}`,
  ...plan.settings.map((name) => `SET ${name} FROM CURRENT`),
  ...plan.printing
    .filter((name) => !plan.settings.includes(name))
    .map((name) => `SET ${name} = ${PRINTING[name]}`),
];

export const BUILTINS_ONLY = `SET search_path = ${searchPathSql({ searchPath: [] })}`;

export interface Block {
  variables?: string[];
  body: string;
}

export const blockSql = ({ variables = [], body }: Block): string =>
  lines(
    '#variable_conflict use_column',
    variables.length > 0 && lines('DECLARE', indent(lines(variables))),
    'BEGIN',
    indent(body),
    'END',
  );

export const anonymousSql = (block: Block): string => `DO ${dollarQuoted(blockSql(block), 'do')};`;

export interface FunctionDesign extends Block {
  name: string;
  parameters?: string;
  returns: string;
  attributes: string[];
  /** Whether every role may call it. Such a function runs with its caller's rights. */
  open?: boolean;
}

export function functionSql(installation: Stamped, design: FunctionDesign): string {
  const parameters = design.parameters ?? '';
  const signature = `${design.name}(${parameters.replace(/ DEFAULT [^,)]+/g, '')})`;
  return lines(
    `CREATE FUNCTION ${design.name}(${parameters}) RETURNS ${design.returns} LANGUAGE plpgsql`,
    design.attributes.map(indent),
    `AS ${dollarQuoted(blockSql(design))};`,
    design.open
      ? `GRANT EXECUTE ON FUNCTION ${signature} TO PUBLIC;`
      : `REVOKE ALL ON FUNCTION ${signature} FROM PUBLIC;`,
    stampSql(installation, 'FUNCTION', signature),
  );
}

export const ifSql = (test: string, then: string): string =>
  lines(`IF ${test} THEN`, indent(then), 'END IF;');

export const loopSql = (head: string, body: string): string =>
  lines(`${head}${head.includes('\n') ? '\n' : ' '}LOOP`.trimStart(), indent(body), 'END LOOP;');

export const raiseSql = (code: string, message: string, hint?: string): string =>
  lines(
    `RAISE ${code} USING`,
    indent(`MESSAGE = ${message}${hint ? `,\nHINT = ${stringLiteral(hint)}` : ''};`),
  );

/** Runs `body` in a subtransaction. Each handler is the errors that it catches, and what it does. */
export const attemptSql = (body: string, ...handlers: [string, string][]): string =>
  lines(
    'BEGIN',
    indent(body),
    handlers.map(
      ([errors, then], i) => `${i ? '' : 'EXCEPTION '}WHEN ${errors} THEN\n${indent(then)}`,
    ),
    'END;',
  );
