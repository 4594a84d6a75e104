/** Turns XML and SQL/JSON syntax into its own text, with holes for its operands. */
import { hasSqlDetails, parseSync, type Node } from 'libpg-query';
import type { Span } from '../../support/source.js';
import { labelOf } from './label.js';
import type { Locator } from './locator.js';
import { all, as } from './names.js';

/** A construct whose operands are replaced by `$1`, `$2`, …. */
export interface Hollow {
  shell: Node;
  operands: Node[];
  /** The operands that also lend their name, as the column does in `XMLFOREST(a)`. */
  naming: Set<Node>;
}

/** Nodes that are part of a construct's own syntax. Any other node in it is an operand. */
const STRUCTURE = /^(?:List|String|ResTarget|JsonKeyValue|JsonValueExpr|JsonArgument)$/;

/** Options of XMLPARSE and XMLROOT, which the parser passes as constants of no position. */
const isOption = (node: Node): boolean => as('A_Const', node)?.location === -1;

export function hollowOut(node: Node): Hollow {
  const operands: Node[] = [];
  const naming = new Set<Node>();
  const hollow = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(hollow);
    const [tag = ''] = Object.keys(value);
    if (value !== node && /^[A-Z]/.test(tag) && !STRUCTURE.test(tag) && !isOption(value as Node)) {
      return { ParamRef: { number: operands.push(value as Node) } };
    }
    const copy = Object.fromEntries(
      Object.entries(value).map(([key, part]) => [key, key === 'typeName' ? part : hollow(part)]),
    ) as Node;
    if ('ResTarget' in copy && copy.ResTarget.name === undefined) {
      const column = as('ResTarget', value as Node)!.val!;
      copy.ResTarget.name = labelOf(column);
      naming.add(column);
    }
    return copy;
  };
  return { shell: hollow(node) as Node, operands, naming };
}

const treeText = (node: unknown): string =>
  JSON.stringify(node, (key, value: unknown) => {
    if (key === 'location') return undefined;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });

function parsesAs(text: string, shell: Node): boolean {
  try {
    const select = as('SelectStmt', parseSync(`SELECT ${text}`).stmts?.[0]?.stmt);
    return treeText(all('ResTarget', select?.targetList)[0]?.val) === treeText(shell);
  } catch (error) {
    if (hasSqlDetails(error)) return false;
    throw error;
  }
}

/**
 * The text around the converted operands, and these in the order of the text. Undefined unless that
 * parses back to the very same tree.
 */
export function templateOf<Operand extends { span: Span }>(
  { shell, operands, naming }: Hollow,
  converted: Operand[],
  span: Span,
  at: Locator,
): { parts: string[]; args: Operand[] } | undefined {
  const order = [...converted.keys()].sort(
    (a, b) => converted[a]!.span.start - converted[b]!.span.start,
  );
  const parts = [''];
  let next = at.first(span);
  const copyUntil = (stop: number) => {
    for (; next < stop; next++) {
      const isLast = next === at.last(span);
      const gap = !isLast && at.tokens[next]!.end < at.tokens[next + 1]!.start ? ' ' : '';
      parts[parts.length - 1] += at.text(next) + gap;
    }
  };
  for (const index of order) {
    const operand = converted[index]!.span;
    copyUntil(at.first(operand));
    next = at.last(operand) + 1;
    const name = naming.has(operands[index]!) ? ` AS ${at.text(next - 1)}` : '';
    parts.push(name + (/^[,)]$/.test(at.text(next)) ? '' : ' '));
  }
  copyUntil(at.last(span) + 1);
  const text = parts.map((part, hole) => (hole ? `$${order[hole - 1]! + 1}` : '') + part).join('');
  return parsesAs(text, shell) ? { parts, args: order.map((one) => converted[one]!) } : undefined;
}
