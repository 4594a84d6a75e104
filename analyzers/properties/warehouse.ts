/** Which warehouse algorithms can keep a view whose tables are on other servers, and at what cost. */
import type { ResolvedView, Scan } from '../algebra/model.js';
import { simplify } from '../algebra/simplify.js';
import { reliableKeys } from '../catalog/constraints.js';
import type { Catalog } from '../catalog/model.js';
import type { Change, TableReference, ViewProperties } from './model.js';
import { blockOf, idOf, type Block } from './self/block.js';
import { outsideInfluence } from './view.js';

export type Admission =
  | { admits: true }
  /** The algorithms are defined for select-project-join views only. */
  | { admits: false; obstacle: 'form' }
  | { admits: false; obstacle: 'sites'; sites: number }
  | { admits: false; obstacle: 'keys'; aliases: string[] }
  | { admits: null; reason: string };

export interface WarehouseAlgorithm {
  name: 'ECA' | 'ECA-Key' | 'Strobe' | 'C-Strobe' | 'SWEEP' | 'Nested SWEEP';
  /** Complete: the view passes through every state of its sources. Strong: it may skip some. */
  consistency: 'strong' | 'complete';
  /** The view is refreshed only when the sources pause. */
  needsQuiescence: boolean;
  /** Queries and answers for one change that meets no other, without its own notification. */
  messages: { insert: number; delete: number };
  /** What a change that meets others does to that number. */
  interference: 'same' | 'longer-queries' | 'more-queries' | 'fewer-queries';
  admission: Admission;
}

export interface Warehouse {
  sources: string[];
  /** Every change follows from the view and the changed row, so no source is ever asked. */
  needsNone: boolean;
  algorithms: WarehouseAlgorithm[];
}

/** The changes that the table's annotations leave possible. */
export function changesOf({ scan: { table } }: TableReference): Change[] {
  if (table.annotations.static) return [];
  return table.annotations.insertOnly ? ['insert'] : ['insert', 'delete', 'update'];
}

function showsKey(catalog: Catalog, { shown, classOf }: Block, scan: Scan): boolean {
  const isShown = (name: string) => {
    const id = idOf(scan, name);
    return id !== undefined && classOf(id).some((twin) => shown.has(twin));
  };
  return reliableKeys(catalog, scan.table, scan.only).some((key) => key.every(isShown));
}

/** Undefined if no table has a `source`. */
export function warehouseOf(
  catalog: Catalog,
  resolved: ResolvedView,
  { references }: ViewProperties,
): Warehouse | undefined {
  const sites = references.map(({ scan }) => scan.table.annotations.source);
  const remote = sites.filter((source) => source !== undefined);
  if (!remote.length) return undefined;
  const relation = simplify(resolved.relation);
  const block = blockOf(relation);
  const tables = new Set(block.atoms.map(({ table }) => table));
  const unknown =
    outsideInfluence(resolved, relation).any ??
    (tables.size < block.atoms.length ? 'the view reads one table twice' : undefined);
  const isJoin = block.plain && !block.lookups.length && block.merge?.kind !== 'aggregate';
  const keyless = block.atoms.filter((scan) => !showsKey(catalog, block, scan));
  const siteCount = new Set(sites).size;

  function admission(needs: { oneSite?: boolean; keys?: boolean }): Admission {
    if (!isJoin && !resolved.obstacles.length) return { admits: false, obstacle: 'form' };
    if (unknown) return { admits: null, reason: unknown };
    if (needs.oneSite && siteCount > 1)
      return { admits: false, obstacle: 'sites', sites: siteCount };
    return needs.keys && keyless.length
      ? { admits: false, obstacle: 'keys', aliases: keyless.map(({ alias }) => alias) }
      : { admits: true };
  }
  // A change visits each other remote table once. That of a local table visits them all.
  const sweep = 2 * (remote.length - (remote.length === sites.length ? 1 : 0));
  const once = Math.min(2, sweep);
  const algorithm = (
    name: WarehouseAlgorithm['name'],
    consistency: WarehouseAlgorithm['consistency'],
    insert: number,
    interference: WarehouseAlgorithm['interference'],
    needs: { oneSite?: boolean; keys?: boolean },
  ): WarehouseAlgorithm => ({
    name,
    consistency,
    needsQuiescence: consistency === 'strong',
    messages: { insert, delete: needs.keys ? 0 : insert },
    interference,
    admission: admission(needs),
  });
  return {
    sources: [...new Set(remote)].sort(),
    needsNone:
      !resolved.obstacles.length &&
      references.every((each) =>
        changesOf(each).every((change) => each.selfMaintainable[change].holds),
      ),
    algorithms: [
      algorithm('ECA', 'strong', once, 'longer-queries', { oneSite: true }),
      algorithm('ECA-Key', 'strong', once, 'same', { oneSite: true, keys: true }),
      algorithm('Strobe', 'strong', sweep, 'same', { keys: true }),
      algorithm('C-Strobe', 'complete', sweep, 'more-queries', { keys: true }),
      algorithm('SWEEP', 'complete', sweep, 'same', {}),
      algorithm('Nested SWEEP', 'strong', sweep, 'fewer-queries', {}),
    ],
  };
}
