/** Says what each part of a view that is outside its join cores adds to their cost. */
import type { BeyondKind, JoinCore } from '../algebra/core.js';
import type { Remainder } from './model.js';

const ADDS: Record<BeyondKind, string> = {
  'outer-join':
    'is counted as an inner join. A row that gains its first partner, or loses its last, also removes or adds a padded row.',
  inequality:
    'is left out of the join. It can only remove rows, but it must be tested on the joined rows, so partial results cannot stand in for them.',
  'join-condition':
    'is left out of the join. It must be tested on the joined rows, so partial results cannot stand in for them.',
  subquery: 'is analysed as a block of its own. A change to its result can affect many outer rows.',
  lateral: 'is counted as a table, though it is evaluated again for each row to its left.',
  'derived-table':
    'is analysed as a block of its own, and counted as one table of N rows where it is used.',
  'table-function': 'may return any number of rows, and at a cost that is not known.',
  'unknown-table': 'is not in the input, so its keys are not known.',
  'min-max':
    'needs the next value when its extreme is deleted: a look-up in an ordered index, or a scan of the group.',
  aggregate: 'cannot be updated from partial sums, so a change may recompute its whole group.',
  having: 'hides groups, which must still be kept.',
  'grouping-sets': 'repeats the work for each set of keys.',
  'expression-key':
    'is counted as its columns. Groups that differ in them may merge, which takes one more step.',
  window: 'can change every row of the partition that a changed row is in.',
  'distinct-on': 'needs the next row of a group when its first is deleted.',
  limit: 'needs the rows in order, and the next one when a listed row leaves.',
  'set-operation': 'has its branches analysed one by one, and then combines their rows.',
  recursion: 'has one round analysed. A change can pass through any number of rounds.',
};

export function remaindersOf(cores: JoinCore[]): Remainder[] {
  const remainders = cores.flatMap((core) =>
    core.beyond.map(({ kind, construct, span }) => {
      const subject = /^(an?|the) /.test(construct)
        ? construct[0]!.toUpperCase() + construct.slice(1)
        : construct;
      return { kind, message: `${subject} ${ADDS[kind]}`, span };
    }),
  );
  return [...new Map(remainders.map((each) => [each.message, each])).values()];
}
