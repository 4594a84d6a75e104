/** Results go to standard output or a file; messages and progress go to standard error. */
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { reasonOf } from '../files/errors.js';
import { UsageError } from './command.js';

// A failed write reaches its own callback. Unheard, the event would end the process.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});

/** Resolves once the text is handed over. A reader that has left, such as `head`, is no error. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (!error || error.code === 'EPIPE' || error.code === 'ERR_STREAM_DESTROYED') resolve();
      else reject(new UsageError(`Cannot write to standard output: ${reasonOf(error)}.`));
    });
  });
}

export function note(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** Writes a result to the file of `--out`, or to standard output if there is none. */
export async function deliver(text: string, out: string | undefined): Promise<void> {
  if (out === undefined || out === '-') return print(text);
  try {
    await mkdir(dirname(out), { recursive: true });
    await writeFile(out, text);
  } catch (error) {
    throw new UsageError(`Cannot write ${out}: ${reasonOf(error)}.`);
  }
}
