/** The tables and views that a file creates, drops and uses, as far as its own text tells. */
import type { Span } from '../support/source.js';
import type { Name, Query } from '../syntax/query.js';
import type { Alteration, Constraint, ParsedFile, Statement } from '../syntax/statement.js';
import { walkQuery } from '../syntax/walk.js';
import { looksLikeMigration } from './paths.js';

export interface Footprint {
  /** By qualified name, as are `claims`, `drops` and `leaves`. */
  creations: { name: string; statement: Span }[];
  /**
   * What no earlier file of its schema may have left. A migration may drop or replace what it
   * finds; any other file that creates a name again is taken for a rival definition.
   */
  claims: Set<string>;
  /** What it drops without having created it. */
  drops: Set<string>;
  leaves: Set<string>;
  /** By bare name, since the search path may find one in any schema. */
  needs: Set<string>;
  gives: Set<string>;
}

const footprints = new WeakMap<ParsedFile, Footprint>();

export function footprintOf(parsed: ParsedFile): Footprint {
  let footprint = footprints.get(parsed);
  if (!footprint) footprints.set(parsed, (footprint = trace(parsed)));
  return footprint;
}

type Named = Omit<Name, 'span'>;

function trace({ file, statements }: ParsedFile): Footprint {
  const isMigration = looksLikeMigration(file);
  const creations: Footprint['creations'] = [];
  const [claims, drops, leaves] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const [needs, gives] = [new Set<string>(), new Set<string>()];
  let schema = 'public';
  const qualified = (name: Named) => `${name.schema ?? schema}\0${name.name}`;

  function use({ name }: Named): void {
    if (!gives.has(name)) needs.add(name);
  }

  function create(named: Named, tolerant: boolean, statement: Span): void {
    const name = qualified(named);
    if (!isMigration || !(tolerant || drops.has(name))) claims.add(name);
    creations.push({ name, statement });
    leaves.add(name);
    gives.add(named.name);
    needs.delete(named.name);
  }

  function drop(named: Named): void {
    if (!leaves.delete(qualified(named))) drops.add(qualified(named));
    use(named);
  }

  const useQuery = (query: Query) =>
    walkQuery(query, {
      from(item, commonTables) {
        if (item.kind !== 'table') return;
        if (item.name.schema || !commonTables.has(item.name.name)) use(item.name);
      },
    });

  function useConstraints(constraints: Constraint[]): void {
    for (const each of constraints) if (each.kind === 'foreign-key') use(each.references);
  }

  function alter(name: Name, change: Alteration, span: Span): void {
    if (change.kind === 'add-constraint') useConstraints([change.constraint]);
    else if (change.kind === 'add-column') useConstraints(change.constraints);
    else if (change.kind === 'attach') use(change.child);
    else if (change.kind === 'rename' || change.kind === 'set-schema') {
      const needed = !gives.has(name.name);
      drop(name);
      create(
        { ...name, ...('to' in change ? { name: change.to } : { schema: change.schema }) },
        true,
        span,
      );
      if (needed) use(name);
    }
  }

  function visit(statement: Statement, conditional: boolean): void {
    const { span } = statement;
    switch (statement.kind) {
      case 'create-table':
        statement.parents.forEach(use);
        for (const column of statement.columns) if (column.kind === 'like') use(column.source);
        if (statement.as) useQuery(statement.as.query);
        create(statement.name, conditional || statement.ifNotExists, span);
        return useConstraints(statement.constraints);
      case 'create-view':
        useQuery(statement.query);
        return create(
          statement.name,
          conditional || statement.orReplace || statement.ifNotExists,
          span,
        );
      case 'create-index':
        return use(statement.table);
      case 'alter-relation':
        use(statement.name);
        return statement.alterations.forEach((change) => alter(statement.name, change, span));
      case 'drop':
        if (statement.object === 'relation') statement.targets.forEach(({ name }) => drop(name));
        return;
      case 'search-path':
        schema = statement.schemas?.find((name) => name !== '$user') ?? 'public';
        return;
      case 'block':
        return statement.statements.forEach((each) => visit(each, true));
      case 'create-schema': {
        const outer = schema;
        schema = statement.name;
        statement.elements.forEach((each) => visit(each, conditional));
        schema = outer;
      }
    }
  }

  for (const statement of statements) visit(statement, false);
  return { creations, claims, drops, leaves, needs, gives };
}
