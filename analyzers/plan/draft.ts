/** The plan while it is being made. */
import type { Column, Relation, ValueType } from '../algebra/model.js';
import type { Catalog, Table, View } from '../catalog/model.js';
import { factsOf, type Facts } from '../properties/facts.js';
import type { Delta, Derivation } from './delta/change.js';
import type { Strategy } from './options.js';
import type { Assumption, Stage, StoreIndex } from './model.js';

export interface Draft {
  catalog: Catalog;
  view: View;
  /** Set if the user asked for one. */
  strategy?: Strategy;
  nextId: number;
  /** All columns of each base table, also those that the view does not use. */
  declared: Map<Table, Column[]>;
  guards: number;
  stages: Stage[];
  /** The stores of this plan and of those upstream. */
  stores: Set<Table>;
  indexes: StoreIndex[];
  assumptions: Assumption[];
  printing: Set<string>;
  /** The base tables that no stage follows. */
  statics?: Set<Table>;
  /** The joins whose change has a rule of its own. */
  rules?: Map<Relation, (derivation: Derivation) => Delta | undefined>;
}

export const newColumn = (draft: Draft, name: string, type: ValueType): Column => ({
  id: draft.nextId++,
  name,
  type,
});

export const copyColumn = (draft: Draft, { name, type }: Column): Column =>
  newColumn(draft, name, type);

export const facts = (draft: Draft, relation: Relation): Facts => factsOf(draft.catalog, relation);
