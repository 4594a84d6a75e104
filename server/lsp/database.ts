/** The requests that run SQL: `verify` on the embedded database, and reading a live one. */
import { Worker } from 'node:worker_threads';
import {
  type CancellationToken,
  WorkDoneProgress,
  type WorkDoneProgressBegin,
  type WorkDoneProgressEnd,
  type WorkDoneProgressReport,
} from 'vscode-languageserver/node.js';
import { relationKey } from '../../analyzers/index.js';
import { cancelled, stopIfCancelled } from './cancellation.js';
import type { JobMessage, Jobs, Step } from './jobs.js';
import type { Session } from './session.js';

async function onOwnThread<Kind extends keyof Jobs>(
  job: { kind: Kind } & Jobs[Kind]['given'],
  token: CancellationToken,
  onStep?: (step: Step) => void,
): Promise<Jobs[Kind]['result']> {
  stopIfCancelled(token);
  // Standard output carries the protocol, so the thread's own is kept apart.
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: job,
    stdout: true,
  });
  worker.stdout.resume();
  try {
    return await new Promise((resolve, reject) => {
      token.onCancellationRequested(() => reject(cancelled()));
      worker
        .on('message', (message: JobMessage) =>
          'step' in message ? onStep?.(message.step) : resolve(message.result),
        )
        .on('error', reject)
        .on('exit', (status) => reject(new Error(`The worker ended with status ${status}.`)));
    });
  } finally {
    await worker.terminate();
  }
}

export function serveDatabase(session: Session): void {
  session.onRequest('viewsmith/verify', async ({ workDoneToken, ...target }, token) => {
    const found = await session.find(target);
    if (!found) return { passed: false, text: `${target.view} is no longer defined in this file.` };
    const send = (value: WorkDoneProgressBegin | WorkDoneProgressReport | WorkDoneProgressEnd) => {
      if (workDoneToken === undefined) return;
      void session.connection.sendProgress(WorkDoneProgress.type, workDoneToken, value);
    };
    const { input } = found.schema.workspace;
    send({ kind: 'begin', title: 'Verifying', message: 'Starting the database', percentage: 0 });
    try {
      const job = { kind: 'verify' as const, input, view: relationKey(found.view) };
      return await onOwnThread<'verify'>(job, token, (step) => send({ kind: 'report', ...step }));
    } finally {
      send({ kind: 'end' });
    }
  });

  session.onRequest('viewsmith/database', ({ url }, token) =>
    onOwnThread<'database'>({ kind: 'database', url }, token),
  );
}
