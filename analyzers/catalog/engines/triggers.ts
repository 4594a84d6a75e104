/** Keeps the names and the order of each table's triggers. */
import type { Statement } from '../../syntax/statement.js';
import type { Fold } from '../fold.js';

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function applyTrigger(
  fold: Fold,
  statement: Extract<Statement, { kind: 'create-trigger' | 'drop-trigger' }>,
): void {
  if (statement.kind === 'drop-trigger') {
    for (const table of fold.tables()) {
      table.triggers &&= table.triggers.filter(({ name }) => !sameName(name, statement.name));
    }
    return;
  }
  const { trigger, beside } = statement;
  const table = fold.table(statement.table);
  if (!table) {
    return fold.wait(statement.table, () => {
      if (fold.table(statement.table)) applyTrigger(fold, statement);
    });
  }
  const others = (table.triggers ?? []).filter(({ name }) => !sameName(name, trigger.name));
  const neighbour = others.findIndex(({ name }) => beside && sameName(name, beside.name));
  table.triggers = others.toSpliced(
    neighbour < 0 ? others.length : neighbour + +beside!.after,
    0,
    trigger,
  );
}
