/** Installs a script, applies transactions, and judges the maintained views after each statement. */
import type { Plan, Relation } from '../../analyzers/index.js';
import { refusalOf, StatementError, type Value } from '../database/session.js';
import { differenceOf, keepsCount, tieBreaksOf } from './compare.js';
import type { Step } from './data/model.js';
import type { Definition, Engine, Observation } from './engine.js';
import type { Coverage, Fault, Tally } from './outcome.js';

export interface Subject {
  plan: Pick<Plan, 'view' | 'summary'>;
  relation: Relation;
  definition: Definition;
}

/** Views that are installed together. */
export interface Installation {
  subjects: Subject[];
  install: string;
  drop: string;
  /** The script also replaces the user's views. */
  replaces: boolean;
}

export class FaultFound extends Error {
  readonly fault: Fault;

  constructor(fault: Fault) {
    super(fault.kind);
    this.fault = fault;
  }
}

type Phase = Extract<Fault, { kind: 'error' }>['during'];

/** Why a transaction was undone, or that it was not. */
export type StepResult = 'applied' | Exclude<keyof Tally, 'statements'>;

export interface Sighting extends Omit<Coverage, 'untouched'> {
  /** The definition's rows at the last comparison. */
  rows?: number;
  image?: string;
}

const errorIn = (during: Phase, { message, context }: StatementError) =>
  new FaultFound({ kind: 'error', during, message, context });

/** Each method throws `FaultFound` when the generated SQL is wrong. */
export class Bench {
  readonly sightings = new Map<Subject, Sighting>();
  private readonly engine: Engine;
  private readonly installation: Installation;
  private readonly definitions: Definition[];
  private readonly immediate: Subject[];
  private readonly lagging: Subject[];
  private readonly callsCheck: boolean;

  constructor(engine: Engine, installation: Installation, callsCheck: boolean) {
    const { subjects } = installation;
    this.engine = engine;
    this.installation = installation;
    this.callsCheck = callsCheck;
    this.definitions = subjects.map(({ definition }) => definition);
    this.immediate = subjects.filter(({ plan }) => plan.summary.policy === 'immediate');
    this.lagging = subjects.filter((subject) => !this.immediate.includes(subject));
    for (const each of subjects) this.sightings.set(each, { changes: 0, mostRows: 0, tied: 0 });
  }

  /** Applies a transaction before the script is installed. False if it was undone. */
  async prepare(step: Step): Promise<boolean> {
    const { engine } = this;
    const work = async () => {
      await engine.execute(['BEGIN', ...engine.statementsOf(step)].join(';\n'));
      await engine.compute(this.definitions);
      await engine.execute('COMMIT');
    };
    const refusal = await refusalOf(work());
    if (refusal) await engine.execute('ROLLBACK');
    return !refusal;
  }

  /** False if an expression failed on the rows that are there, and the script warned of it. */
  async install(): Promise<boolean> {
    const warnings = await this.must('install', this.installation.install);
    return (await this.compare(this.installation.subjects, warnings)) === 'applied';
  }

  async drop(): Promise<void> {
    await this.must('drop', this.installation.drop);
  }

  async rebuild(): Promise<void> {
    await this.call('rebuild', this.installation.subjects);
  }

  /** Compares all the views, outside any transaction. */
  async settle(): Promise<StepResult> {
    const warnings = await this.call('refresh', this.lagging);
    const result = await this.compare(this.installation.subjects, warnings);
    if (result === 'fallbacks') await this.rebuild();
    return result;
  }

  async apply(step: Step): Promise<StepResult> {
    const result = await this.transact(step).catch(async (error: unknown) => {
      if (error instanceof FaultFound) await this.engine.execute('ROLLBACK');
      throw error;
    });
    if (result !== 'applied') await this.engine.execute('ROLLBACK');
    return result === 'applied' && this.lagging.length > 0 ? this.settle() : result;
  }

  private async transact(step: Step): Promise<StepResult> {
    const { engine } = this;
    const statements = engine.statementsOf(step);
    let sent = 0;
    try {
      for (const statement of statements) {
        const warnings = await engine.execute(sent++ === 0 ? `BEGIN; ${statement}` : statement);
        const result = await this.compare(this.immediate, warnings, statements.slice(0, sent));
        if (result !== 'applied') return result;
      }
      const waiting = this.lagging.map(({ definition }) => definition);
      if (await refusalOf(engine.compute(waiting))) return 'undefined';
      sent++;
      await engine.execute(step.rollBack ? 'ROLLBACK' : 'COMMIT');
      return 'applied';
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      if (engine.isViolation(error)) return 'rejected';
      const without = await this.unmaintained(statements.slice(0, sent), sent > statements.length);
      if (without === 'rejected') return without;
      // No trigger can follow a recursive definition that does not end.
      if (without === 'undefined' && engine.isExhaustion(error)) return without;
      throw errorIn('write', error);
    }
  }

  /** What the statements come to without the triggers. Ends the open transaction. */
  private async unmaintained(statements: string[], commits: boolean): Promise<StepResult> {
    const { engine } = this;
    let result: StepResult = 'rejected';
    await engine.execute('ROLLBACK');
    const work = async () => {
      await engine.execute([...statements, ...(commits ? [engine.checkDeferred] : [])].join(';\n'));
      result = 'undefined';
      await engine.compute(this.definitions);
      result = 'applied';
    };
    await refusalOf(engine.unmaintained(work));
    return result;
  }

  /** `pending` are the statements of the open transaction. */
  private async compare(
    subjects: Subject[],
    warnings: string[],
    pending: string[] = [],
  ): Promise<StepResult> {
    if (subjects.length === 0) return 'applied';
    let observations: Observation[];
    try {
      observations = await this.engine.observe(
        subjects.map(({ definition }) => definition),
        { check: this.callsCheck, replaced: this.installation.replaces },
      );
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      if ((await this.unmaintained(pending, false)) !== 'applied') return 'undefined';
      throw errorIn('read', error);
    }
    for (const [index, subject] of subjects.entries()) {
      const observation = observations[index]!;
      const unhealthy = !observation.healthy && warnings.length === 0;
      const fault = unhealthy
        ? { kind: 'unhealthy' as const }
        : await this.judge(subject, observation);
      if (fault) throw new FaultFound({ ...fault, view: subject.plan.view });
    }
    // Rows that `_live` computed from the definition show nothing about the triggers.
    if (observations.some(({ healthy }) => !healthy)) return 'fallbacks';
    subjects.forEach((subject, index) => this.record(subject, observations[index]!));
    return 'applied';
  }

  private async judge(subject: Subject, seen: Observation): Promise<Fault | undefined> {
    const { columns, ties, open } = subject.plan.summary.latitude;
    for (const [relation, rows] of [
      ['live', seen.actual],
      ['replaced', seen.replaced],
    ] as const) {
      const difference = rows && differenceOf(seen.expected, rows, columns);
      if (!difference) continue;
      const settled = (all: Value[][]) =>
        all.map((row) => row.map((value, at) => (open.includes(at) ? null : value)));
      const onlyOpen = !differenceOf(settled(seen.expected), settled(rows), columns);
      if (!ties || !(await this.tiesExplain(subject.relation, onlyOpen))) {
        return { kind: 'mismatch', relation, ...difference };
      }
      this.sightings.get(subject)!.tied++;
    }
    const exact = !ties && columns.every((latitude) => latitude === 'exact');
    return exact && seen.reported ? { kind: 'false-alarm', rows: seen.reported } : undefined;
  }

  /**
   * That a view may have ties excuses nothing unless its present rows have some. `onlyOpen` says that
   * the rows differ just in the columns which ties leave open.
   */
  private async tiesExplain(view: Relation, onlyOpen: boolean): Promise<boolean> {
    const tieBreaks = tieBreaksOf(view);
    for (const { operator, input, keys } of tieBreaks) {
      if (!onlyOpen && keepsCount(view, operator)) continue;
      if (await this.engine.hasTies(input, keys)) return true;
    }
    return false;
  }

  private record(subject: Subject, { expected }: Observation): void {
    const sighting = this.sightings.get(subject)!;
    const image = expected
      .map((row) => JSON.stringify(row))
      .sort()
      .join();
    if (sighting.image !== undefined && sighting.image !== image) sighting.changes++;
    sighting.mostRows = Math.max(sighting.mostRows, expected.length);
    Object.assign(sighting, { image, rows: expected.length });
  }

  private async call(routine: 'refresh' | 'rebuild', subjects: Subject[]): Promise<string[]> {
    const warnings: string[] = [];
    for (const { definition } of subjects) {
      warnings.push(...(await this.must(routine, this.engine.callOf(definition.view, routine))));
    }
    return warnings;
  }

  private async must(phase: Phase, sql: string): Promise<string[]> {
    try {
      return await this.engine.execute(sql);
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      await this.engine.execute('ROLLBACK');
      throw errorIn(phase, error);
    }
  }
}
