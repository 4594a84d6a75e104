/** What the command line and the catalog reader need of the facade, beyond the library's API. */
export type { RowEstimate, TableStatistics } from '../complexity/row-estimates.js';
export type { Statistics } from '../workspace/workspace.js';
