/** The allowance of an exponential search. It is counted in steps, so that results repeat. */

/** For each search on one view. A step is roughly a microsecond of work. */
export const DEFAULT_STEPS = 300_000;

class OutOfSteps extends Error {}

export class Budget {
  private searching = false;

  constructor(private left: number) {}

  /** Free outside `attempt`: the polynomial work that every answer needs is never cut short. */
  spend(steps: number): void {
    if (!this.searching) return;
    this.left -= steps;
    if (this.left < 0) throw new OutOfSteps();
  }

  /** The search's result, or undefined if the steps ran out first. */
  attempt<T>(search: () => T): T | undefined {
    const outer = this.searching;
    this.searching = true;
    try {
      return search();
    } catch (error) {
      if (error instanceof OutOfSteps) return undefined;
      throw error;
    } finally {
      this.searching = outer;
    }
  }
}
