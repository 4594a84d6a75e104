/** M3 has no quoted names, and its readers ignore letter case. */
import { words } from '../../algebra/types.js';

/** Each of these starts an expression. */
const RESERVED = words('aggsum exists domain repartition gather date delta if');

/** Gives each thing one plain name, which is no other thing's. */
export function namer<Thing>(): (thing: Thing, wish: string) => string {
  const names = new Map<Thing, string>();
  const taken = new Set(RESERVED);
  return (thing, wish) => {
    const known = names.get(thing);
    if (known) return known;
    const plain = wish.replace(/\W+/g, '_').replace(/^(?![a-z])/i, 'x');
    let name = plain;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${plain}_${copy}`;
    taken.add(name.toLowerCase());
    names.set(thing, name);
    return name;
  };
}

/** M3's strings have no escapes. */
export const isQuotable = (text: string): boolean => !/['\\\p{Cc}]/u.test(text);
