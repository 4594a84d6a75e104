/** Looks up column references, qualifiers and `*`, from the innermost block outwards. */
import { caseless, schemaIn } from '../../catalog/lookup.js';
import { engineOf, type Span } from '../../support/source.js';
import type { Expression } from '../../syntax/query.js';
import type { Expr } from '../model.js';
import { words } from '../types.js';
import {
  isOpen,
  problem,
  unresolved,
  unsupported,
  type Field,
  type Range,
  type Scope,
} from './scope.js';
import { wholeRow } from './whole-row.js';

const SYSTEM_COLUMNS = words('ctid tableoid xmin xmax cmin cmax');

const isSystemColumn = ({ catalog }: Scope, name: string): boolean =>
  engineOf(catalog.dialect) ? /^(?:_?rowid_?|oid)$/i.test(name) : SYSTEM_COLUMNS.has(name);

function levelsOf(scope: Scope): Scope[] {
  const levels = [];
  for (let level: Scope | undefined = scope; level; level = level.parent) levels.push(level);
  return levels;
}

export const fieldsOf = (scope: Scope): Field[] => scope.sources.flatMap(({ fields }) => fields);
export const rangesOf = (scope: Scope): Range[] => scope.sources.flatMap(({ ranges }) => ranges);

export const sameName = ({ catalog }: Scope, a: string, b: string): boolean =>
  a === b || (a.length === b.length && caseless(catalog, a) === caseless(catalog, b));

export const named = <F extends Field>(scope: Scope, fields: F[], name: string): F[] =>
  fields.filter((field) => sameName(scope, field.name, name) && !field.rest);

const mayHave = (scope: Scope, name: string): boolean =>
  isOpen(fieldsOf(scope)) || named(scope, fieldsOf(scope), name).length > 0;

/** The item of a select list that a bare name stands for, and the block that has that list. */
export function aliasNamed(scope: Scope, name: string): [Scope, Expression] | undefined {
  for (const level of levelsOf(scope)) {
    const alias = level.aliases?.find((each) => sameName(scope, each.name, name));
    const isColumn = mayHave(level, name);
    if (alias && (alias.first || !isColumn))
      return [{ ...level, aliases: undefined }, alias.expression];
    if (isColumn) break;
  }
  return undefined;
}

export const isColumnName = (scope: Scope, name: string): boolean =>
  levelsOf(scope).some((level) => mayHave(level, name));

/** The column of a name among `fields`, if there is or may be one. */
export function pick(scope: Scope, fields: Field[], name: string, span: Span): Expr | undefined {
  const [found, rival] = named(scope, fields, name);
  if (rival) {
    const message = `More than one column is called "${name}" here. Qualify it with its table, or give the columns different names.`;
    return problem(scope, 'ambiguous-column', message, span);
  }
  if (found) return { ...found.expr, span };
  const [open, other] = fields.filter((field) => field.rest);
  return open && (other ? unresolved(span) : { ...open.rest!(name), span });
}

function findRange(scope: Scope, path: string[]): Range | undefined {
  const { catalog } = scope;
  const [name = '', schema] = path.toReversed();
  const ranges = levelsOf(scope)
    .flatMap(rangesOf)
    .filter(
      (range) => !schema || schemaIn(catalog, range.schema ?? '') === schemaIn(catalog, schema),
    );
  // MySQL's aliases have their case on some systems only.
  const exact = catalog.dialect === 'mysql' && ranges.find((range) => range.name === name);
  return exact || ranges.find((range) => sameName(scope, range.name, name));
}

/** The range that a qualifier names. Reports it if there is none. */
export function requireRange(scope: Scope, path: string[], span: Span): Range | undefined {
  // The schema of a table that is not in the input is not known.
  const bare = findRange(scope, path.slice(-1));
  const range = findRange(scope, path) ?? (bare && isOpen(bare.fields) ? bare : undefined);
  if (!range) {
    const message = `No table or alias "${path.join('.')}" can be seen from here. Add it to FROM, or use the alias that it was given.`;
    problem(scope, 'unknown-table', message, span);
  }
  return range;
}

function unqualified(scope: Scope, name: string, span: Span): Expr {
  const levels = levelsOf(scope).map(fieldsOf);
  const [nearest, farther] = levels.filter(
    (fields) => isOpen(fields) || named(scope, fields, name).length,
  );
  const range = engineOf(scope.catalog.dialect) ? undefined : findRange(scope, [name]);
  if (nearest) {
    const certain = named(scope, nearest, name).length > 0 || (!farther && !range);
    return certain ? pick(scope, nearest, name, span)! : unresolved(span);
  }
  if (range) return wholeRow(scope, range, span);
  if (isSystemColumn(scope, name) && levelsOf(scope).flatMap(rangesOf).length) {
    return unsupported(scope, `The system column ${name}`, span);
  }
  return problem(scope, 'unknown-column', `No table in FROM has a column "${name}".`, span);
}

/** `asCall` reads `t.f` as `f(t)`, if there is such a function. */
export function resolveName(
  scope: Scope,
  path: string[],
  span: Span,
  asCall: (name: string, row: () => Expr) => Expr | undefined,
): Expr {
  const name = path.at(-1)!;
  if (path.length === 1) return unqualified(scope, name, span);
  const range = requireRange(scope, path.slice(0, -1), span);
  if (!range) return unresolved(span);
  const column = pick(scope, range.fields, name, span);
  if (column) return column;
  if (isSystemColumn(scope, name) && range.row) {
    return unsupported(scope, `The system column ${name}`, span);
  }
  return (
    asCall(name, () => wholeRow(scope, range, span)) ??
    problem(scope, 'unknown-column', `"${range.name}" has no column "${name}".`, span)
  );
}

/** The range that an expression names as a whole, if it does: `t`, or `t.*`. */
export function rangeNamed(scope: Scope, kind: 'name' | 'star', path: string[]): Range | undefined {
  if (kind === 'star') return findRange(scope, path);
  const hidden = (fields: Field[]) => isOpen(fields) || named(scope, fields, path[0]!).length > 0;
  return path.length > 1 || levelsOf(scope).map(fieldsOf).some(hidden)
    ? undefined
    : findRange(scope, path);
}

export const restField = (span?: Span): Field => ({
  name: '*',
  expr: unresolved(span),
  rest: () => unresolved(span),
});

export function expandStar(scope: Scope, path: string[], span: Span): Field[] {
  const fields = path.length ? requireRange(scope, path, span)?.fields : fieldsOf(scope);
  return (
    fields
      ?.filter((field) => !field.invisible)
      .map((field) => ({ ...field, expr: { ...field.expr, span } })) ?? [restField(span)]
  );
}
