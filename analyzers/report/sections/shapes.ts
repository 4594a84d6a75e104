/** What is known of triangles, orderings, percentiles and ranges in a view. */
import { exponentAt } from '../../complexity/shapes/curve.js';
import type { Quantile, SumObstacle } from '../../complexity/shapes/quantile.js';
import type { RangeShape, RangeTradeoff } from '../../complexity/shapes/ranges.js';
import type { RankedEnumeration } from '../../complexity/shapes/ranked.js';
import type { TriangleTradeoff } from '../../complexity/shapes/triangle.js';
import type { Unknown } from '../../complexity/shapes/unknown.js';
import type { Finding } from '../../complexity/shapes/view.js';
import type { ViewAnalysis } from '../analysis.js';
import type { Block, Text } from '../document.js';
import { bigO, listed, message, names, paragraph, power, section, strong, text } from '../text.js';

function triangle(found: TriangleTradeoff, beyond: string[]): Block[] {
  const { update, space, delay, epsilon, optimality } = found;
  const at = (curve: typeof update) => bigO(exponentAt(curve, epsilon).toFraction());
  const optimal = optimality
    ? ` Unless the OMv conjecture fails, ${optimality === 'strong' ? 'neither the update time nor the delay can be improved without worsening the other' : 'the update time and the delay cannot both be improved'}.`
    : '';
  const scope = beyond.length ? text` This leaves out ${listed(beyond)}.` : [];
  return [
    paragraph(
      text`The result keeps ${found.freeCorners} of the triangle's three corners. With heavy/light partitions at ε = ${epsilon}, a change takes ${at(update)} amortised, in ${at(space)} space, and reading takes ${at(delay)} for each row. Preprocessing takes ${bigO(found.preprocessing)}.${optimal}${scope}`,
    ),
    {
      kind: 'plot',
      title: 'Trade-off for the triangle',
      caption: text`A value is heavy if it is in more than ${power('ε')} rows.`,
      plot: {
        parameter: 'ε',
        mark: { at: epsilon, label: 'fastest updates' },
        series: [
          { label: 'update time', points: update },
          { label: 'space', points: space },
          { label: 'delay', points: delay },
        ],
      },
    },
  ];
}

function ranked({ fits, spanning, preprocessing, constantDelay }: RankedEnumeration): Block[] {
  const fit = fits
    ? text`${strong('The order fits every decomposition of the join.')}`
    : text`${strong('The order is not known to fit a decomposition:')} it combines ${names(spanning)} of several tables otherwise than by a sum.`;
  const constant = constantDelay
    ? text` For constant time a row, preprocessing takes ${bigO(constantDelay)} and a sort.`
    : [];
  return [
    paragraph(
      text`${fit} After ${bigO(preprocessing)} preprocessing, rows can be listed in order in O(log N) each, so the first k take O(${power(preprocessing)} + k log N).${constant}`,
    ),
  ];
}

const obstacleWords = ({ kind, variables }: SumObstacle): Text =>
  kind === 'independent'
    ? text`no two of the summed columns ${names(variables)} are in one table`
    : text`two summed columns are the ends of the chain ${names(variables)}, which has no short cut`;

const RANKINGS = {
  min: 'the least of several columns',
  max: 'the greatest of several columns',
  lexicographic: 'values of single tables',
  sum: 'a sum over neighbouring tables',
};

function quantile(verdict: Exclude<Quantile, Unknown>, perGroup: boolean): Block[] {
  const each = perGroup ? ' for one group' : '';
  switch (verdict.kind) {
    case 'tractable':
      return [
        paragraph(
          text`${strong('Tractable.')} Rows are ranked by ${RANKINGS[verdict.ranking]}, so the exact percentile takes O(N log${verdict.logs === 2 ? '²' : ''} N)${each}, without computing the join.`,
        ),
      ];
    case 'approximable': {
      const exact = verdict.exactIsHard
        ? 'Unless the 3SUM or Hyperclique conjecture fails, the exact one cannot be'
        : 'The exact algorithm does not apply';
      return [
        paragraph(
          text`${strong(verdict.exactIsHard ? 'Approximable only.' : 'Approximable.')} A row within any fixed ε of the percentile can be found in quasilinear time${each}. ${exact}, since ${obstacleWords(verdict.obstacle)}.`,
        ),
      ];
    }
    case 'hard':
      return [
        paragraph(
          text`${strong('Hard.')} ${names(verdict.cycle)} form a cycle, so not even an approximation takes quasilinear time${each}, unless the Hyperclique conjecture fails.`,
        ),
      ];
  }
}

const RANGE_SHAPES: Record<RangeShape, string> = {
  single: 'one table can stand for the whole join',
  star: 'the join is a star',
  path: 'the join is a path',
  'generalized-star': 'the join is a star with a range on its centre',
  hierarchical: 'the join is hierarchical',
  product: 'the join is a product of independent parts',
};

function ranges(found: RangeTradeoff, ranged: string[]): Block[] {
  const space = (at: string) => bigO(exponentAt(found.space, at).toFraction());
  const start = text`If each read gives ranges on ${names(ranged)}, ${RANGE_SHAPES[found.shape]}. Up to logarithmic factors, an index of ${space('0')} space counts the rows within them in constant time`;
  if (found.space.every(([, exponent]) => exponent === '1')) return [paragraph(text`${start}.`)];
  const optimal = found.optimalUnder
    ? ` No index takes less space, unless the ${found.optimalUnder} conjecture fails.`
    : '';
  return [
    paragraph(text`${start}, and one of ${space('1/2')} space in ${bigO('1/2')}.${optimal}`),
    {
      kind: 'plot',
      title: 'Space against the time of a read',
      caption: text`For reads that take ${power('τ')}. The index is for data that does not change.`,
      plot: {
        parameter: 'τ',
        series: [
          { label: 'space', points: found.space },
          { label: 'preprocessing', points: found.preprocessing },
        ],
      },
    },
  ];
}

/** A section for each finding, which names its tables only where there are several. */
function sections<Verdict extends { kind: string }, More>(
  title: string,
  findings: (Finding<Verdict> & More)[],
  describe: (verdict: Exclude<Verdict, Unknown>, finding: More) => Block[],
): Block[] {
  return findings.flatMap((finding, index) =>
    section(findings.length > 1 ? `${title} (${index + 1})` : title, [
      ...(findings.length > 1 ? [paragraph(text`In the join of ${names(finding.atoms)}:`)] : []),
      ...('reason' in finding.verdict
        ? [paragraph(text`${strong('Unknown.')} ${message(finding.verdict.reason)}`)]
        : describe(finding.verdict as Exclude<Verdict, Unknown>, finding)),
    ]),
  );
}

export const shapeSections = ({ shapes }: ViewAnalysis): Block[] => [
  ...sections('Triangle', shapes.triangles, (found, { beyond }) => triangle(found, beyond)),
  ...sections('Reading in order', shapes.ranked, ranked),
  ...sections('Percentile', shapes.quantiles, (found, { perGroup }) => quantile(found, perGroup)),
  ...sections('Reading by ranges', shapes.ranges, (found, { ranged }) => ranges(found, ranged)),
];
