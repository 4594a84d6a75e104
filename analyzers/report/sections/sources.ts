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

/** These are cited where the report has a section of that title. */
const BY_SECTION = {
  'Estimates between refreshes':
    'Krishnan, Wang, Franklin, Goldberg and Kraska, “Stale View Cleaning: Getting Fresh Answers from Stale Materialized Views”.',
  'Auxiliary views':
    'Lee and Shin, “Deriving Differential Auxiliary Information for Self-maintainable Views”.',
  'Another server':
    'Ling and Sze, “A Model for Evaluating Materialized View Maintenance Algorithms”.',
  Partitions:
    'Agrawal, Silberstein, Cooper, Srivastava and Ramakrishnan, “Asynchronous View Maintenance for VLSD Databases”.',
  'Higher-order delta rules':
    'Ahmad and Koch, “DBToaster: A SQL Compiler for High-Performance Delta Processing in Main-Memory Databases”.',
};

const titlesIn = (blocks: Block[]): string[] =>
  blocks.flatMap((block) =>
    block.kind === 'section' ? [block.title, ...titlesIn(block.blocks)] : [],
  );

/** `blocks` is what the report says of the views. */
export function sourcesSection(analyses: ViewAnalysis[], blocks: Block[]): Block[] {
  const titles = new Set(titlesIn(blocks));
  const cited = [
    ...SOURCES.filter(([, , used]) => analyses.some(used)),
    ...Object.entries(BY_SECTION).filter(([title]) => titles.has(title)),
  ];
  return section(
    'Sources',
    list(cited.map(([topic, citation]) => text`${strong(`${topic}.`)} ${citation}`)),
  );
}
