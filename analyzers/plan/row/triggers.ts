/**
 * The triggers of one store. A BEFORE trigger only marks, since its row may still be skipped. The
 * AFTER trigger marks what the new row reaches and rescans all marks, or adds to the totals.
 */
import { and, isNull, not, operator, or, project } from '../../algebra/build.js';
import type { Expr, Relation, Scan } from '../../algebra/model.js';
import { UNKNOWN } from '../../algebra/types.js';
import { conjuncts, exprsOf, operatorsOf, scansOf, substitute } from '../../algebra/walk.js';
import { reliableKeys } from '../../catalog/constraints.js';
import type { Table } from '../../catalog/model.js';
import { OPERATIONS, type Operation } from '../model.js';
import { exists, scan } from '../terms.js';
import { cascadesInto, openScan, type Cascade, type Selection } from './cascades.js';
import type { Path, RowStep, RowTrigger, Store } from './model.js';
import type { RowDraft } from './stores.js';
import { differs, field, joined, type Side } from './terms.js';

/** A name of SQLite's row id that no column hides. */
export const rowidOf = ({ columns, withoutRowid }: Table): string | undefined =>
  withoutRowid
    ? undefined
    : ['rowid', '_rowid_', 'oid'].find((id) => columns.every((c) => c.name.toLowerCase() !== id));

const equalTo =
  (side: Side, names: string[], collations: (string | undefined)[] = []): Selection =>
  (column) => ({
    scans: [],
    tests: names.map((name, i) => {
      const [value, collation] = [field(side, name), collations[i]];
      const collated: Expr = {
        kind: 'collate',
        collation: [collation!],
        args: [value],
        type: UNKNOWN,
      };
      return operator('=', column(name), collation ? collated : value);
    }),
  });

/** The columns by which SQLite's REPLACE finds the rows that it deletes, with no trigger. */
function conflictsOf(table: Table): { names: string[]; collations: (string | undefined)[] }[] {
  const keys = table.indexes
    .filter(({ unique }) => unique)
    .map(({ parts, collations = [] }) => ({
      names: parts.filter((part) => typeof part === 'string'),
      collations: collations.filter((_, i) => typeof parts[i] === 'string'),
    }));
  const rowid = rowidOf(table);
  const aliased = table.columns.some(({ generated }) => generated === 'identity');
  return rowid && !aliased ? [...keys, { names: [rowid], collations: [] }] : keys;
}

function victimsOf(table: Table): Selection[] {
  return conflictsOf(table).flatMap(({ names, collations }) => {
    // REPLACE turns a NULL into the default only after the BEFORE trigger.
    const defaulted = table.columns.filter(
      (c) => names.includes(c.name) && c.notNull && c.hasDefault && !c.generated,
    );
    const unknown: Selection = () => ({
      scans: [],
      tests: [or(defaulted.map(({ name }) => isNull(field('new', name))))],
    });
    return [equalTo('new', names, collations), ...(defaulted.length ? [unknown] : [])];
  });
}

class Watcher {
  private readonly cascades: (Cascade & { target: Table })[];
  private readonly scans: Scan[];
  readonly tables: Table[];

  constructor(
    private readonly draft: RowDraft,
    private readonly store: Store,
  ) {
    this.scans = scansOf(store.contents);
    const read = [...new Set(this.scans.map(({ table }) => table))];
    this.cascades = (draft.engine === 'mysql' ? read : []).flatMap((target) => {
      const used = this.used(target);
      // A generated column changes with those that it is computed from.
      const derived = target.columns.some((c) => used.includes(c.name) && isComputed(c));
      const watched = derived ? target.columns.map(({ name }) => name) : used;
      return cascadesInto(draft, target, watched).map((cascade) => ({ ...cascade, target }));
    });
    this.tables = [...new Set([...read, ...this.cascades.map(({ table }) => table)])];
  }

  private used = (table: Table) => [
    ...new Set(
      this.scans.filter((s) => s.table === table).flatMap((s) => s.columns.map((c) => c.name)),
    ),
  ];

  /** `values` over the path's joins, for the selected rows of its changed scan. */
  private selected(path: Path, selection: Selection): Relation {
    const [own, column] = openScan(this.draft, path.changed);
    const { scans, tests } = selection(column);
    const others = path.scans.filter((each) => each !== path.changed);
    return this.valuesOf(path.key, joined([own, ...scans, ...others], [...tests, ...path.tests]));
  }

  private valuesOf = (values: Expr[], input: Relation) =>
    project(
      input,
      values.map((expr, i) => ({ column: { id: -1 - i, name: 'value', type: UNKNOWN }, expr })),
    );

  /** The same, for the trigger's own row. */
  private own(path: Path, side: Side): Relation {
    const { changed } = path;
    if (this.draft.engine === 'sqlite') {
      // NEW and OLD have no affinity, so they would compare differently. The row itself is read.
      const rowid = rowidOf(changed.table);
      const key = rowid ? [rowid] : reliableKeys(this.draft.catalog, changed.table, true)[0]!;
      return this.selected(path, equalTo(side, key));
    }
    const fields = new Map(changed.columns.map((c) => [c.id, field(side, c.name, c.type)]));
    const given = (expr: Expr) => substitute(expr, (id) => fields.get(id));
    const others = path.scans.filter((each) => each !== changed);
    return this.valuesOf(path.key.map(given), joined(others, path.tests.map(given)));
  }

  private marks(table: Table, note: string, rows: (path: Path) => Relation): RowStep[] {
    return this.store.paths
      .filter(({ changed }) => changed.table === table)
      .map((path) => ({ kind: 'mark', rows: rows(path), note }));
  }

  private change(table: Table, side: Side): RowStep {
    const { input, keys, measures } = this.store.totals!;
    const rows = this.own(
      {
        changed: this.scans.find((each) => each.table === table)!,
        scans: this.scans,
        tests: operatorsOf(input).flatMap(exprsOf).flatMap(conjuncts),
        key: [...keys, ...measures].map(({ expr }) => expr),
      },
      side,
    );
    return { kind: side === 'new' ? 'add' : 'subtract', rows };
  }

  private anyDiffers(table: Table, names: string[]): Expr {
    const declared = this.draft.declared.get(table) ?? [];
    const typeOf = (name: string) => declared.find((c) => c.name === name)?.type ?? UNKNOWN;
    return or([...new Set(names)].map((name) => differs(name, typeOf(name))));
  }

  triggers(table: Table, operation: Operation, tag: number): RowTrigger[] {
    const { draft, store } = this;
    const trigger = (timing: RowTrigger['timing'], when: Expr | undefined, steps: RowStep[]) =>
      steps.length ? [{ store, table, operation, tag, timing, when, steps }] : [];
    const count = this.scans.filter((each) => each.table === table).length;
    const cascades = this.cascades.filter((c) => c.table === table && c.operation === operation);
    if (!count && !cascades.length) return [];

    const replaces = draft.engine === 'sqlite' && operation !== 'delete';
    const victims = replaces ? victimsOf(table) : [];
    const ofOwn = (side: Side) => this.marks(table, `the ${side} row`, (p) => this.own(p, side));
    const ofCascades = (state: 'before' | 'after') =>
      cascades.flatMap(({ target, [state]: selection }) =>
        selection
          ? this.marks(target, `its cascade into ${target.name}`, (p) =>
              this.selected(p, selection),
            )
          : [],
      );
    const before = [
      ...(operation === 'insert' ? [] : ofOwn('old')),
      ...victims.flatMap((selection) =>
        this.marks(table, 'a row that REPLACE would delete', (p) => this.selected(p, selection)),
      ),
      ...ofCascades('before'),
    ];
    const after = [...(operation === 'delete' ? [] : ofOwn('new')), ...ofCascades('after')];
    const rescan: RowStep = { kind: 'rescan' };
    const lock: RowStep[] = draft.engine === 'mysql' ? [{ kind: 'lock', mode: 'exclusive' }] : [];
    // In SQLite, the marks that are there may be those of an enclosing change of the same kind.
    const forget: RowStep[] = draft.engine === 'mysql' ? [{ kind: 'forget' }] : [];
    const sums = store.totals && count === 1 && (operation === 'insert' || store.totals.invertible);

    if (operation === 'insert') {
      const conflicts = victims.map((selection) => {
        const [rows, column] = openScan(draft, scan(table, 'other', []));
        const { tests } = selection(column);
        return exists(joined([rows], tests));
      });
      const adding = sums ? [this.change(table, 'new')] : after;
      return [
        ...(victims.length
          ? trigger('before', or(conflicts), [{ kind: 'forget' }, ...before])
          : trigger('before', undefined, sums ? [] : lock)),
        ...trigger('after', undefined, sums && !victims.length ? adding : [...adding, rescan]),
      ];
    }
    const rescanning = (when?: Expr) => [
      ...trigger('before', when, [...lock, ...forget, ...before]),
      ...trigger('after', when, [...lock, ...after, rescan]),
    ];
    if (operation === 'delete') {
      return sums && !cascades.length
        ? trigger('after', undefined, [this.change(table, 'old')])
        : rescanning();
    }

    const used = this.used(table);
    const starting = cascades.flatMap(({ columns }) => columns);
    const clashing = table.indexes.some(({ unique, where, parts }) => {
      return replaces && unique && (where || parts.some((part) => typeof part !== 'string'));
    });
    const keys = replaces ? conflictsOf(table).flatMap(({ names }) => names) : [];
    /** Absent where the BEFORE trigger cannot tell yet. */
    const changes = (names: string[]) =>
      clashing || table.columns.some((c) => names.includes(c.name) && isSetLater(draft, c))
        ? undefined
        : this.anyDiffers(table, names);
    const cascading = changes(starting);
    if (!sums || !cascading) {
      const names = [...used, ...starting, ...keys];
      return names.length ? rescanning(changes(names)) : [];
    }
    const plainly = [this.anyDiffers(table, used), ...(starting.length ? [not(cascading)] : [])];
    const moves = [this.change(table, 'old'), this.change(table, 'new')];
    return [
      ...(starting.length ? rescanning(cascading) : []),
      ...(used.length ? trigger('after', and(plainly), moves) : []),
    ];
  }

  isUnbounded = (table: Table) => this.cascades.some((c) => c.table === table && c.unbounded);
}

type TableColumn = Table['columns'][number];

const isComputed = ({ generated }: TableColumn) => generated && generated !== 'identity';

/** Generated columns and ON UPDATE CURRENT_TIMESTAMP may get their values after BEFORE triggers. */
const isSetLater = ({ engine }: RowDraft, column: TableColumn) =>
  isComputed(column) || (engine === 'mysql' && column.type.name.startsWith('timestamp'));

/** `unbounded` are the tables from which a delete may reach any stored row. */
export function triggersOf(
  draft: RowDraft,
  store: Store,
): { triggers: RowTrigger[]; unbounded: Table[] } {
  const watcher = new Watcher(draft, store);
  const all = watcher.tables.flatMap((table, at) =>
    OPERATIONS.flatMap((operation, i) => watcher.triggers(table, operation, 3 * at + i + 1)),
  );
  const guarded = all.some(({ steps }) => steps[0]?.kind === 'lock');
  const shared: RowStep = { kind: 'lock', mode: 'shared' };
  const triggers = all.map((trigger) =>
    guarded && trigger.steps.every(({ kind }) => kind === 'add' || kind === 'subtract')
      ? { ...trigger, steps: [shared, ...trigger.steps] }
      : trigger,
  );
  return { triggers, unbounded: watcher.tables.filter(watcher.isUnbounded) };
}
