/** The smallest changes that would make a view cheap. */
import type { ViewAnalysis } from '../analysis.js';
import type { Block } from '../document.js';
import { badge, message, section, table, text } from '../text.js';
import { costBadge } from './costs.js';

export const adviceSection = ({ complexity }: ViewAnalysis): Block[] =>
  section(
    'How to make it cheaper',
    table(
      ['Change', 'Before', 'After', 'Result'],
      complexity.advice.map((advice) => [
        text`${message(advice.message)}`,
        [costBadge(advice.before.update)],
        [costBadge(advice.after.update)],
        [advice.changesResult ? badge('fair', 'changes') : badge('good', 'the same')],
      ]),
    ),
  );
