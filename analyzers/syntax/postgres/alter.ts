/** Converts ALTER, RENAME, SET SCHEMA and DROP. */
import type * as pg from 'libpg-query';
import type { Name } from '../query.js';
import type {
  Alteration,
  Move,
  ObjectKind,
  StatementForm,
  Target,
  ViewOptions,
} from '../statement.js';
import type { Locator } from './locator.js';
import {
  all,
  as,
  collationName,
  isOn,
  itemsOf,
  nameFrom,
  optionsOf,
  relationName,
  typeName,
} from './names.js';
import { convertColumn, convertConstraint } from './table.js';

const OBJECTS: Partial<Record<pg.ObjectType, ObjectKind>> = {
  OBJECT_TABLE: 'relation',
  OBJECT_FOREIGN_TABLE: 'relation',
  OBJECT_VIEW: 'relation',
  OBJECT_MATVIEW: 'relation',
  OBJECT_INDEX: 'index',
  OBJECT_SCHEMA: 'schema',
  OBJECT_TYPE: 'type',
  OBJECT_DOMAIN: 'type',
  OBJECT_FUNCTION: 'routine',
  OBJECT_ROUTINE: 'routine',
  OBJECT_AGGREGATE: 'routine',
  OBJECT_COLLATION: 'collation',
  OBJECT_EXTENSION: 'extension',
};

export function viewOptions(nodes: pg.Node[] | undefined, reset = false): ViewOptions {
  const options = optionsOf(nodes);
  const value = (name: string) => !reset && isOn(options.get(name));
  return {
    ...(options.has('security_invoker') && { securityInvoker: value('security_invoker') }),
    ...(options.has('security_barrier') && { securityBarrier: value('security_barrier') }),
  };
}

function convertCommand(command: pg.AlterTableCmd, at: Locator): Alteration | Alteration[] {
  const { subtype, def, name = '', missing_ok: ifExists = false } = command;
  const cascade = command.behavior === 'DROP_CASCADE';
  const column = name;
  const child = () => relationName(as('PartitionCmd', def)!.name!, at);
  const parent = () => relationName(as('RangeVar', def)!, at);
  switch (subtype) {
    case 'AT_AddColumn':
      return {
        kind: 'add-column',
        ...convertColumn(as('ColumnDef', def)!, at),
        ifNotExists: ifExists,
      };
    case 'AT_DropColumn':
      return { kind: 'drop-column', column, ifExists, cascade };
    case 'AT_AlterColumnType': {
      const { typeName: type, collClause } = as('ColumnDef', def)!;
      return { kind: 'set-type', column, type: typeName(type!), ...collationName(collClause) };
    }
    case 'AT_ColumnDefault':
      return { kind: 'set-default', column, hasDefault: !!def && !as('A_Const', def)?.isnull };
    case 'AT_AddIdentity':
      return { kind: 'set-generated', column, generated: 'identity' };
    case 'AT_DropIdentity':
    case 'AT_DropExpression':
      return { kind: 'set-generated', column };
    case 'AT_SetNotNull':
      return setNotNull(column);
    case 'AT_DropNotNull':
      return { kind: 'drop-not-null', column };
    case 'AT_AddConstraint':
      return addConstraint(def, at);
    case 'AT_DropConstraint':
      return { kind: 'drop-constraint', name, ifExists, cascade };
    case 'AT_ValidateConstraint':
      return { kind: 'validate-constraint', name };
    case 'AT_AlterConstraint': {
      const change = as('ATAlterConstraint', def)!;
      return {
        kind: 'alter-constraint',
        name: change.conname ?? '',
        ...(change.alterDeferrability && { deferrable: change.deferrable ?? false }),
        ...(change.alterEnforceability && { enforced: change.is_enforced ?? false }),
        // A NOT NULL that children may drop says nothing of the rows that a query sees.
        ...(change.noinherit && { enforced: false }),
      };
    }
    case 'AT_AttachPartition':
      return { kind: at.text(1) === 'index' ? 'attach-index' : 'attach', child: child() };
    case 'AT_DetachPartition':
      return { kind: 'detach', child: child() };
    case 'AT_AddInherit':
      return { kind: 'inherit', parent: parent() };
    case 'AT_DropInherit':
      return { kind: 'disinherit', parent: parent() };
    case 'AT_EnableRowSecurity':
    case 'AT_DisableRowSecurity':
      return { kind: 'row-security', enabled: subtype === 'AT_EnableRowSecurity' };
    case 'AT_EnableTrigAll':
    case 'AT_DisableTrigAll':
      return { kind: 'system-triggers', enabled: subtype === 'AT_EnableTrigAll' };
    case 'AT_SetLogged':
      return { kind: 'persistence', persistence: 'permanent' };
    case 'AT_SetUnLogged':
      return { kind: 'persistence', persistence: 'unlogged' };
    case 'AT_SetRelOptions':
    case 'AT_ResetRelOptions': {
      const options = viewOptions(itemsOf(def), subtype === 'AT_ResetRelOptions');
      return Object.keys(options).length ? { kind: 'view-options', options } : [];
    }
    default:
      return [];
  }
}

const setNotNull = (column: string): Alteration => ({
  kind: 'add-constraint',
  constraint: { kind: 'not-null', column, valid: true, noInherit: false },
});

const addConstraint = (node: pg.Node | undefined, at: Locator): Alteration[] =>
  convertConstraint(as('Constraint', node)!, at).map((constraint) => ({
    kind: 'add-constraint',
    constraint,
  }));

function alterRelation(
  { relation, missing_ok }: { relation?: pg.RangeVar; missing_ok?: boolean },
  alterations: Alteration[],
  at: Locator,
): StatementForm {
  return {
    kind: 'alter-relation',
    name: relationName(relation!, at),
    only: !relation!.inh,
    ifExists: missing_ok ?? false,
    alterations,
  };
}

export function convertAlterTable(
  alter: pg.AlterTableStmt,
  at: Locator,
): StatementForm | undefined {
  const alterations = all('AlterTableCmd', alter.cmds).flatMap((cmd) => convertCommand(cmd, at));
  if (!alterations.length || alter.objtype === 'OBJECT_SEQUENCE') return undefined;
  if (alter.objtype !== 'OBJECT_TYPE') return alterRelation(alter, alterations, at);
  return { kind: 'alter-type', name: relationName(alter.relation!, at), alterations };
}

export function convertAlterDomain(alter: pg.AlterDomainStmt, at: Locator): StatementForm {
  const { subtype, name = '', missing_ok: ifExists = false } = alter;
  const alterations: Alteration[] = [];
  if (subtype === 'O') alterations.push(setNotNull(''));
  if (subtype === 'N') alterations.push({ kind: 'drop-not-null', column: '' });
  if (subtype === 'C') alterations.push(...addConstraint(alter.def, at));
  if (subtype === 'X')
    alterations.push({ kind: 'drop-constraint', name, ifExists, cascade: false });
  if (subtype === 'V') alterations.push({ kind: 'validate-constraint', name });
  return { kind: 'alter-type', name: objectName(alter.typeName, at), alterations };
}

/** The name in a statement that gives it no position: it follows the verb and the kind of object. */
export const objectName = (nodes: pg.Node[] | undefined, at: Locator): Name =>
  nameFrom(nodes, at.span(2, at.nameEnd(2)));

export function targetOf(node: pg.Node, at: Locator): Target {
  if (!('ObjectWithArgs' in node)) {
    const path = as('TypeName', node)?.names ?? as('List', node)?.items ?? [node];
    return { name: objectName(path, at) };
  }
  const { objname, objargs, args_unspecified } = node.ObjectWithArgs;
  return {
    name: objectName(objname, at),
    ...(!args_unspecified && { parameters: all('TypeName', objargs).map(typeName) }),
  };
}

function convertMove(
  type: pg.ObjectType,
  statement: pg.RenameStmt | pg.AlterObjectSchemaStmt,
  move: Move,
  at: Locator,
): StatementForm | undefined {
  const kind = OBJECTS[type];
  if (kind === 'relation' || kind === 'index') return alterRelation(statement, [move], at);
  if (!kind || !statement.object) return undefined;
  const target = targetOf(statement.object, at);
  if (kind === 'routine') return { kind: 'alter-routine', target, move };
  if (kind === 'type') return { kind: 'alter-type', name: target.name, alterations: [move] };
  if (kind === 'collation') return { kind: 'move-collation', name: target.name, move };
  if (move.kind !== 'set-schema') return undefined;
  return { kind: 'move-extension', name: target.name.name, schema: move.schema };
}

export const convertSetSchema = (alter: pg.AlterObjectSchemaStmt, at: Locator) =>
  convertMove(alter.objectType!, alter, { kind: 'set-schema', schema: alter.newschema ?? '' }, at);

export function convertRename(rename: pg.RenameStmt, at: Locator): StatementForm | undefined {
  const { renameType, subname: name = '', newname: to = '' } = rename;
  const column: Alteration[] = [{ kind: 'rename-column', column: name, to }];
  const constraint: Alteration[] = [{ kind: 'rename-constraint', name, to }];
  switch (renameType) {
    case 'OBJECT_SCHEMA':
      return { kind: 'rename-schema', name, to };
    case 'OBJECT_COLUMN':
      return alterRelation(rename, column, at);
    case 'OBJECT_TABCONSTRAINT':
      return alterRelation(rename, constraint, at);
    case 'OBJECT_ATTRIBUTE':
      return { kind: 'alter-type', name: relationName(rename.relation!, at), alterations: column };
    case 'OBJECT_DOMCONSTRAINT':
      return { kind: 'alter-type', ...targetOf(rename.object!, at), alterations: constraint };
    default:
      return convertMove(renameType!, rename, { kind: 'rename', to }, at);
  }
}

export function convertDrop(drop: pg.DropStmt, at: Locator): StatementForm | undefined {
  const object = OBJECTS[drop.removeType!];
  if (!object) return undefined;
  const targets = (drop.objects ?? []).map((node) => targetOf(node, at));
  return { kind: 'drop', object, targets, cascade: drop.behavior === 'DROP_CASCADE' };
}
