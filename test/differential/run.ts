/** Generates schemas with views, and compares each maintained view with recomputation. */
import { displayName, openWorkspace } from '../../analyzers/index.js';
import type { Outcome } from '../../server/verify/outcome.js';
import { openPostgres } from '../../server/verify/postgres/engine.js';
import { Random } from '../../server/verify/random.js';
import { describeOutcome } from '../../server/verify/report.js';
import { type VerifyOptions, verifyViews } from '../../server/verify/verify.js';
import { tampered } from '../support/tamper.js';
import { randomSchema } from './schemas.js';
import { randomViews } from './views.js';

/** The views of one schema are generated and installed together. */
const VIEWS_PER_SCHEMA = 8;

export interface Run {
  /** Of the server. */
  url: string;
  views: number;
  /** The first schema's seed. The next has the next number, so any can be run again alone. */
  seed: number;
  generate?: VerifyOptions['generate'];
  steps?: number;
  /** Changes each generated script. */
  tamper?(sql: string): string;
  onFinding?(finding: Finding): void;
  /** Ends the run at the first schema with a failure. */
  stopAtFailure?: boolean;
}

export interface Finding {
  verdict: Outcome['verdict'];
  /** All that is needed to repeat it. */
  text: string;
}

export function caseOf(seed: number): string[] {
  const random = new Random(seed);
  const { ddl, tables } = randomSchema(random);
  return [...ddl, ...randomViews(tables, VIEWS_PER_SCHEMA, random)];
}

/** The statements that `text` depends on. */
function neededBy(text: string, statements: string[]): string[] {
  const needed = new Set(text.match(/\b(t\d|v\d|twice|total)(?=\b|_)/g));
  const nameOf = (statement: string) => /\b(t\d|v\d|twice|total)/.exec(statement)![0];
  for (const statement of statements.toReversed()) {
    if (!needed.has(nameOf(statement))) continue;
    for (const name of statement.match(/\b(t\d|v\d|twice|total)\b/g)!) needed.add(name);
  }
  return statements.filter((statement) => needed.has(nameOf(statement)));
}

const RESET = `DO $$ DECLARE name text; BEGIN
  FOR name IN SELECT nspname FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema)' LOOP
    EXECUTE format('DROP SCHEMA %I CASCADE', name);
  END LOOP;
  CREATE SCHEMA public;
END $$`;

export async function runDifferential(run: Run) {
  const { generate, steps = 20, tamper = (sql) => sql } = run;
  const counts = { passed: 0, inconclusive: 0, failed: 0, refused: 0, unloadable: 0 };
  const totals = { comparisons: 0, changes: 0, rejected: 0, undefined: 0, fallbacks: 0, tied: 0 };
  const findings: Finding[] = [];
  const engine = await openPostgres(run.url, []);
  try {
    for (let seed = run.seed; (seed - run.seed) * VIEWS_PER_SCHEMA < run.views; seed++) {
      const statements = caseOf(seed);
      const files = [{ path: 'case.sql', text: statements.join('\n') }];
      const workspace = await openWorkspace({ files });
      const input = tampered(workspace, tamper);
      const options = { generate, steps, seed, bulk: true };
      await engine.execute(RESET);
      for (const outcome of await verifyViews(engine, input, workspace.views(), options)) {
        counts[outcome.verdict]++;
        if ('changes' in outcome) {
          totals.comparisons += outcome.statements;
          for (const key of ['changes', 'rejected', 'undefined', 'fallbacks', 'tied'] as const) {
            totals[key] += outcome[key];
          }
          continue;
        }
        const report = describeOutcome(outcome, ({ start }) => `at ${start}`);
        const schema = neededBy(`${displayName(outcome.view)} ${report}`, statements);
        const text = [`-- seed ${seed}`, ...schema, report].join('\n');
        findings.push({ verdict: outcome.verdict, text });
        run.onFinding?.(findings.at(-1)!);
      }
      if (run.stopAtFailure && counts.failed > 0) break;
    }
  } finally {
    await engine.close();
  }
  return { counts, totals, findings };
}
