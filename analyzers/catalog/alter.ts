/** Folds ALTER TABLE, ALTER VIEW, ALTER INDEX and CREATE INDEX. */
import type { Span } from '../support/source.js';
import type { Name } from '../syntax/query.js';
import type { Alteration, AlterRelation, CreateIndex, Move } from '../syntax/statement.js';
import { addConstraint, defineIndex, hasColumns } from './add-constraint.js';
import { changeConstraint, dropNotNull } from './change-constraint.js';
import { defineColumn, dropColumn, renameColumn } from './columns.js';
import { attach } from './create-table.js';
import { alterEngineTable } from './engines/alter.js';
import { collationFor } from './engines/options.js';
import { columnOf, link, written, type Fold } from './fold.js';
import { descendantsOf } from './lookup.js';
import type { QualifiedName, Table, TableColumn, View } from './model.js';
import { findIndex } from './naming.js';
import { detach, moveRelation } from './relations.js';
import { spelledChange } from './spelling.js';
import { renameViewColumn } from './views.js';

export const movedName = ({ schema, name }: QualifiedName, move: Move): QualifiedName =>
  move.kind === 'rename' ? { schema, name: move.to } : { schema: move.schema, name };

/** Runs `action` on the relation, now or once a later file has created it. */
function whenCreated(
  fold: Fold,
  name: Name,
  action: (relation: Table | View) => void,
  quietly = fold.lenient,
): void {
  const resume = (last: boolean) => {
    const relation = fold.relation(name);
    if (relation) action(relation);
    else if (!last) fold.wait(name, resume);
    else if (!quietly) {
      const message = `This statement is left out, because the table ${written(name)} is not in the input.`;
      fold.report('unknown-table', message, name.span);
    }
  };
  resume(false);
}

function alterTable(fold: Fold, table: Table, change: Alteration, { only, name }: AlterRelation) {
  const update = (column: string, edit: (own: TableColumn) => void) => {
    if (!hasColumns(fold, table, [column], name.span)) return;
    for (const member of only ? [table] : [table, ...descendantsOf(fold.catalog, table)]) {
      const own = columnOf(member, column);
      if (own) edit(own);
    }
  };
  const withTable = (other: Name, action: (other: Table) => void) =>
    whenCreated(fold, other, (found) => found.kind === 'table' && action(found));
  switch (change.kind) {
    case 'add-column':
      if (columnOf(table, change.column.name)) return;
      defineColumn(fold, table, change.column);
      return change.constraints.forEach((one) => addConstraint(fold, table, one, only));
    case 'drop-column':
      return dropColumn(fold, table, change.column, { only, cascade: change.cascade });
    case 'rename-column':
      if (!hasColumns(fold, table, [change.column], name.span)) return;
      return renameColumn(fold, table, change.column, change.to);
    case 'set-type':
      return update(change.column, (column) => {
        column.type = fold.useType(change.type);
        const collation = collationFor(fold, table, change);
        if (collation) column.collation = collation;
        else delete column.collation;
      });
    case 'set-default':
      return update(change.column, (column) => (column.hasDefault = change.hasDefault));
    case 'set-generated':
      return update(change.column, (column) => {
        if (!change.generated) delete column.generated;
        else if (table.columns.includes(column)) column.generated = change.generated;
      });
    case 'drop-not-null':
      return dropNotNull(fold, table, change.column, only);
    case 'add-constraint':
      return addConstraint(fold, table, change.constraint, only);
    case 'drop-constraint':
    case 'rename-constraint':
    case 'validate-constraint':
    case 'alter-constraint':
      return changeConstraint(fold, table, change, name.span);
    case 'attach':
      return withTable(change.child, (child) => attach(fold, table, child, name.span));
    case 'inherit':
      return withTable(change.parent, (parent) => attach(fold, parent, table, name.span));
    case 'detach':
      return withTable(change.child, (child) => detach(fold, table, child));
    case 'disinherit':
      return withTable(change.parent, (parent) => detach(fold, parent, table));
    case 'row-security':
      table.rowSecurity = change.enabled;
      return;
    case 'system-triggers':
      fold.unchecked[change.enabled ? 'delete' : 'add'](table);
      return;
    case 'persistence':
      table.persistence = change.persistence;
      return;
  }
}

function alterIndex(fold: Fold, { name, alterations }: AlterRelation): boolean {
  const found = findIndex(fold, name);
  if (!found) return false;
  for (const change of alterations) {
    if (change.kind === 'rename') {
      found.index.name = change.to;
      fold.unnamed.delete(found.index);
      link(fold.holders, change.to, found.table);
    } else if (change.kind === 'attach-index') {
      const child = findIndex(fold, change.child);
      if (child) fold.origins.set(child.index, found.index);
    }
  }
  return true;
}

/** Within one statement the database drops first, then changes and adds columns, then the rest. */
function passOf(change: Alteration): number {
  if (change.kind === 'drop-not-null') return 1;
  if (change.kind.startsWith('drop-')) return 0;
  if (change.kind === 'set-type' || change.kind === 'add-column') return 2;
  if (change.kind === 'add-constraint') return change.constraint.kind === 'foreign-key' ? 4 : 3;
  return 5;
}

export function alterRelation(fold: Fold, alter: AlterRelation, span: Span): void {
  const { name, alterations } = alter;
  const isKnown = fold.relation(name) !== undefined;
  if (!isKnown && (alterIndex(fold, alter) || alter.ifExists || fold.lenient)) return;
  // These also apply to sequences and to the indexes of materialized views, which are not kept.
  const mayBeOther = alterations.every(({ kind }) =>
    /^(?:rename|set-schema|attach-index)$/.test(kind),
  );
  const clearsTheWay = mayBeOther || alterations.every(({ kind }) => kind.startsWith('drop-'));
  const apply = (relation: Table | View) => {
    // A script that removes a table's old parts before it creates the table means the old table.
    if (!isKnown && clearsTheWay && relation.statement.file === span.file) return;
    const ordered = fold.engine
      ? alterations
      : alterations.toSorted((a, b) => passOf(a) - passOf(b));
    for (const change of ordered) {
      if (change.kind === 'rename' || change.kind === 'set-schema') {
        moveRelation(fold, relation, fold.place(movedName(relation, change)));
      } else if (relation.kind === 'table') {
        const own = spelledChange(fold, relation, change);
        if (!fold.engine || !alterEngineTable(fold, relation, own))
          alterTable(fold, relation, own, alter);
      } else if (change.kind === 'view-options') Object.assign(relation, change.options);
      else if (change.kind === 'rename-column') {
        renameViewColumn(fold, relation, change.column, change.to, name.span);
      }
    }
  };
  const isOnlyData = alterations.every(({ kind }) => kind === 'system-triggers');
  whenCreated(fold, name, apply, clearsTheWay || isOnlyData);
}

export function createIndex(fold: Fold, { table, index, only }: CreateIndex): void {
  whenCreated(fold, table, (relation) => {
    if (relation.kind === 'table') defineIndex(fold, relation, index, only);
  });
}
