/** Whether a SQL block meets what the theorems take for granted. */
import type { BeyondKind, JoinCore } from '../../algebra/core.js';
import { unknown, type Unknown } from './unknown.js';

/** What happens after the join, and leaves its rows as they are. */
export const AFTER_JOIN: BeyondKind[] = [
  'min-max',
  'aggregate',
  'having',
  'expression-key',
  'window',
  'distinct-on',
  'limit',
  'set-operation',
];

/** The first thing that the block has beyond an equality join and what is `allowed`. */
export function unsupported(core: JoinCore, allowed: BeyondKind[]): Unknown | undefined {
  const derived = core.atoms.find(({ source }) => !/^(scan|values)$/.test(source.kind));
  const construct =
    core.beyond.find(({ kind }) => !allowed.includes(kind))?.construct ??
    (derived && `the derived table \`${derived.name}\``);
  return construct === undefined
    ? undefined
    : unknown(
        `The theorem is for inner equality joins of tables, and does not cover ${construct}.`,
      );
}
