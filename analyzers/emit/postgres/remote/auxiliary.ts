/** The script that maintains views from auxiliary views, and notices a broken annotation. */
import { displayName, type Table } from '../../../catalog/model.js';
import type { AuxiliaryPlan } from '../../../plan/auxiliary/plan.js';
import { viewTag } from '../../../plan/names.js';
import { lines, paragraphs } from '../../layout.js';
import { staleSql } from '../health.js';
import { BUILTINS_ONLY, functionSql, stampSql, type Installation } from '../objects.js';
import { comment, qualified, stringLiteral } from '../quote.js';
import { installScript } from '../script.js';

const promiseOf = ({ annotations }: Table) => (annotations.static ? 'static' : 'insert-only');

function promisesSql(installation: Installation, trusted: Table[]): string {
  if (!trusted.length) return '';
  const broken = installation.sql('promise_broken');
  return paragraphs(
    lines(
      comment('The auxiliary views lack the rows that such a change could need.'),
      functionSql(installation, {
        name: broken,
        returns: 'trigger',
        attributes: ['SECURITY DEFINER', BUILTINS_ONLY],
        body: lines(
          staleSql(
            installation,
            "format('%s ran on %I, which is marked %s', TG_OP, TG_TABLE_NAME, TG_ARGV[0])",
          ),
          'RETURN NULL;',
        ),
      }),
    ),
    trusted.map((table) => {
      const name = `vs_${viewTag(installation.plan.view)}_promise`;
      const events = `${table.annotations.static ? 'INSERT OR ' : ''}UPDATE OR DELETE`;
      return lines(
        `CREATE TRIGGER ${name} AFTER ${events} ON ${qualified(table)}`,
        `  FOR EACH ROW EXECUTE FUNCTION ${broken}(${stringLiteral(promiseOf(table))});`,
        stampSql(installation, 'TRIGGER', `${name} ON ${qualified(table)}`),
      );
    }),
  );
}

const headerSql = ({ plan, auxiliaries, trusted }: AuxiliaryPlan): string =>
  comment(
    [
      `The triggers of ${displayName(plan.view)} read no base table.`,
      ...(auxiliaries.length ? [] : ['They need no auxiliary view for that.']),
      ...trusted.map((table) => `They rely on ${displayName(table)} being ${promiseOf(table)}.`),
    ].join(' '),
  );

export const auxiliaryScript = (plans: AuxiliaryPlan[], { replace = false } = {}): string =>
  installScript(
    plans.map(({ plan }) => plan),
    {
      replace,
      extras: {
        header: lines(plans.map(headerSql)),
        each: (installation) =>
          promisesSql(
            installation,
            plans.find(({ plan }) => plan.view === installation.plan.view)!.trusted,
          ),
      },
    },
  );
