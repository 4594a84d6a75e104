/** How tightly each engine's operators bind. A higher level binds more tightly. */
import type { Mode } from './lexer.js';

/** From the loosest to the tightest. Prefix operators are written with a dot after them. */
const ORDERS = {
  mysql: [
    'or ||',
    'xor',
    'and &&',
    'not.',
    '= <=> <> != < <= > >= is',
    'between in like regexp rlike sounds member',
    '|',
    '&',
    '<< >>',
    '+ -',
    '* / % div mod',
    '^',
    'concat',
    '-. +. ~. !. binary.',
    'collate -> ->>',
  ],
  sqlite: [
    'or',
    'and',
    'not.',
    '= == <> != is between in like glob regexp match isnull notnull',
    '< <= > >=',
    '& | << >>',
    '+ -',
    '* / %',
    '|| -> ->>',
    'collate',
    '-. +. ~.',
  ],
};

const levels = (order: string[]) =>
  new Map(order.flatMap((line, i) => line.split(' ').map((word) => [word, i + 1] as const)));
const LEVELS = { mysql: levels(ORDERS.mysql), sqlite: levels(ORDERS.sqlite) };

/** 0 if the engine has no such operator. */
export function levelOf({ engine, flags }: Mode, operator: string): number {
  if (operator === 'concat') return 0;
  if (operator === '||' && flags.has('pipes_as_concat')) operator = 'concat';
  if (operator === 'not.' && flags.has('high_not_precedence')) operator = '!.';
  return LEVELS[engine].get(operator) ?? 0;
}
