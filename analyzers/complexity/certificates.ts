/** The verdicts on one conjunctive query, each with its evidence. Atoms appear by name. */
import type { Width } from './fraction.js';
import type { JoinQuery, Variable } from './query.js';

export interface JoinTree {
  atom: string;
  children: JoinTree[];
}

/** α-acyclic: the atoms form a forest in which those that hold any one variable are connected. */
export type Acyclicity =
  | { holds: true; forest: JoinTree[] }
  /** What is left when no ear can be removed. */
  | { holds: false; atoms: string[]; variables: Variable[] };

/** Berge-acyclic: no cycle at all between atoms and variables. */
export type BergeAcyclicity =
  | { holds: true }
  /** `variables[i]` is in `atoms[i]` and in the next atom, round to the first. */
  | { holds: false; atoms: string[]; variables: Variable[] };

/** Free-connex: acyclic, and still so with one more atom, named `head`, of the free variables. */
export type FreeConnexity =
  | { holds: true; head: string; forest: JoinTree[] }
  | { holds: false; cause: 'cyclic' | 'head'; atoms: string[]; variables: Variable[] };

export interface OrderNode {
  variable: Variable;
  /** The ancestors that share an atom with this variable or one below it. */
  dependsOn: Variable[];
  /** The atoms whose lowest variable this is. An atom without variables is at no node. */
  atoms: string[];
  /** Projections of other atoms that close a cycle here. Only in orders for access patterns. */
  indicators?: { atom: string; variables: Variable[] }[];
  children: OrderNode[];
}

/** A forest of the variables in which those of each atom lie on one path from a root. */
export type VariableOrder = OrderNode[];

/** Two variables that share an atom, while each is also in an atom without the other. */
export interface Crossing {
  kind: 'crossing';
  variables: [Variable, Variable];
  /** With the first variable alone, with both, with the second alone. */
  atoms: [string, string, string];
}

/** A variable that is in strictly more atoms than one which has to stand above it. */
export interface Domination {
  kind: 'domination';
  /** Not free; or, for access patterns, not an input. */
  dominant: Variable;
  dominated: Variable;
  /** With both variables, and with the dominant one alone. */
  atoms: [string, string];
}

export type Hierarchy = { holds: true; order: VariableOrder } | { holds: false; witness: Crossing };

export type QHierarchy =
  { holds: true; order: VariableOrder } | { holds: false; witness: Crossing | Domination };

/** A path from a dynamic atom that avoids the variables which would make it safe. */
export type UnsafePath =
  | { kind: 'atom-to-atom'; from: string; to: string; path: Variable[] }
  /** The path ends at a free variable. */
  | { kind: 'atom-to-variable'; from: string; path: Variable[] };

export type StaticDynamicClass = 'lin' | 'poly' | 'exp' | 'none';

export type StaticDynamic =
  | { class: 'lin' | 'poly' }
  | { class: 'exp'; unsafe: UnsafePath }
  /** `uncovered` is a variable of a dynamic atom that no static atom has. */
  | { class: 'none'; unsafe: UnsafePath; uncovered: Variable };

export type AccessClass = 'CQAP0' | 'CQAP1' | 'none';

export interface Access {
  class: AccessClass;
  fracture: JoinQuery;
  /** For each input variable of the fracture, the one that it is a copy of. */
  origins: { copy: Variable; of: Variable }[];
  /** Whether the fracture is hierarchical, which the ε trade-off needs. */
  hierarchical: boolean;
  /** Why the fracture is not in CQAP0. */
  witness?: Crossing | Domination;
}

/** Everything that is decided in polynomial time. */
export interface QueryClasses {
  acyclic: Acyclicity;
  bergeAcyclic: BergeAcyclicity;
  freeConnex: FreeConnexity;
  hierarchical: Hierarchy;
  qHierarchical: QHierarchy;
  /** Each atom, and the head, extended by the variables that keys determine. */
  extended: JoinQuery;
  /** The verdicts on `extended`. */
  withKeys: {
    acyclic: Acyclicity;
    bergeAcyclic: BergeAcyclicity;
    freeConnex: FreeConnexity;
    hierarchical: Hierarchy;
    qHierarchical: QHierarchy;
  };
  staticDynamic: StaticDynamic;
  access: Access;
}

/** The ends are equal after a complete search. The certificate beside them attains `upper`. */
export interface Interval {
  lower: Width;
  upper: Width;
}

/** Weights on atoms that give each of some variables weight 1 or more, and sum to `width`. */
export interface EdgeCover {
  width: Width;
  weights: { atom: string; weight: Width }[];
  /** Weights on the variables with the same sum, at most 1 in any atom: no cover is lighter. */
  packing: { variable: Variable; weight: Width }[];
}

export interface Bag {
  variables: Variable[];
  cover: EdgeCover;
  children: Bag[];
}

export interface HypertreeWidth extends Interval {
  decomposition: Bag[];
}

/** A project-join plan. A join has the variables of its children; a projection has fewer. */
export type Rewriting = { variables: Variable[]; dynamic: boolean } & (
  { kind: 'atom'; atom: string } | { kind: 'join' | 'projection'; children: Rewriting[] }
);

export interface PreprocessingWidth extends Interval {
  order: VariableOrder;
  rewriting: Rewriting[];
}

/** The exponent `constant + slope · ε`. */
export interface Line {
  constant: Width;
  slope: Width;
}

export interface AccessWidths {
  dynamic: Interval;
  /** The least among the orders of least dynamic width. */
  static: Interval;
  /** An access-top order of the fracture. */
  order: VariableOrder;
  /** For any ε in [0, 1]. Only if the fracture is hierarchical and not in CQAP0. */
  tradeOff?: { preprocessing: Line; update: Line; delay: Line };
}

/** One reason why a change meets few values. */
export type Limit =
  /** The atom has N rows. */
  | { kind: 'rows'; atom: string }
  /** A light value of `variables` is in N^ε rows of the atom: it limits the later variables. */
  | { kind: 'light'; atom: string; variables: Variable[] }
  /** There are N^(1−ε) heavy values of `variables`. */
  | { kind: 'heavy'; variables: Variable[] };

/** What one changed row of `atom` costs at one node of a view tree. */
export interface UpdateBound {
  atom: string;
  cost: Width;
  /** The order in which to find the node's variables that the row does not hold. */
  order: Variable[];
  /** Covers each variable of `order` that keys do not determine from the row and the earlier ones. */
  cover: (Limit & { weight: Width })[];
}

export type ViewTree = {
  /** The variables by which the node's rows are stored for its parent. */
  keeps: Variable[];
  dynamic: boolean;
} & (
  | { kind: 'atom'; atom: string }
  | {
      kind: 'join';
      /** All that the children keep. Its free ones are what reading enumerates at this node. */
      variables: Variable[];
      children: ViewTree[];
      /** One for each dynamic atom below. */
      updates: UpdateBound[];
    }
);

/**
 * The part of the join in which some values are heavy and some light. Variables that are in the same
 * atoms, as those of a two-column join, are split together, so each entry is a list. A variable
 * that is in neither list is not split here.
 */
export interface Configuration {
  heavy: Variable[][];
  light: Variable[][];
  tree: ViewTree;
  cost: Width;
}

export interface MaintenanceWidth extends Interval {
  /** The least best threshold; null if partitions gain nothing. */
  epsilon: Width | null;
  /** The head, with the variables that its keys determine: what the trees enumerate. */
  free: Variable[];
  /** Disjoint, and together the whole join. Empty if there is a `star`. */
  configurations: Configuration[];
  /** A star has too many configurations to list. `starConfiguration` gives any one of them. */
  star?: { hub: string; partitions: Variable[][] };
  /** The best single tree. */
  unpartitioned: Interval & { tree: ViewTree };
}

export interface QueryWidths {
  /** Of all variables: the join has at most N^width distinct rows (the AGM bound). */
  edgeCover: EdgeCover;
  /** Whatever the head. It is 1 exactly for acyclic joins. */
  fhtw: HypertreeWidth;
  /** Over the decompositions that hold the free variables at the top. */
  freeConnexFhtw: HypertreeWidth;
  /** Defined for C_lin and C_poly. */
  preprocessing: PreprocessingWidth | null;
  /** As if every table could change. */
  access: AccessWidths;
  maintenance: MaintenanceWidth;
}
