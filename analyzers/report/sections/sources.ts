/** The papers behind the verdicts that a report gives. */
import type { ViewAnalysis } from '../analysis.js';
import type { Block } from '../document.js';
import { list, section, strong, text } from '../text.js';

const hasJoin = ({ complexity }: ViewAnalysis) => complexity.blocks.length > 0;

const SOURCES: [topic: string, citation: string, used: (analysis: ViewAnalysis) => unknown][] = [
  [
    'Classes, preprocessing width',
    'Kara, Luo, Nikolic, Olteanu and Zhang, “Tractable Conjunctive Queries over Static and Dynamic Relations”.',
    hasJoin,
  ],
  [
    'Access patterns, static and dynamic width',
    'Kara, Nikolic, Olteanu and Zhang, “Conjunctive Queries with Free Access Patterns Under Updates”.',
    hasJoin,
  ],
  [
    'Maintenance width',
    'The notion is from Abo-Khamis, Chmielewski, Draghici, Kara and Olteanu (arXiv 2605.08397). The definition used here is Viewsmith’s own, and gives an upper bound.',
    hasJoin,
  ],
  [
    'Safe references',
    'Ceri and Widom, “Deriving Production Rules for Incremental View Maintenance”.',
    ({ properties }) => properties.references.length,
  ],
  [
    'Triangles',
    'Kara, Ngo, Nikolic, Olteanu and Zhang, “Maintaining Triangle Queries under Updates”.',
    ({ shapes }) => shapes.triangles.length,
  ],
  [
    'Reading in order',
    'Deep and Koutris, “Ranked Enumeration of Conjunctive Query Results”.',
    ({ shapes }) => shapes.ranked.length,
  ],
  [
    'Percentiles',
    'Tziavelis, Carmeli, Gatterbauer, Kimelfeld and Riedewald, “Efficient Computation of Quantiles over Joins”.',
    ({ shapes }) => shapes.quantiles.length,
  ],
  [
    'Ranges',
    'Esmailpour, Hu and Sintos, “Space-Time Tradeoffs for Spatial Conjunctive Queries”.',
    ({ shapes }) => shapes.ranges.length,
  ],
  [
    'Number of rows',
    'Deeds, Suciu, Balazinska and Cai, “Degree Sequence Bound for Join Cardinality Estimation”.',
    ({ shapes }) => shapes.rows,
  ],
];

export const sourcesSection = (analyses: ViewAnalysis[]): Block[] =>
  section(
    'Sources',
    list(
      SOURCES.filter(([, , used]) => analyses.some(used)).map(
        ([topic, citation]) => text`${strong(`${topic}.`)} ${citation}`,
      ),
    ),
  );
