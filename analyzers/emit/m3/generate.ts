/** From chosen views to one M3 program, or to one view's variable order. */
import type { ResolvedView } from '../../algebra/model.js';
import { displayName, type Catalog, type View } from '../../catalog/model.js';
import type { SumQuery } from '../../plan/higher-order/model.js';
import { bestOrderOf, importedOrderOf, type Order } from '../../plan/higher-order/order.js';
import type { PlanOptions, Refusal } from '../../plan/options.js';
import { lineStarts, positionAt } from '../../support/lines.js';
import { readOrderFile } from '../../syntax/fivm/order-file.js';
import { Inexpressible } from './expression.js';
import { orderFileOf } from './order-file.js';
import { programM3, type Compiled } from './program.js';
import { answersOf } from './queries.js';

export interface M3Options {
  /** For the target m3: gives the variable order in F-IVM's format, and not the program. */
  order?: boolean;
  /** Supplies the file that a view's IMPORT DTREE names. */
  readOrder?: (view: View) => { path: string; text: string } | undefined;
}

type Options = M3Options & PlanOptions & { drop?: boolean; replace?: boolean };

function orderOf(view: View, query: SumQuery, { readOrder }: Options): Order | Refusal {
  if (!view.orderFile) return bestOrderOf(query);
  const { path, span } = view.orderFile;
  const refusal = (code: string, reason: string): Refusal => ({
    code,
    message: `No M3 is written for ${displayName(view)}. ${reason} Mend the file, or remove the IMPORT to have the best order chosen.`,
    span,
  });
  const file = readOrder?.(view);
  if (!file) return refusal('unsupported-target', `Its variable order ${path} cannot be read.`);
  const read = readOrderFile(file.path, file.text);
  if (!('order' in read)) {
    const { line } = positionAt(lineStarts(file.text), read.span.start);
    return refusal(read.code, `${path}, line ${line}: ${read.message}`);
  }
  const order = importedOrderOf(query, read.order);
  return typeof order === 'string'
    ? refusal('unsupported-target', `${path} is the order of another query: ${order}.`)
    : order;
}

function compile(catalog: Catalog, resolved: ResolvedView, options: Options): Compiled | Refusal {
  const { view } = resolved;
  const refusal = (reason: string, span = view.span): Refusal => ({
    code: 'unsupported-target',
    message: `No M3 is written for ${displayName(view)}, because ${reason}`,
    span,
  });
  const idle = (['drop', 'replace', 'policy', 'strategy'] as const).find((name) => options[name]);
  if (idle) return refusal(`the option ${idle} means nothing for that target. Leave it out.`);
  const obstacle = resolved.problems[0] ?? resolved.obstacles[0];
  if (obstacle) return refusal(`it could not be read in full. ${obstacle.message}`, obstacle.span);
  try {
    const { query, answers } = answersOf(catalog, resolved);
    const order = orderOf(view, query, options);
    if ('code' in order) return order;
    const compiled = { view, query, answers, order };
    // Only printing finds every expression that M3 lacks.
    if (!options.order) programM3([compiled]);
    return compiled;
  } catch (error) {
    if (!(error instanceof Inexpressible)) throw error;
    const reason = `that target cannot express ${error.construct}. It takes sums, counts and averages over inner joins.`;
    return refusal(reason, error.span);
  }
}

export function generateM3(
  catalog: Catalog,
  views: ResolvedView[],
  options: Options = {},
): { sql: string; refused: { view: View; refusals: Refusal[] }[] } {
  const compiled: Compiled[] = [];
  const refused = views.flatMap((resolved) => {
    const { view } = resolved;
    const result: Compiled | Refusal =
      options.order && views.length > 1
        ? {
            code: 'unsupported-target',
            message: 'An order file is for one view. Name one.',
            span: view.span,
          }
        : compile(catalog, resolved, options);
    if ('code' in result) return [{ view, refusals: [result] }];
    compiled.push(result);
    return [];
  });
  const [first] = compiled;
  return { sql: !first ? '' : options.order ? orderFileOf(first) : programM3(compiled), refused };
}
