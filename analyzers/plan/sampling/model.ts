/** How a hash sample of a view's fresh rows is computed, without computing the others. */
import type { Column, Expr, Relation, Scan } from '../../algebra/model.js';
import { builtinType } from '../../algebra/types.js';
import type { Span } from '../../support/source.js';

/** What a caller chooses. The emitter supplies the values. */
export const SEED: Column = { id: -2, name: 'seed', type: builtinType('int8') };
/** Of the `HASH_RANGE` values of the hash, those below this are in the sample. */
export const THRESHOLD: Column = { id: -3, name: 'threshold', type: builtinType('int8') };
/** The units that are taken whatever their hash. */
export const OUTLIERS: Column = {
  id: -4,
  name: 'outliers',
  type: { ...builtinType('int8'), dimensions: 1 },
};

export const HASH_RANGE = 2 ** 30;

/** A table of which only the sampled rows are read on. */
export interface SampledScan {
  scan: Scan;
  /** The view's key, over the table's columns. */
  key: Expr[];
}

export type StopReason =
  | 'join'
  | 'outer-join'
  | 'aggregate'
  | 'grouping-sets'
  | 'window'
  | 'distinct-on'
  | 'limit'
  | 'expression'
  | 'set-operation'
  | 'recursion';

/** An operator that is computed in full, and sampled only afterwards. */
export interface Stop {
  reason: StopReason;
  span?: Span;
}

/** A table's column whose extreme values make extreme values of the view's column at `position`. */
export interface OutlierSource extends SampledScan {
  position: number;
  column: Column;
}

export interface Sampling {
  /** The positions of the view's columns that are hashed. Rows that agree on them are one unit. */
  key: number[];
  /** False if the view has no key that can be hashed, so that a unit may have several rows. */
  unique: boolean;
  /** The definition's rows whose units are in the sample. */
  sample: Relation;
  sampled: SampledScan[];
  /** The other references, which the sample does not reduce by itself. */
  unsampled: Scan[];
  stops: Stop[];
  outliers: OutlierSource[];
}
