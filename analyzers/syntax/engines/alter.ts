/** Reads ALTER TABLE. The changes come out in the order in which they take effect. */
import type { Alteration, AlterRelation } from '../statement.js';
import { readColumn, skipDefault } from './column.js';
import { readConstraint, seesConstraint } from './constraint.js';
import type { Cursor } from './cursor.js';
import { readOption, type TableOptions } from './table.js';

interface Changes {
  drops: Alteration[];
  renames: { column: string; to: string }[];
  columns: Alteration[];
  rest: Alteration[];
}

/** All of one statement's changes name the old columns, so two can swap names, by way of a third. */
function inTurn(renames: Changes['renames']): Alteration[] {
  const old = renames.map(({ column }) => column.toLowerCase());
  const clash = renames.some(({ to }, i) => ![-1, i].includes(old.indexOf(to.toLowerCase())));
  const steps = clash
    ? [
        ...renames.map(({ column, to }) => ({ column, to: `${to} (renamed)` })),
        ...renames.map(({ to }) => ({ column: `${to} (renamed)`, to })),
      ]
    : renames;
  return steps.map((step) => ({ kind: 'rename-column', ...step }));
}

function readPlace(at: Cursor, column: string): Alteration[] {
  if (at.take('first')) return [{ kind: 'place-column', column }];
  return at.take('after') ? [{ kind: 'place-column', column, after: at.identifier() }] : [];
}

function readAdd(at: Cursor, changes: Changes): void {
  if (at.isMysql && at.choose('partition', 'period for', 'system versioning')) return at.skipItem();
  const isColumn = at.take('column');
  const ifNotExists = at.take('if', 'not', 'exists');
  const readOne = () => {
    if (!isColumn && seesConstraint(at)) {
      changes.rest.push({ kind: 'add-constraint', constraint: readConstraint(at) });
      return;
    }
    const { column, constraints } = readColumn(at);
    changes.columns.push(
      { kind: 'add-column', column, constraints, ifNotExists },
      ...readPlace(at, column.name),
    );
  };
  if (at.sees('(')) at.enclosed(() => at.list(readOne));
  else readOne();
}

function readDrop(at: Cursor, { drops }: Changes): void {
  if (at.isMysql && at.choose('partition', 'period for', 'system versioning')) {
    at.index = at.tokens.length;
    return;
  }
  if (at.take('primary', 'key')) {
    drops.push({ kind: 'drop-key', name: 'PRIMARY', of: 'index' });
    return;
  }
  const what = at.isMysql
    ? at.choose('index', 'key', 'foreign key', 'constraint', 'check')
    : undefined;
  if (!what) at.take('column');
  const ifExists = at.take('if', 'exists');
  const name = at.identifier();
  at.choose('restrict', 'cascade');
  if (!what) drops.push({ kind: 'drop-column', column: name, ifExists, cascade: false });
  else {
    const of = what === 'foreign key' ? 'foreign-key' : what === 'key' ? 'index' : what;
    drops.push({ kind: 'drop-key', name, of });
  }
}

/** MODIFY and CHANGE replace the whole definition, so NOT NULL goes unless it is said again. */
function readRedefinition(at: Cursor, changes: Changes, renames: boolean): void {
  at.take('column');
  at.take('if', 'exists');
  const old = renames ? at.identifier() : undefined;
  const { column: definition, constraints } = readColumn(at);
  const { name: column, type, collation, hasDefault, generated, invisible = false } = definition;
  if (old !== undefined) changes.renames.push({ column: old, to: column });
  changes.columns.push(
    { kind: 'drop-not-null', column },
    { kind: 'set-type', column, type: type!, collation },
    { kind: 'set-default', column, hasDefault },
    { kind: 'set-generated', column, generated },
    { kind: 'set-invisible', column, invisible },
    ...readPlace(at, column),
  );
  for (const constraint of constraints) changes.rest.push({ kind: 'add-constraint', constraint });
}

function readRename(at: Cursor, changes: Changes): void {
  const what = at.choose('column', 'index', 'key');
  if (!what && (at.isMysql || at.sees('to'))) {
    at.choose('to', 'as');
    const { schema, name } = at.name();
    changes.rest.push({ kind: 'rename', to: name });
    if (schema !== undefined) changes.rest.push({ kind: 'set-schema', schema });
    return;
  }
  const name = at.identifier();
  at.expect('to');
  if (what && what !== 'column')
    changes.rest.push({ kind: 'rename-constraint', name, to: at.identifier() });
  else changes.renames.push({ column: name, to: at.identifier() });
}

function readAlter(at: Cursor, { columns, drops }: Changes): void {
  if (at.choose('index', 'key')) return at.skipItem();
  if (at.choose('check', 'constraint')) {
    const name = at.identifier();
    if (at.take('not')) drops.push({ kind: 'drop-key', name, of: 'check' });
    return at.expect('enforced');
  }
  at.take('column');
  const column = at.identifier();
  const change =
    at.choose('set default', 'drop default', 'set visible', 'set invisible') ??
    at.fail('SET or DROP');
  if (change === 'set default') skipDefault(at);
  columns.push(
    change.endsWith('default')
      ? { kind: 'set-default', column, hasDefault: change === 'set default' }
      : { kind: 'set-invisible', column, invisible: change === 'set invisible' },
  );
}

function readChange(at: Cursor, changes: Changes): void {
  const verb = at.choose('add', 'drop', 'modify', 'change', 'rename', 'alter');
  if (verb === 'add') readAdd(at, changes);
  else if (verb === 'drop') readDrop(at, changes);
  else if (verb === 'rename') readRename(at, changes);
  else if (verb === 'alter') readAlter(at, changes);
  else if (verb) readRedefinition(at, changes, verb === 'change');
  else {
    const convert = at.take('convert', 'to');
    const options: TableOptions = {};
    while (!at.done && !at.sees(',')) {
      if (/^(?:add|drop|modify|change|rename)$/.test(at.peek())) at.fail('a comma');
      readOption(at, options);
    }
    if (options.engine ?? options.collation)
      changes.rest.push({ kind: 'table-options', ...options, convert });
  }
}

/** Starts after TABLE. */
export function readAlterTable(at: Cursor): AlterRelation {
  const ifExists = at.take('if', 'exists');
  const name = at.name();
  if (at.choose('wait', 'nowait') === 'wait') at.next();
  const changes: Changes = { drops: [], renames: [], columns: [], rest: [] };
  at.list(() => readChange(at, changes));
  if (at.sees('partition', 'by')) at.index = at.tokens.length;
  const { drops, renames, columns, rest } = changes;
  const alterations = [...drops, ...inTurn(renames), ...columns, ...rest];
  return { kind: 'alter-relation', name, only: false, ifExists, alterations };
}
