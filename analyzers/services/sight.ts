/** The tables and columns in sight at a place in a query, read from its tokens: it may be half typed. */
import { words } from '../algebra/types.js';
import type { WrittenName } from '../catalog/lookup.js';
import { type Token, isName, nameOf } from '../syntax/tokens.js';

/** A FROM item, or a WITH table. */
export interface Visible {
  name: string;
  columns: string[];
}

export interface Sight {
  /** Those of the innermost query first. */
  ranges: Visible[];
  commons: Visible[];
  /** A FROM item starts here. */
  expectsTable: boolean;
}

const AFTER_FROM = words('where group having window order limit offset fetch for');
const SET_OPERATORS = words('union intersect except');
const JOINING = words('on using join inner left right full cross natural straight_join lateral');
const STARTS_QUERY = words('select with values');

/** `cursor` is the index of the token that is being typed, or else of the next one. */
export function sightAt(
  tokens: Token[],
  cursor: number,
  columnsOf: (name: WrittenName) => string[],
): Sight {
  const sight: Sight = { ranges: [], commons: [], expectsTable: false };
  const word = (at: number) => (tokens[at]?.kind === 'word' ? tokens[at].text : '');
  const opens = (at: number) => tokens[at]?.text === '(';
  /** A parenthesis that is never closed reaches to the end; a call's, only to the next FROM. */
  function closing(open: number): number {
    if (tokens[open]!.partner >= 0) return tokens[open]!.partner;
    const from = holdsQuery(open) ? -1 : tokens.findIndex((_, at) => at > open && isFrom(at));
    return from < 0 ? tokens.length : from - 1;
  }
  const namesIn = (open: number) => tokens.slice(open, closing(open)).filter(isName).map(nameOf);
  const holdsQuery = (at: number) => opens(at) && STARTS_QUERY.has(word(at + 1));

  /** The indexes between the two that are not within parentheses. */
  function level(from: number, to: number): number[] {
    const found = [];
    for (let at = from; at < to; at = (opens(at) ? closing(at) : at) + 1) found.push(at);
    return found;
  }

  function commonsOf(query: number[], outer: Visible[]): Visible[] {
    const commons = [...outer];
    for (const [index, at] of query.entries()) {
      if (word(at) === 'select') break;
      const before = query.slice(0, index).filter((i) => !/^(not|materialized)$/.test(word(i)));
      const [as, list, named] = before.reverse();
      if (!opens(at) || as === undefined || list === undefined || word(as) !== 'as') continue;
      const name = tokens[opens(list) ? (named ?? -1) : list];
      if (!isName(name)) continue;
      const columns = opens(list) ? namesIn(list) : outputsOf(at, commons);
      commons.unshift({ name: nameOf(name), columns });
    }
    return commons;
  }

  function armsOf(query: number[]): number[][] {
    const arms: number[][] = [[]];
    for (const at of query) {
      if (SET_OPERATORS.has(word(at))) arms.push([]);
      arms.at(-1)!.push(at);
    }
    return arms;
  }

  const isFrom = (at: number) => word(at) === 'from' && word(at - 1) !== 'distinct';
  const endsFrom = (at: number) => AFTER_FROM.has(word(at)) && tokens[at - 1]?.text !== '.';

  function fromClause(arm: number[]): number[] {
    const start = arm.findIndex(isFrom);
    const rest = start < 0 ? [] : arm.slice(start);
    const end = rest.findIndex((at) => at !== cursor && endsFrom(at));
    return end < 0 ? rest : rest.slice(0, end);
  }

  /** `clause` starts with the token before its first item. */
  function rangesOf(clause: number[], commons: Visible[]): Visible[] {
    return clause.flatMap((before, index) => {
      if (index > 0 && tokens[before]!.text !== ',' && !word(before).endsWith('join')) return [];
      let at = before + (/^(lateral|only)$/.test(word(before + 1)) ? 2 : 1);
      if (at === cursor || (at + 2 === cursor && tokens[at + 1]?.text === '.')) {
        sight.expectsTable = true;
        return [];
      }
      if (opens(at) && !holdsQuery(at))
        return rangesOf([at, ...level(at + 1, closing(at))], commons);
      let [name, columns] = ['', [] as string[]];
      if (opens(at)) columns = outputsOf(at, commons);
      else if (isName(tokens[at])) {
        const isQualified = tokens[at + 1]?.text === '.' && isName(tokens[at + 2]);
        const schema = isQualified ? nameOf(tokens[(at += 2) - 2]!) : undefined;
        name = nameOf(tokens[at]!);
        const common = schema ? undefined : commons.find((each) => each.name === name);
        if (opens(at + 1)) at++;
        else columns = common?.columns ?? columnsOf({ schema, name });
      } else return [];
      at = (opens(at) ? closing(at) : at) + 1;
      if (word(at) === 'as') at++;
      const isReserved = [AFTER_FROM, SET_OPERATORS, JOINING].some((set) => set.has(word(at)));
      if (isName(tokens[at]) && !isReserved) {
        name = nameOf(tokens[at]!);
        const renamed = opens(at + 1) ? namesIn(at + 1) : [];
        columns = [...renamed, ...columns.slice(renamed.length)];
      }
      return [{ name, columns }];
    });
  }

  /** The names of the columns of the query in these parentheses. */
  function outputsOf(open: number, outer: Visible[]): string[] {
    if (cursor > open && cursor <= closing(open) && word(open - 1) !== 'as') return [];
    const query = level(open + 1, closing(open));
    const arm = armsOf(query)[0]!;
    const selected = arm.slice(arm.findIndex((at) => word(at) === 'select') + 1);
    const end = selected.findIndex((at) => isFrom(at) || endsFrom(at));
    const list = end < 0 ? selected : selected.slice(0, end);
    const lasts = list.filter(
      (_, i) => i === list.length - 1 || tokens[list[i + 1]!]!.text === ',',
    );
    return lasts.flatMap((at) => {
      if (opens(at) && isName(tokens[at - 1])) return [nameOf(tokens[at - 1]!)];
      if (tokens[at]!.text !== '*') return isName(tokens[at]) ? [nameOf(tokens[at]!)] : [];
      const only = tokens[at - 1]?.text === '.' ? nameOf(tokens[at - 2]!) : undefined;
      return rangesOf(fromClause(arm), commonsOf(query, outer))
        .filter(({ name }) => only === undefined || name === only)
        .flatMap(({ columns }) => columns);
    });
  }

  for (let [query, isQuery] = [level(0, tokens.length), true]; ;) {
    if (isQuery) {
      sight.commons = commonsOf(query, sight.commons);
      const arm = armsOf(query).findLast(([first = 0]) => first < cursor) ?? [];
      sight.expectsTable = false;
      sight.ranges.unshift(...rangesOf(fromClause(arm), sight.commons));
    }
    const open = query.find((at) => opens(at) && at < cursor && cursor <= closing(at));
    if (open === undefined) return sight;
    [query, isQuery] = [level(open + 1, closing(open)), holdsQuery(open)];
  }
}
