import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

const SAMPLE_EVERY_MS = 500;

/** The resident megabytes of a process and its children. Pages that they share count for each. */
export async function residentOf(pid) {
  const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pid=,ppid=,rss=']);
  const kibibytes = stdout
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter(([own, parent]) => own === pid || parent === pid)
    .reduce((sum, [, , rss]) => sum + rss, 0);
  if (kibibytes === 0) throw new Error(`Process ${pid} is gone.`);
  return Math.round((kibibytes * 1024) / 1e6);
}

/** Samples the resident memory until `work` is done. */
export async function residentDuring(pid, work) {
  const samples = [];
  const done = work.then(() => true);
  do samples.push(await residentOf(pid));
  while (!(await Promise.race([done, sleep(SAMPLE_EVERY_MS)])));
  return samples;
}

/** Resolves once every key of the default project has its vector. */
export async function embedded({ graphql }) {
  const query = '{ embedding(project: "default") { isOn reason pendingKeys } }';
  for (;;) {
    const { isOn, reason, pendingKeys } = (await graphql(query)).embedding;
    if (!isOn) throw new Error(reason);
    if (pendingKeys === 0) return;
    await sleep(SAMPLE_EVERY_MS);
  }
}
