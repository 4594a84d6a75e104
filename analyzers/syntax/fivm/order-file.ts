/** Reads F-IVM's variable-order files: two counts, then a line for each variable and relation. */
import type { Problem, Span } from '../../support/source.js';

export interface OrderVariable {
  /** Its position in `variables`. */
  id: number;
  /** As written. F-IVM ignores letter case, and the catalog has lower case. */
  name: string;
  type: string;
  /** Absent for a root. */
  parent?: number;
  /** The ancestors on which its subtree depends. */
  dependencies: number[];
  /** A hint to store its view. */
  cached: boolean;
  span: Span;
}

export interface OrderRelation {
  name: string;
  /** The variable under which it hangs. */
  lowest: number;
  variables: string[];
  span: Span;
}

export interface OrderFile {
  variables: OrderVariable[];
  relations: OrderRelation[];
}

const VARIABLE = /^(\d+)\s+(\S+)\s+(\S+)\s+(-1|\d+)\s+\{([\d\s,]*)\}\s+([01])$/;
const RELATION = /^(\S+)\s+(\d+)\s+(\S.*)$/;

/** The order, or else the first mistake in it. */
export function readOrderFile(file: string, text: string): { order: OrderFile } | Problem {
  const [first, ...lines] = [...text.matchAll(/\S[^\r\n]*/g)].map(({ 0: line, index }) => ({
    line: line.trimEnd(),
    span: { file, start: index, end: index + line.trimEnd().length },
  }));
  const mistake = (reason: string, span = first?.span ?? { file, start: 0, end: 0 }): Problem => ({
    code: 'syntax-error',
    message: `This variable order is left out, because ${reason}.`,
    span,
  });
  const counts = /^(\d+)\s+(\d+)$/.exec(first?.line ?? '');
  if (!counts) return mistake('it does not start with the numbers of variables and relations');
  // Published files miscount their variables, so the lines decide.
  const size = lines.findLastIndex(({ line }) => /^\d/.test(line)) + 1;
  if (lines.length - size !== Number(counts[2])) {
    return mistake(`it announces ${counts[2]} relations, and lists ${lines.length - size}`);
  }

  const variables: OrderVariable[] = [];
  const ids = new Map<string, number>();
  for (const [id, { line, span }] of lines.slice(0, size).entries()) {
    const [, number, name = '', type = '', parent, list = '', cached] = VARIABLE.exec(line) ?? [];
    if (Number(number) !== id) {
      return mistake(`this line is not "${id} NAME TYPE PARENT {DEPENDENCIES} 0"`, span);
    }
    if (ids.has(name.toLowerCase())) return mistake(`it lists ${name} twice`, span);
    ids.set(name.toLowerCase(), id);
    const dependencies = (list.match(/\d+/g) ?? []).map(Number);
    const above = parent === '-1' ? {} : { parent: Number(parent) };
    variables.push({ id, name, type, ...above, dependencies, cached: cached === '1', span });
  }

  const pathOf = (id: number | undefined) => {
    const path = new Set<number>();
    for (; id !== undefined && id < size && !path.has(id); id = variables[id]!.parent) path.add(id);
    return id === undefined ? path : undefined;
  };
  for (const { name, parent, dependencies, span } of variables) {
    const ancestors = pathOf(parent);
    if (!ancestors) return mistake(`the parents of ${name} lead to no root`, span);
    if (!dependencies.every((id) => ancestors.has(id))) {
      return mistake(`${name} depends on a variable that is not above it`, span);
    }
  }

  const relations: OrderRelation[] = [];
  for (const { line, span } of lines.slice(size)) {
    const [, name, lowest, list = ''] = RELATION.exec(line) ?? [];
    if (!name) return mistake('this line is not "RELATION LOWEST_VARIABLE A,B,C"', span);
    const names = list.split(',').map((each) => each.trim());
    const path = pathOf(Number(lowest));
    const stray = names.find((each) => !path?.has(ids.get(each.toLowerCase()) ?? -1));
    if (stray !== undefined) {
      return mistake(`"${stray}" of ${name} is not on the path up from variable ${lowest}`, span);
    }
    relations.push({ name, lowest: Number(lowest), variables: names, span });
  }
  return { order: { variables, relations } };
}
