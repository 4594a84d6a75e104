/** Turns XML and SQL/JSON syntax into text with holes for its operands. */
import { parseSync, type Node } from 'libpg-query';
import { deparseSync } from 'pgsql-deparser';
import { labelOf } from './label.js';
import { all, as } from './names.js';

/** Nodes that are part of a construct's own syntax. Any other node in it is an operand. */
const STRUCTURE = new Set(
  'List String ResTarget JsonKeyValue JsonValueExpr JsonArgument'.split(' '),
);

/** Options of XMLPARSE and XMLROOT, which the parser passes as constants of no position. */
const isOption = (node: Node): boolean => as('A_Const', node)?.location === -1;

const shapeOf = (node: unknown): string =>
  JSON.stringify(node, (key, value: unknown) => {
    if (key === 'location') return undefined;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });

/** Undefined unless the text parses back to the very same tree. */
export function templateOf(node: Node): { parts: string[]; operands: Node[] } | undefined {
  const found: Node[] = [];
  const hollow = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(hollow);
    const [tag = ''] = Object.keys(value);
    if (value !== node && /^[A-Z]/.test(tag) && !STRUCTURE.has(tag) && !isOption(value as Node)) {
      return { ParamRef: { number: found.push(value as Node) } };
    }
    const copy = Object.fromEntries(
      Object.entries(value).map(([key, part]) => [key, key === 'typeName' ? part : hollow(part)]),
    ) as Node;
    // XMLFOREST(a) names its element after the column, which the hole no longer does.
    if ('ResTarget' in copy) copy.ResTarget.name ??= labelOf(as('ResTarget', value as Node)!.val);
    return copy;
  };
  const shell = hollow(node) as Node;
  let text: string;
  try {
    text = deparseSync(shell, { pretty: false });
    const select = as('SelectStmt', parseSync(`SELECT ${text}`).stmts?.[0]?.stmt);
    if (shapeOf(all('ResTarget', select?.targetList)[0]?.val) !== shapeOf(shell)) return undefined;
  } catch {
    return undefined;
  }
  const pieces = text.split(/\$(\d+)/);
  const holes = pieces.filter((_, index) => index % 2).map(Number);
  if (holes.length !== found.length) return undefined;
  return {
    parts: pieces.filter((_, index) => index % 2 === 0),
    operands: holes.map((hole) => found[hole - 1]!),
  };
}
