/** Sets of small numbers as the bits of a bigint. */

export type Bits = bigint;

const singles: Bits[] = [];

export const bit = (index: number): Bits => (singles[index] ??= 1n << BigInt(index));

export const has = (set: Bits, index: number): boolean => (set & bit(index)) !== 0n;

export const within = (inner: Bits, outer: Bits): boolean => (inner & outer) === inner;

export const bitsOf = (indexes: number[]): Bits =>
  indexes.reduce((set, index) => set | bit(index), 0n);

/** In ascending order. */
export function members(set: Bits): number[] {
  const found: number[] = [];
  for (let base = 31; set; set >>= 32n, base += 32) {
    for (let word = Number(BigInt.asIntN(32, set)); word; word &= word - 1) {
      found.push(base - Math.clz32(word & -word));
    }
  }
  return found;
}

/** The union of the `sets` at the positions in `chosen`. */
export function unionAt(sets: Bits[], chosen: Bits): Bits {
  let union = 0n;
  for (const index of members(chosen)) union |= sets[index]!;
  return union;
}

/** The connected parts of `set`, where `adjacent[i]` holds the neighbours of `i`. */
export function partsOf(set: Bits, adjacent: Bits[]): Bits[] {
  const parts: Bits[] = [];
  while (set) {
    let part = 0n;
    for (let fresh = set & -set; fresh; fresh = unionAt(adjacent, fresh) & set & ~part) {
      part |= fresh;
    }
    parts.push(part);
    set &= ~part;
  }
  return parts;
}
