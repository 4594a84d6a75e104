/** The command line's peak memory on a 500 MB dump that is mostly data, against its schema alone. */
import { spawn } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { cli } from '../support/built.js';

const REPORT_USAGE = `data:text/javascript,process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())))`;

/** Half of the data is COPY rows, and half is INSERT statements. The view comes after all of it. */
function* dump(megabytes: number) {
  const megabyte = (line: string) => line.repeat(Math.ceil(1e6 / line.length));
  const note = "it''s a note; of some length, as in a real table ".repeat(3);
  const rows = megabyte(`1\t${note}\n`);
  const inserts = megabyte(`INSERT INTO public.note VALUES (1, '${note}');\n`);
  yield 'CREATE TABLE public.note (id int PRIMARY KEY, body text);\n';
  yield 'COPY public.note (id, body) FROM stdin;\n';
  for (let sent = 0; sent < megabytes / 2; sent++) yield rows;
  yield '\\.\n';
  for (let sent = 0; sent < megabytes / 2; sent++) yield inserts;
  yield 'CREATE VIEW public.notes AS SELECT id FROM public.note;\n';
}

for (const megabytes of [0, 500]) {
  const child = spawn(process.execPath, ['--import', REPORT_USAGE, cli, 'analyze', '-']);
  const [output, usage] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    pipeline(dump(megabytes), child.stdin),
  ]);
  if (!output.includes('1 view: 0 errors')) throw new Error(output + usage);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(usage);
  const seconds = ((userCPUTime + systemCPUTime) / 1e6).toFixed(1);
  console.log(
    `${megabytes} MB of data: peak ${(maxRSS / 1000).toFixed(0)} MB, ${seconds} s of CPU`,
  );
}
