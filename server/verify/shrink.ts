/** Cuts a failing history down to one from which nothing more can be taken. */
import type { Step, TableChange } from './data/model.js';

/** The transactions before the script is installed, and those after. */
export interface History {
  before: Step[];
  after: Step[];
}

type Atom = object;

const changesOf = ({ before, after }: History): TableChange[] =>
  [...before, ...after].flatMap(({ statements }) => statements.flat());

/** From coarse to fine. */
const LEVELS: ((history: History) => Atom[])[] = [
  ({ before, after }) => [...before, ...after],
  changesOf,
  (history) =>
    changesOf(history).flatMap((change): Atom[] => {
      if ('rows' in change) return change.rows;
      if (change.kind === 'truncate') return [];
      const parts = [change.where.like, change.kind === 'update' ? change.set : []];
      return parts.flatMap((part): Atom[] => (part.length > 1 ? part : []));
    }),
];

function without(history: History, gone: Set<Atom>): History {
  const kept = <T extends Atom>(items: T[]) => items.filter((item) => !gone.has(item));
  const reduced = (change: TableChange): TableChange[] => {
    if (change.kind === 'truncate') return [change];
    if ('rows' in change) {
      return kept(change.rows).length > 0 ? [{ ...change, rows: kept(change.rows) }] : [];
    }
    const where = { ...change.where, like: kept(change.where.like) };
    if (where.like.length === 0 && where.columns.length > 0) return [];
    if (change.kind === 'delete') return [{ ...change, where }];
    return kept(change.set).length > 0 ? [{ ...change, where, set: kept(change.set) }] : [];
  };
  const steps = (all: Step[]) =>
    kept(all)
      .map((step) => ({
        ...step,
        statements: step.statements
          .map((statement) => kept(statement).flatMap(reduced))
          .filter((statement) => statement.length > 0),
      }))
      .filter(({ statements }) => statements.length > 0);
  return { before: steps(history.before), after: steps(history.after) };
}

/** Delta debugging, from the end, since later rows depend on earlier ones. */
export async function shrink(
  failing: History,
  fails: (history: History) => Promise<boolean>,
  replays: number,
): Promise<History> {
  let history = withOwnRows(failing);
  const attempt = async (candidate: History) => {
    const still = replays-- > 0 && (await fails(candidate));
    if (still) history = candidate;
    return still;
  };
  for (let progress = true; progress && replays > 0;) {
    progress = false;
    for (const atomsOf of LEVELS) {
      for (
        let size = Math.ceil(atomsOf(history).length / 2);
        size > 0;
        size = Math.floor(size / 2)
      ) {
        for (let end = atomsOf(history).length; end > 0; end -= size) {
          const gone = atomsOf(history).slice(Math.max(0, end - size), end);
          if (gone.length > 0 && (await attempt(without(history, new Set(gone))))) progress = true;
        }
      }
    }
  }
  const plain = history.after.map((step) => ({ ...step, abroad: false, rollBack: false }));
  if (history.after.some(({ abroad, rollBack }) => abroad || rollBack)) {
    replays = 1;
    await attempt({ ...history, after: plain });
  }
  return history;
}

/** A row may stand in several statements. Each use gets its own copy, so that it can go alone. */
function withOwnRows({ before, after }: History): History {
  const copied = (change: TableChange): TableChange =>
    'rows' in change ? { ...change, rows: change.rows.map((row) => new Map(row)) } : change;
  const steps = (all: Step[]) =>
    all.map((step) => ({ ...step, statements: step.statements.map((each) => each.map(copied)) }));
  return { before: steps(before), after: steps(after) };
}
