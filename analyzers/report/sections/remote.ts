/** Keeping a view apart from its tables: by auxiliary views, on another server, across partitions. */
import { planAuxiliary } from '../../plan/auxiliary/plan.js';
import {
  admissionSentence,
  auxiliarySentences,
  localitySentences,
  messagesSentence,
  warehouseSentence,
} from '../../plan/auxiliary/sentences.js';
import { localityOf } from '../../properties/locality.js';
import { changesOf, warehouseOf } from '../../properties/warehouse.js';
import type { ViewAnalysis } from '../analysis.js';
import type { Block } from '../document.js';
import { list, message, name, paragraph, section, table, text } from '../text.js';

/** Whether the view alone is not known to be enough for some change. */
const mayNeedAuxiliaries = ({ catalog, planning, properties }: ViewAnalysis): boolean =>
  catalog.dialect === 'postgres' &&
  planning.ok &&
  properties.references.some((reference) =>
    changesOf(reference).some((change) => reference.selfMaintainable[change].holds !== true),
  );

function auxiliaryBlocks(analysis: ViewAnalysis): Block[] {
  const planning =
    mayNeedAuxiliaries(analysis) && planAuxiliary(analysis.catalog, analysis.resolved);
  if (!planning || !planning.ok) return [];
  return [
    paragraph(text`With these, no trigger reads a base table (${name('generate --auxiliary')}).`),
    ...list(auxiliarySentences(planning).map(message)),
  ];
}

function warehouseBlocks({ catalog, resolved, properties }: ViewAnalysis): Block[] {
  const warehouse = warehouseOf(catalog, resolved, properties);
  if (!warehouse) return [];
  return [
    paragraph(message(warehouseSentence(warehouse))),
    ...table(
      ['Algorithm', 'Admitted', 'Consistency', 'Messages'],
      warehouse.algorithms.map((algorithm) => [
        [algorithm.name],
        message(admissionSentence(algorithm)),
        [algorithm.consistency + (algorithm.needsQuiescence ? ', once the sources pause' : '')],
        algorithm.admission.admits ? [messagesSentence(algorithm)] : [],
      ]),
    ),
  ];
}

export function remoteSections(analysis: ViewAnalysis): Block[] {
  const locality = localityOf(analysis.catalog, analysis.resolved);
  return [
    ...section('Auxiliary views', auxiliaryBlocks(analysis), true),
    ...section('Another server', warehouseBlocks(analysis)),
    ...section(
      'Partitions',
      locality ? [paragraph(message(localitySentences(locality).join(' ')))] : [],
    ),
  ];
}
