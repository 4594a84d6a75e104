/** The classes of one block, each with its witness, and the hypergraph that shows it. */
import type { Catalog } from '../../catalog/model.js';
import type { QueryClasses, StaticDynamic } from '../../complexity/certificates.js';
import type { BlockClasses } from '../../complexity/model.js';
import type { Variable } from '../../complexity/query.js';
import { hypergraph } from '../diagrams/hypergraph.js';
import type { Block, Text } from '../document.js';
import { badge, diagram, footnote, names, quiet, table, text } from '../text.js';
import { cycleWitness, mainWitness, orderWitness, pathWitness, type Witness } from '../witness.js';
import { verdictBadge } from './references.js';

type Verdicts = QueryClasses['withKeys'];

const BERGE = 'Berge-acyclic';

const CLASSES: [
  title: string,
  meaning: string,
  against: (of: Verdicts, free: Variable[]) => Witness | undefined,
][] = [
  ['α-acyclic', 'The tables can be joined along a tree.', (of) => cycleWitness(of.acyclic)],
  [BERGE, 'No two tables are linked in two ways.', (of) => cycleWitness(of.bergeAcyclic)],
  [
    'Free-connex',
    'Rows can be listed with constant delay after one linear pass.',
    (of, free) => cycleWitness(of.freeConnex, free),
  ],
  [
    'Hierarchical',
    'The join columns nest.',
    ({ hierarchical: verdict }) => (verdict.holds ? undefined : orderWitness(verdict.witness)),
  ],
  [
    'q-hierarchical',
    'The join columns nest, with those of the result on top.',
    ({ qHierarchical: verdict }) => (verdict.holds ? undefined : orderWitness(verdict.witness)),
  ],
];

function staticDynamicRow({ query }: BlockClasses, verdict: StaticDynamic): Text[] {
  const title = ['Static/dynamic'];
  if ('unsafe' in verdict) {
    const cell = verdict.class === 'exp' ? badge('fair', 'C_exp') : badge('fair', 'none');
    return [title, [cell], [], pathWitness(query, verdict.unsafe).words];
  }
  const preprocessing = verdict.class === 'lin' ? 'linear' : 'polynomial';
  const meaning = `Constant time per change and per row read, after ${preprocessing} preprocessing.`;
  return [title, [badge('good', `C_${verdict.class}`)], [], [quiet(meaning)]];
}

function accessRow({ classes: { access } }: BlockClasses): Text[] {
  const meaning = access.witness
    ? orderWitness(access.witness, 'an input or in the result').words
    : [quiet('Constant time per change and per row read.')];
  const cell = badge(access.class === 'CQAP0' ? 'good' : 'fair', access.class);
  return [['Access\u00a0pattern'], [cell], [], meaning];
}

export function classBlocks(catalog: Catalog, block: BlockClasses): Block[] {
  const { classes, redundant } = block;
  const said = new Map<string, string>();
  const rows = CLASSES.map(([title, meaning, against]): Text[] => {
    const witness = against(classes, block.query.free);
    const key = JSON.stringify(witness?.words);
    const earlier = said.get(key);
    if (!earlier) said.set(key, title);
    const evidence =
      witness && !earlier ? witness.words : [quiet(witness ? `As for “${earlier}”.` : meaning)];
    // Extending an atom by a key's columns links it to that table twice, which means nothing here.
    const withKeys =
      title === BERGE ? [] : [verdictBadge(!against(classes.withKeys, classes.extended.free))];
    return [[title], [verdictBadge(!witness)], withKeys, evidence];
  });
  const witness = mainWitness(block);
  return [
    ...table(
      ['Class', 'As written', 'With keys', 'Evidence'],
      [...rows, staticDynamicRow(block, classes.staticDynamic), accessRow(block)],
    ),
    ...(redundant.length
      ? [footnote(text`Left out, as they cannot affect the distinct rows: ${names(redundant)}.`)]
      : []),
    ...diagram(
      'Hypergraph',
      hypergraph(catalog, block),
      witness
        ? text`As written, not ${witness.not}. ${witness.words}`
        : text`Each table is tied to the columns that join it, and lists its other columns in the result.`,
    ),
  ];
}
