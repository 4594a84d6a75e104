/** Verifies the views of a schema on a real server. */
import assert from 'node:assert/strict';
import { type Dialect, openWorkspace } from '../../analyzers/index.js';
import type { Outcome } from '../../server/verify/outcome.js';
import { openEngine } from '../../server/verify/open.js';
import { describeOutcome } from '../../server/verify/report.js';
import { type VerifyOptions, verifyViews } from '../../server/verify/verify.js';
import { tampered } from './tamper.js';

interface Options extends VerifyOptions {
  /** By default, all. */
  views?: string[];
  dialect?: Dialect;
  tamper?(sql: string): string;
}

/** Without a URL, on the embedded database. */
export async function verified(url: string | undefined, text: string, options: Options = {}) {
  const workspace = await openWorkspace({
    files: [{ path: 'schema.sql', text }],
    dialect: options.dialect,
  });
  const views = options.views?.flatMap((name) => workspace.findViews(name)) ?? workspace.views();
  const engine = await openEngine(url, workspace);
  try {
    const schema = tampered(workspace, options.tamper ?? ((sql) => sql));
    return await verifyViews(engine, schema, views, options);
  } finally {
    await engine.close();
  }
}

export const described = (outcome: Outcome) => describeOutcome(outcome, ({ start }) => `@${start}`);

/** Each view passed, and each of its tables was changed. */
export function assertPassed(outcomes: Outcome[], count: number): void {
  const short = outcomes.filter((each) => each.verdict !== 'passed' || each.untouched.length > 0);
  assert.equal(short.length, 0, short.map(described).join('\n'));
  assert.equal(outcomes.length, count);
}
