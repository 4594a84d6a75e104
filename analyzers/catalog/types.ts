/** Creates and alters domains, enums and composite types. */
import type { Expression, Name } from '../syntax/query.js';
import type { Constraint, TypeAlteration, TypeDefinition } from '../syntax/statement.js';
import { movedName } from './alter.js';
import type { Fold } from './fold.js';
import { findAll, findType } from './lookup.js';
import type { QualifiedName, UserType } from './model.js';
import { freeName } from './naming.js';
import { rewriteViews } from './rewrite.js';

type Domain = Extract<UserType, { kind: 'domain' }>;

/** A domain's constraints by name. One without an expression is its NOT NULL. */
const domainConstraints = new WeakMap<
  Domain,
  Map<string, { expression?: Expression; valid: boolean }>
>();

function alterDomain(domain: Domain, change: TypeAlteration): void {
  const constraints = domainConstraints.get(domain)!;
  const named = 'name' in change ? constraints.get(change.name) : undefined;
  if (change.kind === 'add-constraint' && 'noInherit' in change.constraint) {
    const { constraint } = change;
    const expression = constraint.kind === 'check' ? constraint.expression : undefined;
    const suffix = expression ? 'check' : 'not_null';
    const name =
      constraint.name ?? freeName(domain.name, [], suffix, (one) => constraints.has(one));
    constraints.set(name, { expression, valid: constraint.valid });
  } else if (change.kind === 'drop-not-null') {
    for (const [name, { expression }] of constraints) if (!expression) constraints.delete(name);
  } else if (change.kind === 'validate-constraint' && named) named.valid = true;
  else if (change.kind === 'drop-constraint') constraints.delete(change.name);
  else if (change.kind === 'rename-constraint' && named) {
    constraints.delete(change.name);
    constraints.set(change.to, named);
  }
  const valid = [...constraints.values()].filter((constraint) => constraint.valid);
  domain.notNull = valid.some(({ expression }) => !expression);
  domain.checks = valid.flatMap(({ expression }) => expression ?? []);
}

function createDomain(
  fold: Fold,
  name: QualifiedName,
  definition: TypeDefinition & { kind: 'domain' },
): Domain {
  const { base, constraints, ...rest } = definition;
  const domain: Domain = { ...name, ...rest, base: fold.useType(base), notNull: false, checks: [] };
  domainConstraints.set(domain, new Map());
  const add = (constraint: Constraint) =>
    alterDomain(domain, { kind: 'add-constraint', constraint });
  constraints.forEach(add);
  return domain;
}

export function createType(fold: Fold, written: Name, definition: TypeDefinition): void {
  const name = fold.place(written);
  const { types } = fold.catalog;
  if (findAll(types, name, []).length) return;
  if (definition.kind === 'domain') types.push(createDomain(fold, name, definition));
  else if (definition.kind === 'composite') {
    const fields = definition.fields.map((field) => ({ ...field, type: fold.useType(field.type) }));
    types.push({ ...name, kind: 'composite', fields });
  } else types.push({ ...name, ...definition });
}

export function moveType(fold: Fold, type: UserType, to: QualifiedName): void {
  const { catalog } = fold;
  for (const use of fold.typeUses) {
    if (findType(catalog, use.type, use.searchPath) === type) Object.assign(use.type, to);
  }
  rewriteViews(fold, (expression, searchPath) =>
    expression.kind === 'cast' && findType(catalog, expression.to, searchPath) === type
      ? { ...expression, to: { ...expression.to, ...to } }
      : expression,
  );
  Object.assign(type, to);
}

function alterLabels(labels: string[], change: TypeAlteration): string[] {
  if (change.kind === 'rename-label') {
    return labels.map((label) => (label === change.label ? change.to : label));
  }
  if (change.kind !== 'add-label' || labels.includes(change.label)) return labels;
  const neighbour = change.neighbour === undefined ? -1 : labels.indexOf(change.neighbour);
  return labels.toSpliced(
    neighbour < 0 ? labels.length : neighbour + +change.after,
    0,
    change.label,
  );
}

function alterFields(fold: Fold, type: UserType & { kind: 'composite' }, change: TypeAlteration) {
  const field = type.fields.find(({ name }) => 'column' in change && name === change.column);
  if (change.kind === 'add-column' && change.column.type) {
    type.fields.push({ name: change.column.name, type: fold.useType(change.column.type) });
  } else if (change.kind === 'drop-column')
    type.fields = type.fields.filter((own) => own !== field);
  else if (change.kind === 'rename-column' && field) field.name = change.to;
  else if (change.kind === 'set-type' && field) field.type = fold.useType(change.type);
}

export function alterType(fold: Fold, name: Name, changes: TypeAlteration[]): void {
  const type = findType(fold.catalog, name, fold.searchPath);
  if (!type) return;
  for (const change of changes) {
    if (change.kind === 'rename' || change.kind === 'set-schema') {
      moveType(fold, type, movedName(type, change));
    } else if (type.kind === 'domain') alterDomain(type, change);
    else if (type.kind === 'enum') type.labels = alterLabels(type.labels, change);
    else if (type.kind === 'composite') alterFields(fold, type, change);
  }
}
