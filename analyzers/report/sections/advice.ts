/** The smallest changes that would make a view cheap. */
import type { Catalog } from '../../catalog/model.js';
import type { Advice, Change } from '../../complexity/model.js';
import type { ViewAnalysis } from '../analysis.js';
import type { Block, Text } from '../document.js';
import { tableName } from '../tables.js';
import { badge, list, listed, message, name, section, text } from '../text.js';
import { costBadge } from './costs.js';

function subjectOf(catalog: Catalog, change: Change): Text {
  switch (change.kind) {
    case 'mark-static':
      return [tableName(catalog, change.table)];
    case 'declare-key':
      return text`${tableName(catalog, change.table)} ${name(`(${change.columns.join(', ')})`)}`;
    case 'add-output':
      return [name(`${change.atom}.${change.column}`)];
    case 'fix-input':
      return [name(change.column)];
  }
}

/** A message names this many changes at most, and counts the rest. */
const NAMED = 4;

function adviceWords(catalog: Catalog, { message: words, changes }: Advice): Text {
  const all = listed(changes.map((change) => subjectOf(catalog, change)));
  return text`${message(words)}${changes.length > NAMED ? text` In full: ${all}.` : []}`;
}

function adviceItem(catalog: Catalog, advice: Advice): Text {
  const result = advice.changesResult ? [badge('fair', 'changes the result'), ' '] : [];
  return text`${costBadge(advice.before.update)} → ${costBadge(advice.after.update)} ${result}${adviceWords(catalog, advice)}`;
}

export const adviceSection = ({ catalog, complexity }: ViewAnalysis): Block[] =>
  section(
    'How to make it cheaper',
    list(complexity.advice.map((advice) => adviceItem(catalog, advice))),
  );
