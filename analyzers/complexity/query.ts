/** The input of every class and width: a conjunctive query as a hypergraph, free of SQL. */

/** A class of equated columns. The name is unique within its query, and is shown to users. */
export type Variable = string;

/** One table reference. */
export interface Atom {
  /** Unique within the query: the alias. */
  name: string;
  /** The table. Two atoms of one relation are a self-join. */
  relation: string;
  variables: Variable[];
  dynamic: boolean;
  /** Sets of the atom's variables that determine its row. `[[]]` means at most one row. */
  keys: Variable[][];
}

export interface JoinQuery {
  atoms: Atom[];
  /** The GROUP BY columns, or else the output columns. Includes `inputs`. */
  free: Variable[];
  /** The free variables that each read fixes. */
  inputs: Variable[];
}
