import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { keepLease } from '../../server/jobs/keep-lease.js';
import { openDatabase } from '../../server/store/db/database.js';
import { claimKeys } from '../../server/store/keys/embedding-progress.js';
import { ensureDefaultProject } from '../../server/store/projects/projects.js';
import { holdShadows, insertShadow } from '../../server/store/projects/shadows.js';
import { createWebhook } from '../../server/store/projects/webhooks.js';
import { claimDelivery, enqueueDelivery } from '../../server/store/queues/deliveries.js';
import { claimDump, enqueueDump } from '../../server/store/queues/dumps.js';
import { claimJob, endJob, enqueueJob } from '../../server/store/queues/jobs.js';
import { claimSweep } from '../../server/store/queues/sweeps.js';
import { scratchDatabase } from '../support/scratch.js';

const log = pino({ level: 'silent' });
const WEBHOOK = { url: '', secret: '', format: 'JSON', onCreated: true, onRegressed: true };

/** How to queue and claim each kind of work, and where its lease is kept. */
const WORK = {
  job: {
    queue: (transaction) => enqueueJob(transaction, 'PURGE', {}),
    claim: async (database) => (await claimJob(database, { id: 1, projectId: 1 }))?.lease,
  },
  dump: {
    queue: (transaction) => enqueueDump(transaction, { projectId: 1, uuid: 'a', fields: {} }, []),
    claim: async (database) => (await claimDump(database, 0))?.lease,
  },
  shadow: {
    queue: (transaction) => insertShadow(transaction, 1, { change: '{}' }),
    claim: async (database) => (await holdShadows(database)).get(1),
  },
  delivery: {
    async queue(transaction) {
      await createWebhook(transaction, { ...WEBHOOK, enabled: true });
      await enqueueDelivery(
        transaction,
        { id: 1, projectId: 1 },
        { event: 'webhook.test', body: '{}' },
      );
    },
    claim: async (database) => (await claimDelivery(database, 1, 60_000))?.lease,
    until: 'nextAttemptAt',
  },
  embeddingProgress: {
    claim: (database) => claimKeys(database, { projectId: 1, model: 'one' }, 0),
  },
  project: { claim: (database) => claimSweep(database, 1), until: 'sweepDueAt' },
};

/** Two servers' stores, of which the first has claimed the work. */
async function claimed(model) {
  const { queue, claim, until = 'leaseUntil' } = WORK[model];
  const location = await scratchDatabase();
  const [one, two] = [await openDatabase(location, log), await openDatabase(location, log)];
  onTestFinished(() => Promise.all([one.close(), two.close()]));
  await one.write(ensureDefaultProject);
  if (queue) await one.writeProject(1, queue);
  const runOut = () =>
    one.write(({ prisma }) => prisma[model].updateMany({ data: { [until]: new Date(0) } }));
  return { one, two, claim, runOut, lease: await claim(one) };
}

test.each(Object.keys(WORK))(
  '%s: others wait until a lease is released or runs out',
  async (model) => {
    const { one, two, claim, runOut, lease } = await claimed(model);
    expect(await claim(two)).toBeUndefined();
    await runOut();
    expect(await lease.renew()).toBe(true);
    expect(await claim(two)).toBeUndefined();
    await lease.release();
    expect(await claim(two)).toBeDefined();
    expect(await claim(one)).toBeUndefined();
    await runOut();
    expect(await claim(one)).toBeDefined();
  },
);

test.each(['job', 'dump', 'shadow', 'delivery'])(
  '%s: a server that was taken over can write nothing',
  async (model) => {
    const { one, two, claim, runOut, lease } = await claimed(model);
    await runOut();
    await claim(two);
    const before = await one.prisma[model].findMany();
    expect(await one.write((session) => lease.hold(session, { state: 'FAILED' }))).toBe(false);
    await lease.release();
    expect(await one.prisma[model].findMany()).toEqual(before);
  },
);

test('of two servers that embedded the same keys, only the first to finish stores them', async () => {
  const { one, two, claim, runOut, lease } = await claimed('embeddingProgress');
  await runOut();
  const later = await claim(two);
  expect(await two.write((session) => later.end(session, { embeddedTo: 7 }))).toBe(true);
  expect(await one.write((session) => lease.end(session, { embeddedTo: 5 }))).toBe(false);
  expect(await claim(one)).toBeUndefined();
});

test('a job that is cancelled is lost to its server', async () => {
  const { two, lease } = await claimed('job');
  await two.writeProject(1, (transaction) => endJob(transaction, 1, 'CANCELLED'));
  expect(await lease.renew()).toBe(false);
});

test('a lease that is kept is renewed before it runs out', async () => {
  const { two, claim, runOut, lease } = await claimed('job');
  await runOut();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const stopRenewing = keepLease(lease, log);
  vi.advanceTimersByTime(lease.lengthMs / 2);
  await stopRenewing();
  expect(await claim(two)).toBeUndefined();
});
