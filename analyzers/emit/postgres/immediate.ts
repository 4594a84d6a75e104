/** The objects of the immediate policy, under which each write applies its own change. */
import { lines, paragraphs } from '../layout.js';
import { attachFunctionSql, triggersSql } from './attach.js';
import { writerChecksSql } from './health.js';
import { liveSql } from './live.js';
import { publicNames } from './names.js';
import { functionSql, type Installation } from './objects.js';
import { comment } from './quote.js';
import { rebuildFunctionsSql } from './rebuild.js';
import { staticGuardSql } from './strategies/static.js';
import { stageFunctionsSql } from './triggers.js';

const refreshSql = (installation: Installation): string =>
  lines(
    comment('Under the immediate policy nothing is ever pending.'),
    functionSql(installation, {
      name: publicNames(installation.plan.view).refresh,
      returns: 'void',
      attributes: [],
      open: true,
      body: 'NULL;',
    }),
  );

export const immediateSql = (installation: Installation): string =>
  paragraphs(
    writerChecksSql(installation),
    installation.plan.stages
      .filter(({ sources }) => sources.length)
      .map((stage) => stageFunctionsSql(installation, stage)),
    attachFunctionSql(installation),
    rebuildFunctionsSql(installation),
    staticGuardSql(installation),
    triggersSql(installation),
    liveSql(installation),
    refreshSql(installation),
  );
