/** Applies one statement to the catalog. */
import type { Span } from '../support/source.js';
import type { AlterRelation, Statement } from '../syntax/statement.js';
import { alterRelation, createIndex, movedName } from './alter.js';
import { distrust } from './change-constraint.js';
import { createTable } from './create-table.js';
import { drop } from './drop.js';
import { applyTrigger } from './engines/triggers.js';
import { written, type Fold } from './fold.js';
import { findAll } from './lookup.js';
import { displayName, relationKey, type Table } from './model.js';
import { moveRelation } from './relations.js';
import { alterRoutine, createRoutine, moveRoutine } from './routines.js';
import { alterType, createType, moveType } from './types.js';
import { createView } from './views.js';

/** Its elements see the new schema first, and may come in any order. */
function createSchema(fold: Fold, name: string, elements: Statement[]): void {
  const outer = fold.searchPath;
  fold.searchPath = [name, ...outer];
  for (const kind of ['create-table', 'create-view', 'create-index']) {
    for (const element of elements) if (element.kind === kind) apply(fold, element);
  }
  fold.searchPath = outer;
}

function renameSchema(fold: Fold, from: string, schema: string): void {
  const { relations, types, routines, extensions, operators, collations } = fold.catalog;
  const inSchema = <T extends { schema: string }>(objects: Iterable<T>) =>
    [...objects].filter((object) => object.schema === from);
  for (const own of inSchema(relations.values()))
    moveRelation(fold, own, { schema, name: own.name });
  for (const own of inSchema(types)) moveType(fold, own, { schema, name: own.name });
  for (const own of inSchema(routines)) moveRoutine(fold, own, { schema, name: own.name });
  for (const own of inSchema([...extensions, ...operators, ...collations])) own.schema = schema;
}

const ALL_GUARANTEES = ['constraints', 'indexes', 'not-null'] as const;

function reportUnsure(fold: Fold, what: string, span: Span): void {
  const message = `Viewsmith cannot tell whether this statement runs, so it ${what}. If it always runs, write it as a plain statement.`;
  fold.report('unread-statement', message, span);
}

/** Of changes that may or may not happen, only those count that take a guarantee away. */
function mayAlter(fold: Fold, alter: AlterRelation, span: Span): void {
  const table = fold.table(alter.name);
  const alterations = alter.alterations.flatMap((change): AlterRelation['alterations'] => {
    switch (change.kind) {
      case 'add-column':
        return [{ ...change, constraints: [] }];
      case 'drop-constraint':
      case 'drop-not-null':
      case 'attach':
      case 'inherit':
        return [change];
      case 'row-security':
        return change.enabled ? [change] : [];
      case 'system-triggers':
        return change.enabled ? [] : [change];
      case 'alter-constraint':
        return change.deferrable || change.enforced === false ? [change] : [];
      case 'set-type':
        return [{ ...change, type: { name: 'unknown', modifiers: [], dimensions: 0 } }];
      case 'add-constraint':
      case 'validate-constraint':
      case 'set-default':
        return [];
      default:
        // Later statements may know the table's parts by other names, and drop them unseen.
        if (table) distrust(fold, table, [...ALL_GUARANTEES]);
        reportUnsure(
          fold,
          `leaves it out and relies on no constraint of ${written(alter.name)}`,
          span,
        );
        return [];
    }
  });
  alterRelation(fold, { ...alter, alterations }, span);
}

function mayApply(fold: Fold, statement: Statement): void {
  const { span } = statement;
  switch (statement.kind) {
    case 'alter-relation':
      return mayAlter(fold, statement, span);
    case 'create-index':
    case 'search-path':
      return;
    case 'create-table': {
      const rival = fold.table(fold.place(statement.name));
      if (rival && fold.unsure.has(rival)) {
        distrust(fold, rival, [...ALL_GUARANTEES]);
        return reportUnsure(fold, `relies on no constraint of ${displayName(rival)}`, span);
      }
      apply(fold, statement);
      const created = rival ? undefined : fold.table(statement.name);
      if (created) fold.unsure.add(created);
      return;
    }
    case 'create-view':
      if (
        statement.orReplace &&
        fold.catalog.relations.has(relationKey(fold.place(statement.name)))
      ) {
        return reportUnsure(fold, 'keeps the earlier definition', span);
      }
      return apply(fold, statement);
    case 'block':
      return statement.statements.forEach((inner) => mayApply(fold, inner));
    default:
      // What is dropped or created under a condition is most often about to be created or used.
      return apply(fold, statement);
  }
}

function applyDistrust(fold: Fold, statement: Statement & { kind: 'distrust' }): void {
  const named = statement.table && fold.table(statement.table);
  const tables: Table[] = statement.table ? (named ? [named] : []) : fold.tables();
  if (!tables.length) return;
  for (const table of tables) distrust(fold, table, statement.guarantees);
  const words = { constraints: 'constraints', indexes: 'indexes', 'not-null': 'NOT NULL columns' };
  const lost = [...new Set(statement.guarantees)].map((one) => words[one]).join(' and ');
  const owner = named ? displayName(named) : 'any table so far';
  const message = `Viewsmith no longer relies on the ${lost} of ${owner}, because SQL that is built at run time may drop them. Write the statement out, or analyse a dump of the schema.`;
  fold.report('unread-statement', message, statement.span);
}

function applyToSmallObjects(fold: Fold, statement: Statement): void {
  const { catalog, searchPath } = fold;
  switch (statement.kind) {
    case 'create-operator': {
      const [left, right] = [statement.left, statement.right].map(
        (type) => type && fold.useType(type),
      );
      const known = findAll(catalog.routines, statement.function, searchPath)[0];
      const { schema = known?.schema ?? 'pg_catalog', name } = statement.function;
      catalog.operators.push({
        ...fold.place(statement.name),
        left,
        right,
        function: { schema, name },
      });
      return;
    }
    case 'create-collation': {
      const name = fold.place(statement.name);
      const source = statement.from && findAll(catalog.collations, statement.from, searchPath)[0];
      if (findAll(catalog.collations, name, []).length) return;
      catalog.collations.push({ ...name, deterministic: (source ?? statement).deterministic });
      return;
    }
    case 'move-collation': {
      // The old name stays too, since columns and views hold it as text.
      const [old] = findAll(catalog.collations, statement.name, searchPath);
      if (old) catalog.collations.push({ ...old, ...movedName(old, statement.move) });
      return;
    }
    case 'create-extension':
    case 'move-extension': {
      const existing = catalog.extensions.find(({ name }) => name === statement.name);
      if (!existing) catalog.extensions.push(fold.place(statement));
      else if (statement.kind === 'move-extension') existing.schema = statement.schema;
    }
  }
}

export function apply(fold: Fold, statement: Statement): void {
  switch (statement.kind) {
    case 'create-table':
      return createTable(fold, statement, statement.span);
    case 'create-view':
      return createView(fold, statement, statement.span);
    case 'create-index':
      return createIndex(fold, statement);
    case 'alter-relation':
      return alterRelation(fold, statement, statement.span);
    case 'create-schema':
      return createSchema(fold, statement.name, statement.elements);
    case 'rename-schema':
      return renameSchema(fold, statement.name, statement.to);
    case 'create-type':
      return createType(fold, statement.name, statement.definition);
    case 'alter-type':
      return alterType(fold, statement.name, statement.alterations);
    case 'create-routine':
      return createRoutine(fold, statement.name, statement.definition);
    case 'alter-routine':
      return alterRoutine(fold, statement);
    case 'drop':
      return statement.targets.forEach((one) =>
        drop(fold, statement.object, one, statement.cascade),
      );
    case 'create-trigger':
    case 'drop-trigger':
      return applyTrigger(fold, statement);
    case 'foreign-keys':
      fold.checksForeignKeys = statement.enforced;
      return;
    case 'distrust':
      return applyDistrust(fold, statement);
    case 'block':
      fold.lenient = true;
      for (const inner of statement.statements) {
        (statement.certainty === 'maybe' ? mayApply : apply)(fold, inner);
      }
      fold.lenient = false;
      return;
    default:
      return applyToSmallObjects(fold, statement);
  }
}
