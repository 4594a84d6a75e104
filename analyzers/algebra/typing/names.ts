/** Turns a type's name into the type: domains become their base, and row types get their fields. */
import { findRelation, findType, isDeterministic } from '../../catalog/lookup.js';
import type { Catalog, Table, TableColumn } from '../../catalog/model.js';
import { engineOf } from '../../support/source.js';
import type { TypeName } from '../../syntax/query.js';
import { BUILTIN, ownerOfType } from '../builtins/signatures.js';
import { declared } from '../engines/types.js';
import type { ValueType } from '../model.js';
import { isUnknown, UNKNOWN } from '../types.js';
import { bareType } from './coercion.js';

/** Where names are looked up. */
export interface Namespace {
  catalog: Catalog;
  searchPath: string[];
}

/** Deeper than any real nest of domains and composites; a type that contains itself stops here. */
const MAX_NESTING = 8;

export function collated(
  { catalog }: Namespace,
  type: ValueType,
  collation: string | undefined,
): ValueType {
  if (collation === undefined || isUnknown(type)) return type;
  const name = collation.replace(/^pg_catalog\./, '');
  const plain = { ...bareType(type), modifiers: type.modifiers };
  if (name === 'default') return plain;
  return {
    ...plain,
    collation: name,
    ...(!isDeterministic(catalog, name) && { nondeterministic: true }),
  };
}

const isBuiltin = ({ schema, name }: TypeName): boolean =>
  (!schema || schema === BUILTIN) && ownerOfType(name) === BUILTIN;

function findExtension({ catalog }: Namespace, { schema, name }: TypeName) {
  const owner = ownerOfType(name);
  return catalog.extensions.find(
    (each) => each.name === owner && (schema ?? each.schema) === each.schema,
  );
}

/** The name with its schema, so that it means the same under any search path. */
export function qualifyType(namespace: Namespace, written: TypeName): TypeName {
  if (written.schema || isBuiltin(written)) return written;
  const found =
    findType(namespace.catalog, written, namespace.searchPath) ??
    findRelation(namespace.catalog, written, namespace.searchPath) ??
    findExtension(namespace, written);
  return found?.schema ? { ...written, schema: found.schema } : written;
}

export function resolveType(namespace: Namespace, written: TypeName, depth = 0): ValueType {
  const { name, modifiers, dimensions } = written;
  if (isUnknown(written) || depth > MAX_NESTING) return UNKNOWN;
  if (isBuiltin(written)) return { name, modifiers, dimensions };
  const element = { ...written, name: name.slice(1), dimensions: 1 };
  if (name.startsWith('_') && isBuiltin(element)) return resolveType(namespace, element);

  const defined = findType(namespace.catalog, written, namespace.searchPath);
  if (defined?.kind === 'domain') {
    const base = resolveType(around(namespace, defined), defined.base, depth + 1);
    if (isUnknown(base) || (dimensions && base.dimensions)) return UNKNOWN;
    return collated(
      namespace,
      { ...base, dimensions: dimensions || base.dimensions },
      defined.collation,
    );
  }
  if (defined?.kind === 'composite') {
    const inner = around(namespace, defined);
    const fields = defined.fields.map((field) => ({
      name: field.name,
      type: resolveType(inner, field.type, depth + 1),
    }));
    return { ...written, schema: defined.schema, category: 'composite', fields };
  }
  if (defined?.kind === 'enum') return { ...written, schema: defined.schema, category: 'enum' };
  const relation = defined
    ? undefined
    : findRelation(namespace.catalog, written, namespace.searchPath);
  if (relation?.kind === 'table') return { ...rowType(namespace, relation, depth), dimensions };
  if (relation) return { ...written, schema: relation.schema, category: 'composite' };
  const extension = findExtension(namespace, written);
  if (extension) {
    return { ...written, schema: extension.schema, category: 'other', extension: extension.name };
  }
  // A name that the input does not define may be a domain, over any type at all.
  return defined ? { ...written, schema: defined.schema, category: 'other' } : UNKNOWN;
}

/** The best that is known of the search path under which an object was created. */
export const around = (namespace: Namespace, { schema }: { schema: string }): Namespace => ({
  catalog: namespace.catalog,
  searchPath: [schema, ...namespace.searchPath, 'public'],
});

export const columnType = (
  namespace: Namespace,
  table: Table,
  column: TableColumn,
  depth = 0,
): ValueType => {
  const engine = engineOf(namespace.catalog.dialect);
  if (engine) return declared(engine, column.type, column.collation);
  return collated(
    namespace,
    resolveType(around(namespace, table), column.type, depth),
    column.collation,
  );
};

export const rowType = (namespace: Namespace, table: Table, depth = 0): ValueType => ({
  schema: table.schema,
  name: table.name,
  modifiers: [],
  dimensions: 0,
  category: 'composite',
  fields: table.columns.map((column) => ({
    name: column.name,
    type: columnType(namespace, table, column, depth + 1),
  })),
});
