/** The report on many views: their ranking by cost, how they depend on each other, then each one. */
import { displayName } from '../catalog/model.js';
import { compareWidths } from '../complexity/fraction.js';
import type { ViewAnalysis } from './analysis.js';
import { dependencyGraph } from './diagrams/dependencies.js';
import type { Block, Report, Text } from './document.js';
import { costBadge } from './sections/costs.js';
import { sourcesSection } from './sections/sources.js';
import { recomputedAfter, triggerBadge } from './sections/triggers.js';
import { OPERATIONS } from './tables.js';
import { counted, diagram, footnote, joined, name, quiet, section, table, text } from './text.js';
import { subtitleOf, viewBlocks } from './view.js';

/** Graphviz takes seconds beyond this, for a picture that nobody could read. */
const DEPENDENCIES_DRAWN = 400;

const titleOf = ({ resolved }: ViewAnalysis): string => displayName(resolved.view);

/** The tables whose changes cost the most, unless every change is constant. */
const dearest = ({ complexity: { costs, worst } }: ViewAnalysis) =>
  costs.filter((cost) =>
    OPERATIONS.map((operation) => cost[operation]).some(
      (each) => each.kind === 'bounded' && each.exponent === worst && worst !== '0',
    ),
  );

/** Dearest first, and those of unknown cost last. */
const byCost = (a: ViewAnalysis, b: ViewAnalysis): number =>
  compareWidths(b.complexity.worst ?? '-1', a.complexity.worst ?? '-1') ||
  Number(!!recomputedAfter(b)) - Number(!!recomputedAfter(a)) ||
  dearest(b).length - dearest(a).length ||
  titleOf(a).localeCompare(titleOf(b), 'en');

function summary(analyses: ViewAnalysis[]): Text {
  if (!analyses.length) return text`There are no views to report on.`;
  const count = (test: (worst: string | null) => boolean, words: string) => {
    const found = analyses.filter(({ complexity }) => test(complexity.worst)).length;
    return found ? [`${words} for ${found}`] : [];
  };
  const parts = [
    ...count((worst) => worst === '0', 'is constant'),
    ...count((worst) => worst !== '0' && worst !== null, 'can grow with the data'),
    ...count((worst) => worst === null, 'is unknown'),
  ];
  return text`Of ${counted(analyses.length, 'view')}, the best known cost of a change ${joined(parts, ', ', ' and ')}.`;
}

function rankingRow(analysis: ViewAnalysis, id: string): Text[] {
  const { worst, summary } = analysis.complexity;
  const tables = dearest(analysis).map(({ table, span }) => name(table.name, span));
  const shown =
    tables.length > 3 ? [...tables.slice(0, 2), quiet(`${tables.length - 2} more`)] : tables;
  return [
    [{ kind: 'link', text: titleOf(analysis), id }],
    [costBadge(worst)],
    joined(shown, ', '),
    [quiet(summary.scope === 'exact' ? 'whole view' : 'join core')],
    [triggerBadge(analysis)],
  ];
}

export function workspaceReport(analyses: ViewAnalysis[]): Report {
  const ranked = analyses
    .toSorted(byCost)
    .map((analysis, i) => ({ analysis, id: `view-${i + 1}` }));
  const dependencies = dependencyGraph(analyses.map(({ resolved }) => resolved));
  const tables = dependencies.nodes.filter(({ role }) => role === 'dynamic' || role === 'static');
  const views = ranked.map(({ analysis, id }): Block => ({
    kind: 'section',
    title: titleOf(analysis),
    id,
    folded: true,
    blocks: [footnote(subtitleOf(analysis)), ...viewBlocks(analysis)],
  }));
  return {
    title: 'Views by cost',
    subtitle: text`${counted(analyses.length, 'view')} over ${counted(tables.length, 'table')}`,
    blocks: [
      { kind: 'lead', text: summary(analyses) },
      ...table(
        ['View', 'Dearest change', 'In', 'Covers', 'Generated triggers'],
        ranked.map(({ analysis, id }) => rankingRow(analysis, id)),
      ),
      ...(analyses.length
        ? [
            footnote(
              text`The best known cost of changing one row, at worst, in a database of N rows. Where it covers the join core only, the view's report says what the rest adds.`,
            ),
          ]
        : []),
      ...section(
        'Dependencies',
        dependencies.edges.length > DEPENDENCIES_DRAWN
          ? [
              footnote(
                text`There are ${dependencies.edges.length} dependencies, too many for one diagram. A view that reads other views has its own below.`,
              ),
            ]
          : diagram('Dependencies', dependencies, text`Changes flow along the arrows.`),
      ),
      ...section('Views', views),
      ...sourcesSection(analyses),
    ],
  };
}
