/** A view's keys and duplicates, and how many rows it can have. */
import type { ViewShapes } from '../../complexity/shapes/view.js';
import type { Duplicates, ViewProperties } from '../../properties/model.js';
import type { ViewAnalysis } from '../analysis.js';
import type { Block, Text } from '../document.js';
import { joined, message, name, names, paragraph, section, strong, text } from '../text.js';

function keysSentence({ keys, keysComplete }: ViewProperties): Text {
  if (keys.some((key) => !key.length)) return text`The view has at most one row.`;
  const each = keys.map((key) => name(key.length > 1 ? `(${key.join(', ')})` : key.join()));
  const more = keysComplete ? '' : ' There may be further keys.';
  return text`A row is identified by ${joined(each, ', or by ')}.${more}`;
}

function duplicatesAdvice({ add, keyless }: Duplicates & { verdict: 'possible' }): Text {
  if (add?.length) {
    return text` Adding ${names(add.map(({ alias, column }) => `${alias}.${column}`))} to the select list would give it one.`;
  }
  return keyless.length ? text` No key is known of ${names(keyless)}.` : [];
}

function sizeSentence(rows: NonNullable<ViewShapes['rows']>): Text {
  if (rows.kind === 'unknown') return text`The number of rows is unknown. ${message(rows.reason)}`;
  const count = `at most ${BigInt(rows.rows).toLocaleString('en-US')} row${rows.rows === '1' ? '' : 's'}`;
  const loose = rows.relaxed
    ? ' The bound leaves out the conditions that close a cycle in the join.'
    : '';
  return text`With the given row counts and degree sequences, the view has ${strong(count)}.${loose}`;
}

export function rowsSection({ properties, shapes }: ViewAnalysis): Block[] {
  const { duplicates } = properties;
  return section('Keys and duplicates', [
    paragraph(
      duplicates.verdict === 'never'
        ? text`${strong('No duplicates.')} ${keysSentence(properties)}`
        : text`${strong('Duplicates are possible:')} no key of the view could be proved.${duplicatesAdvice(duplicates)}`,
    ),
    ...(shapes.rows && properties.keys.every((key) => key.length)
      ? [paragraph(sizeSentence(shapes.rows))]
      : []),
  ]);
}
