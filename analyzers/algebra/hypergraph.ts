/** Finds the join core of each block of a view. */
export type { Beyond, BeyondKind, CoreAtom, CoreVariable, JoinCore } from './core.js';
