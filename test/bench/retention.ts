import { setTimeout } from 'node:timers/promises';
import { inParallel, millisecondsFor, percentile, withSheaf } from './harness.js';
import { errorOf } from './workload.js';

const BATCH = 1000;
const BUGS = 20;
const KEPT_PER_GROUP = 100;

/** How long each of an unbroken series of reports waits while `work` runs. */
async function waitsDuring(sheaf, work) {
  const waits = [];
  const state = { isDone: false };
  const working = work().finally(() => (state.isDone = true));
  while (!state.isDone)
    waits.push(await millisecondsFor(() => sheaf.report([{ message: 'm', groupKey: 'probe' }])));
  await working;
  return `${percentile(waits, 0.5)} / ${percentile(waits, 0.99)} / ${percentile(waits, 1)}`;
}

/** Starts a job, and gives how many errors it deleted and how long it took. */
async function runJob(sheaf, mutation) {
  const { job } = await sheaf.graphql(`mutation { job: ${mutation} { id } }`);
  for (; ; await setTimeout(100)) {
    const { state, done, createdAt, finishedAt } = (
      await sheaf.graphql(`{ job(id: "${job.id}") { state done createdAt finishedAt } }`)
    ).job;
    if (state === 'DONE') return `${done} in ${Date.parse(finishedAt) - Date.parse(createdAt)}`;
    if (finishedAt) throw new Error(`The job ended as ${state}.`);
  }
}

async function fill(sheaf, count, errorAt) {
  await inParallel(2, count / BATCH, (batch) =>
    sheaf.report(Array.from({ length: BATCH }, (_, index) => errorAt(batch * BATCH + index))),
  );
}

export const run = ({ occurrences = 1_000_000, groups = 100_000 } = {}) =>
  withSheaf(async (sheaf) => {
    const setPolicy = (policy) =>
      sheaf.graphql(`mutation { setRetention(project: "default", ${policy}) { id } }`);
    const figures = {};
    async function measure(name, mutation) {
      figures[`${name}: wait of a report, p50 / p99 / longest ms`] = await waitsDuring(
        sheaf,
        async () => (figures[`${name}: errors deleted in ms`] = await runJob(sheaf, mutation)),
      );
    }

    await fill(sheaf, occurrences, (serial) => ({
      ...errorOf(serial % BUGS, serial),
      id: `error-${serial}`,
      userId: `user-${serial % 1009}`,
    }));
    // With three errors a key has one to spare, so a sweep cannot pass it over by its count.
    await fill(sheaf, 3 * groups, (serial) => ({
      message: 'm',
      groupKey: `small ${Math.floor(serial / 3)}`,
      timestamp: serial % 3 === 0 ? '2020-01-01' : undefined,
    }));
    figures['baseline: wait of a report, p50 / p99 / longest ms'] = await waitsDuring(sheaf, () =>
      setTimeout(3000),
    );
    const sweep = 'runRetention(project: "default")';
    await setPolicy(`keepDays: 30, keepPerGroup: ${occurrences}`);
    figures['nothing due: errors deleted in ms'] = await runJob(sheaf, sweep);
    await measure('one user', 'deleteUserData(project: "default", userId: "user-7")');
    await setPolicy(`keepPerGroup: ${KEPT_PER_GROUP}`);
    await measure('large purge', sweep);
    return figures;
  });
