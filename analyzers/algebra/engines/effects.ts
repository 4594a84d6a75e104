/** What the operations of MySQL and SQLite depend on, whether they can fail, and what NULL does. */
import { COMPARISONS } from '../build.js';
import { effect, PURE, type Effect } from '../builtins/stability.js';
import type { Expr } from '../model.js';
import { comparesPlainly, words } from '../types.js';
import { comparisonsIn } from '../typing/comparisons.js';

const SESSION_VALUE = /^(?:current_|localtime|utc_)/;
const setting = (name: string): Effect => ({ dependence: 'settings', settings: [name] });

const isZoned = ({ type }: Expr): boolean => type.name === 'timestamptz';

/** MySQL converts a TIMESTAMP to the session's time zone before it computes with it. */
export const zoneEffect = (args: Expr[]): Effect =>
  args.some(isZoned) ? setting('time_zone') : PURE;

/** The effect of the topmost operation alone, unless that is a call. */
export function engineEffect(expr: Expr): Effect {
  if (expr.kind === 'template' && SESSION_VALUE.test(expr.name)) return effect('reading');
  if (expr.kind === 'operator' && expr.operator === 'match') return effect('unknown');
  if (expr.type.engine === 'sqlite') {
    // An application defines REGEXP, and a pragma changes LIKE.
    const name = expr.kind === 'operator' ? expr.operator : expr.kind === 'template' && expr.name;
    return name === 'regexp'
      ? effect('unknown')
      : name === 'like'
        ? setting('case_sensitive_like')
        : PURE;
  }
  if (expr.kind === 'operator' && expr.operator === '/' && expr.type.name === 'numeric') {
    return setting('div_precision_increment');
  }
  if (expr.kind === 'literal') return zoneEffect([expr]);
  // Two TIMESTAMP values are compared, and one is passed on, as they are stored.
  const converted = comparisonsIn(expr).flatMap(({ operator, args }) =>
    COMPARISONS.has(operator) && args.every(isZoned) ? [] : args,
  );
  const computes = /^(?:template|case|conditional|collate)$/.test(expr.kind) && !isZoned(expr);
  return zoneEffect(computes ? [...converted, ...expr.args] : converted);
}

const STRICT_TEMPLATES = words(
  'converted truth cast convert date_add extract timestampadd timestampdiff',
);

/** Whether the form is NULL whenever one of its operands is. */
export const isStrictTemplate = (expr: Expr & { kind: 'template' }): boolean =>
  expr.type.engine !== undefined && STRICT_TEMPLATES.has(expr.name);

const TOTAL = words('column literal and or not is row');

/** Within a statement that writes, MySQL's strict mode turns even a lossy comparison into an error. */
export function engineMayFail(expr: Expr): boolean {
  if (TOTAL.has(expr.kind)) return false;
  if (expr.type.engine === 'sqlite')
    return (
      /^(?:call|subquery|template)$/.test(expr.kind) ||
      (expr.kind === 'operator' && /^(?:->|regexp|match)/.test(expr.operator))
    );
  const compares =
    expr.kind === 'in-list' ||
    expr.kind === 'distinct-from' ||
    (expr.kind === 'operator' && COMPARISONS.has(expr.operator));
  return (
    !compares || !comparisonsIn(expr).every(({ args: [a, b] }) => comparesPlainly(a!.type, b!.type))
  );
}
