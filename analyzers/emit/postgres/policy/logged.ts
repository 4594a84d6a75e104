/** The objects of the deferred and snapshot policies, under which writers only append to logs. */
import { paragraphs } from '../../layout.js';
import { liveSql } from '../live.js';
import type { Installation } from '../objects.js';
import { backlogSql } from './backlog.js';
import { catchUpSql } from './catch-up.js';
import { logsOf } from './logs.js';
import { pendingReads } from './merged.js';
import { refreshSql } from './refresh.js';
import { scheduleSql } from './schedule.js';
import { stagesSql } from './stages.js';

export function loggedSql(installation: Installation): string {
  const { plan } = installation;
  const logs = logsOf(plan);
  const [views, detours] =
    plan.summary.policy === 'deferred' ? pendingReads(installation, logs) : [];
  return paragraphs(
    backlogSql(installation, logs),
    stagesSql(installation, logs),
    catchUpSql(installation, logs),
    refreshSql(installation, logs),
    views,
    liveSql(installation, detours),
    scheduleSql(installation),
  );
}
