/** Reads ORDER BY, and windows with their names and frames. */
import type { Expression, FrameBound, SortKey, Window } from '../query.js';
import { readInterval, seesInterval } from './interval.js';
import { ParseError, type Cursor } from './cursor.js';
import { unsupported } from './nodes.js';
import { levelOf } from './precedence.js';

export function readOrderBy(at: Cursor): SortKey<Expression>[] {
  if (!at.take('order', 'by')) return [];
  return at.list(() => {
    const expression = at.expression();
    const descending = at.choose('asc', 'desc') === 'desc';
    const nulls = at.take('nulls') && (at.choose('first', 'last') ?? at.fail('FIRST or LAST'));
    return { expression, descending, ...(nulls && { nulls }) };
  });
}

function readBound(at: Cursor): FrameBound<Expression> {
  const kind = at.choose('unbounded preceding', 'unbounded following', 'current row');
  if (kind) return { kind };
  const first = at.index;
  const offset = seesInterval(at)
    ? readInterval(at) && unsupported('A frame bounded by an INTERVAL', at.span(first))
    : at.expression(levelOf(at.mode, 'and'));
  return { kind: at.choose('preceding', 'following') ?? at.fail('PRECEDING or FOLLOWING'), offset };
}

function readFrame(at: Cursor): Window<Expression>['frame'] {
  const unit = at.choose('rows', 'range', 'groups');
  if (!unit) return undefined;
  const isRange = at.take('between');
  const start = readBound(at);
  if (isRange) at.expect('and');
  const end = isRange ? readBound(at) : ({ kind: 'current row' } as const);
  if (!at.take('exclude') || at.take('no', 'others')) return { unit, start, end };
  return {
    unit,
    start,
    end,
    exclude: at.choose('current row', 'group', 'ties') ?? at.fail('TIES'),
  };
}

function readWindow(at: Cursor): Window<Expression> {
  const window: Window<Expression> = { partitionBy: [], orderBy: [] };
  const isDefined = at.take('(');
  if (!isDefined || !/^(?:partition|order|rows|range|groups|\))$/.test(at.peek())) {
    at.windowUses.push({ window, name: at.name() });
  }
  if (!isDefined) return window;
  if (at.take('partition', 'by')) window.partitionBy = at.list(at.expression);
  window.orderBy = readOrderBy(at);
  const frame = readFrame(at);
  at.expect(')');
  return Object.assign(window, frame && { frame });
}

export function readOver(at: Cursor): Window<Expression> {
  at.expect('over');
  return readWindow(at);
}

export type NamedWindows = Map<string, Window<Expression>>;

export function readWindowClause(at: Cursor): NamedWindows {
  if (!at.take('window')) return new Map();
  return new Map(
    at.list(() => {
      const name = at.identifier().toLowerCase();
      at.expect('as');
      return [name, readWindow(at)];
    }),
  );
}

/** Gives each window that names another what that one says. */
export function expandWindows(uses: Cursor['windowUses'], named: NamedWindows): void {
  const waiting = new Map(uses.map(({ window, name }) => [window, name]));
  function expand(window: Window<Expression>): void {
    const name = waiting.get(window);
    if (!name) return;
    waiting.delete(window);
    const base = named.get(name.name.toLowerCase());
    if (!base) throw new ParseError(`No WINDOW clause defines "${name.name}".`, name.span);
    expand(base);
    if (!window.partitionBy.length) window.partitionBy = base.partitionBy;
    if (!window.orderBy.length) window.orderBy = base.orderBy;
    if (base.frame) window.frame ??= base.frame;
  }
  for (const { window } of uses) expand(window);
}
