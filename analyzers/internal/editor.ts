/** What the language server needs of the core. */
export type { Candidate } from '../plan/summary.js';
