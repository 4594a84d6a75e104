/** The widths of one block, with the trees that attain them. */
import type { Catalog } from '../../catalog/model.js';
import type { AccessWidths, Configuration, Interval, Line } from '../../complexity/certificates.js';
import { addWidths } from '../../complexity/fraction.js';
import { starConfiguration } from '../../complexity/maintenance/star.js';
import type { BlockComplexity } from '../../complexity/model.js';
import { decomposition } from '../diagrams/decomposition.js';
import { orderOf, variableOrder } from '../diagrams/variable-order.js';
import { rewriting, viewTree } from '../diagrams/view-tree.js';
import type { Block, PlotPoint, Text } from '../document.js';
import {
  bigO,
  diagram,
  footnote,
  names,
  paragraph,
  power,
  section,
  strong,
  table,
  text,
} from '../text.js';

/** Each takes a layout of its own, and their number doubles with every partitioned column. */
const CONFIGURATIONS_DRAWN = 8;

const isOpen = ({ lower, upper }: Interval): boolean => lower !== upper;

function widthTable({ widths }: BlockComplexity): Block[] {
  const { edgeCover, fhtw, freeConnexFhtw, preprocessing, access, maintenance } = widths;
  const threshold = maintenance.epsilon
    ? `, with heavy/light partitions at ε = ${maintenance.epsilon}`
    : '';
  const rows: [string, Interval | null, (upper: string) => Text][] = [
    [
      'Maintenance width',
      maintenance,
      (w) => text`One change takes ${bigO(w)}, amortised${threshold}.`,
    ],
    [
      'Fractional edge cover',
      { lower: edgeCover.width, upper: edgeCover.width },
      (w) => text`The join has ${bigO(w)} distinct rows (the AGM bound).`,
    ],
    ['Fractional hypertree width', fhtw, (w) => text`Counting the join's rows takes ${bigO(w)}.`],
    [
      'Free-connex hypertree width',
      freeConnexFhtw,
      (w) => text`After ${bigO(w)}, the result can be listed with constant delay.`,
    ],
    [
      'Preprocessing width',
      preprocessing,
      (w) => text`After ${bigO(w)}, each change and each row read takes constant time.`,
    ],
    [
      'Static width',
      access.static,
      (w) => text`Building the variable order's views takes ${bigO(w)}.`,
    ],
    [
      'Dynamic width',
      access.dynamic,
      (w) => text`One change to any table then takes ${bigO(w)}, without partitions.`,
    ],
  ];
  const open = rows.some(([, width]) => width && isOpen(width))
    ? ' Where the search was not complete, the width is somewhere in the interval, whose upper end is attained.'
    : '';
  return [
    ...table(
      ['Width', 'Value', 'Meaning'],
      rows.flatMap(([title, width, meaning]) => {
        if (!width) return [];
        const value = isOpen(width) ? `${width.lower}\u00a0to\u00a0${width.upper}` : width.upper;
        return [[[title], [strong(value)], meaning(width.upper)]];
      }),
    ),
    footnote(text`Only the maintenance width takes keys into account.${open}`),
  ];
}

function tradeOffPlot({ tradeOff }: AccessWidths): Block[] {
  if (!tradeOff) return [];
  const series = Object.entries<Line>(tradeOff).map(([label, { constant, slope }]) => {
    const points: PlotPoint[] = [
      ['0', constant],
      ['1', addWidths([constant, slope])],
    ];
    return { label, points };
  });
  const caption = text`Any ε can be chosen: a larger one makes reading faster, and preprocessing and updates slower.`;
  return [
    {
      kind: 'plot',
      title: 'Trade-off for the access pattern',
      caption,
      plot: { parameter: 'ε', series },
    },
  ];
}

function configurationCaption({ heavy, light, cost }: Configuration): Text {
  const part = (kind: string, variables: string[][]) =>
    variables.length ? text`${kind}: ${names(variables.map((group) => group.join(', ')))}. ` : [];
  return text`${part('Heavy', heavy)}${part('Light', light)}One change takes ${bigO(cost)}.`;
}

function partitions(catalog: Catalog, block: BlockComplexity): Block[] {
  const { epsilon, configurations, star } = block.widths.maintenance;
  if (epsilon === null) return [];
  const extremes =
    star && [[], star.partitions.flat()].map((heavy) => starConfiguration(block.query, heavy));
  const drawn = extremes ?? configurations.slice(0, CONFIGURATIONS_DRAWN);
  const rest = configurations.slice(CONFIGURATIONS_DRAWN);
  const split = star
    ? text` Each of ${names(star.partitions.map((group) => group.join(', ')))} in ${names([star.hub])} is split. Of the ${2 ** star.partitions.length} configurations, these are the two extremes.`
    : text` Each configuration has a view tree of its own.`;
  return section(
    'Heavy/light configurations',
    [
      paragraph(
        text`A value is light if it is in at most ${power(epsilon)} rows, and else heavy.${split}`,
      ),
      ...drawn.flatMap((each, index) =>
        diagram(
          `Configuration ${index + 1}`,
          viewTree(catalog, block, each.tree),
          configurationCaption(each),
        ),
      ),
      ...table(
        ['Further configurations'],
        rest.map((each) => [configurationCaption(each)]),
      ),
    ],
    true,
  );
}

export function widthBlocks(catalog: Catalog, block: BlockComplexity): Block[] {
  const { fhtw, preprocessing, access } = block.widths;
  if (block.query.atoms.length < 2) return widthTable(block);
  const mixed = block.query.atoms.some((atom) => !atom.dynamic);
  return [
    ...widthTable(block),
    ...tradeOffPlot(access),
    ...diagram(
      'View tree',
      viewTree(catalog, block, block.costTree),
      text`The tree behind the best known bounds. Each join shows the columns by which it is stored, and the most that one change costs there.`,
    ),
    ...partitions(catalog, block),
    ...section(
      'Decomposition and variable order',
      [
        ...diagram(
          'Tree decomposition',
          decomposition(catalog, block),
          text`Each bag shows the tables that cover it, then its columns. None has more than ${bigO(fhtw.upper)} rows.`,
        ),
        ...diagram(
          'Variable order',
          variableOrder(catalog, block),
          text`The order behind the ${orderOf(block).of}. Each table hangs below its last column.`,
        ),
        ...(preprocessing && mixed
          ? diagram(
              'Static and dynamic rewriting',
              rewriting(catalog, block, preprocessing.rewriting),
              text`The static part is computed once, and a change passes through the rest in constant time.`,
            )
          : []),
      ],
      true,
    ),
  ];
}
