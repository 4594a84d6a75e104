/** Reads a FROM clause. */
import type { Alias, Expression, FromItem, JoinType } from '../query.js';
import { MAX_DEPTH } from '../limits.js';
import type { Cursor } from './cursor.js';

type Join = Extract<FromItem, { kind: 'join' }>;

function readAlias(at: Cursor): { alias?: Alias } {
  const name = at.alias();
  if (name === undefined) return {};
  return { alias: { name, columns: at.isMysql && at.sees('(') ? at.identifiers() : [] } };
}

/** They choose a plan, and leave the rows as they are. */
function skipHints(at: Cursor): void {
  if (at.take('indexed', 'by')) at.identifier();
  at.take('not', 'indexed');
  while (at.isMysql && at.choose('use', 'force', 'ignore')) {
    while (!at.sees('(')) at.next();
    at.skip();
  }
}

function readFactor(at: Cursor): FromItem {
  const first = at.index;
  const lateral = at.isMysql && at.peek(1) === '(' && at.take('lateral');
  if (at.seesSubquery()) {
    const query = at.enclosed(at.query);
    return { kind: 'subquery', query, lateral, ...readAlias(at), span: at.span(first) };
  }
  if (at.sees('(')) {
    const inner = crossed(
      at,
      at.enclosed(() => readFrom(at)),
    );
    return at.isMysql ? inner : { ...inner, ...readAlias(at) };
  }
  if (!at.seesName() && at.token()?.kind !== 'string') at.fail('a table');
  const name = at.name();
  const construct = at.sees('(')
    ? `The table function ${name.name}()`
    : at.isMysql && at.choose('partition', 'for system_time')?.toUpperCase();
  if (!construct) {
    const item = {
      kind: 'table',
      name,
      only: false,
      ...readAlias(at),
      span: at.span(first),
    } as const;
    skipHints(at);
    return item;
  }
  if (at.sees('(')) at.skip();
  else if (!at.take('all')) {
    at.choose('as of', 'between', 'from');
    do at.expression();
    while (at.take('to'));
  }
  const { alias = { name: name.name, columns: [] } } = readAlias(at);
  return { kind: 'unsupported', construct, columns: [], alias, span: at.span(first) };
}

const join = (type: JoinType, left: FromItem, right: FromItem): Join => ({
  kind: 'join',
  type,
  left,
  right,
  span: { ...left.span, end: right.span.end },
});

function crossed(at: Cursor, items: FromItem[]): FromItem {
  if (items.length > MAX_DEPTH) at.fail('fewer tables');
  return items.reduce((left, right) => join('inner', left, right));
}

function readJoinType(at: Cursor): { type: JoinType; natural: boolean } | undefined {
  if (at.isMysql && at.take('straight_join')) return { type: 'inner', natural: false };
  const start = at.index;
  const natural = at.take('natural');
  const side =
    at.choose('left', 'right', 'inner', 'cross') ?? (at.isMysql ? undefined : at.choose('full'));
  at.take('outer');
  if (at.index === start && !at.sees('join')) return undefined;
  at.expect('join');
  return { type: !side || side === 'cross' ? 'inner' : side, natural };
}

function readCondition(at: Cursor): { on: Expression } | { using: string[] } | undefined {
  if (at.take('on')) return { on: at.expression() };
  return at.take('using') ? { using: at.identifiers() } : undefined;
}

/** In `a JOIN b JOIN c ON x ON y`, the last ON belongs to the last join that has none. */
function nest(at: Cursor, top: FromItem, open: Join[]): FromItem {
  const waiting = open.pop() ?? at.fail('a join before ON');
  if (waiting === top) return top;
  let above = top as Join;
  while (above.left !== waiting) above = above.left as Join;
  above.left = waiting.right;
  return join(waiting.type, waiting.left, top);
}

/** In MySQL a comma binds more loosely than JOIN. In SQLite it is a JOIN like any other. */
export function readFrom(at: Cursor): FromItem[] {
  let items = [readFactor(at)];
  let open: Join[] = [];
  for (;;) {
    if (at.take(',')) {
      items.push(readFactor(at));
      open = [];
      continue;
    }
    const how = readJoinType(at);
    const hasCondition = at.sees('on') || at.sees('using');
    if (!how && !hasCondition) return items;
    if (!at.isMysql) {
      if (!how && items.length === 1) at.fail('a join before ON');
      items = [crossed(at, items)];
    }
    const left = items.pop()!;
    const joined = how
      ? join(how.type, left, readFactor(at))
      : ((at.isMysql ? nest(at, left, open) : left) as Join);
    const condition = how?.natural ? { natural: true } : readCondition(at);
    if (condition) Object.assign(joined, condition);
    else if (at.isMysql) open.push(joined);
    joined.span = { ...joined.span, end: at.span(at.index - 1).end };
    items.push(joined);
  }
}
