import { join } from 'node:path';
import pg from 'pg';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { backUp, restore } from '../../server/store/transfer/index.js';
import { rowsOf, unwatched } from '../formats/databases.js';
import { eventually } from '../support/client.js';
import { setClockSpeed } from '../support/clock.js';
import { bug, times } from '../support/errors.js';
import { expectExactCounts, expectExactLookUps, expectExactTotals } from '../support/recount.js';
import { age, daysAgo, prune } from '../support/retention.js';
import { scratchDatabase, scratchFolder } from '../support/scratch.js';
import { startSheaf } from '../support/server.js';
import { finishJobs, mutate } from '../support/triage.js';

const PARTITIONS = `SELECT relname AS name, oid FROM pg_class
  WHERE relname LIKE 'Occurrence\\_%' AND relkind = 'r' ORDER BY relname`;
const MANY = 2000;

const partitionsOf = (sheaf) => rowsOf(sheaf.location, PARTITIONS);
const namesOf = async (sheaf) => (await partitionsOf(sheaf)).map(({ name }) => name);
const storedOf = (sheaf) => sheaf.services.database.prisma.occurrence.count();
const tend = (sheaf, keepDays) =>
  sheaf.services.database.partitions.tend(keepDays, new AbortController().signal);

/** Errors that are a second apart, that arrived when they happened. */
async function reportOld(sheaf, prefix, days, bugs = 2) {
  const start = daysAgo(days).getTime();
  const errors = times(MANY, (n) =>
    bug(`bug ${n % bugs}`, {
      id: `${prefix}${n}`,
      timestamp: new Date(start + n * 1000).toISOString(),
      userId: `u${n % 5}`,
      metadata: { padding: 'x'.repeat(300) },
    }),
  );
  for (let at = 0; at < MANY; at += 1000) await sheaf.report(errors.slice(at, at + 1000));
  await age(sheaf, 'occurrence', 'receivedAt', days, { senderId: { startsWith: prefix } });
  await sheaf.groups();
  return errors;
}

/** A closed partition of errors that are 20 days old, and an open one. */
async function startWithClosedPartition(options) {
  const sheaf = await startSheaf(options);
  const sent = await reportOld(sheaf, 'old', 20);
  expect(await tend(sheaf, 30)).toBe(0);
  expect(await namesOf(sheaf)).toEqual(['Occurrence_1', 'Occurrence_2']);
  return { sheaf, sent };
}

/** Runs a statement in a transaction of its own, and gives the function that ends that. */
async function hold({ location }, statement) {
  const client = new pg.Client(location.databaseUrl).on('error', () => undefined);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`BEGIN; ${statement}`);
  return () => client.query('COMMIT');
}

const untilActive = (sheaf, condition) =>
  eventually(async () => {
    const active = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND (${condition})`;
    expect(await rowsOf(sheaf.location, active)).not.toEqual([]);
  });
const untilSwapWaits = (sheaf) => untilActive(sheaf, `query = 'ROLLBACK TO unlocked'`);

describe.runIf(inject('postgresqlUrl'))('partitions', () => {
  test('an expired one is dropped, and samples, counts, other projects and repeats stay', async () => {
    const sheaf = await startSheaf();
    const forever = sheaf.in((await sheaf.createProject('forever')).slug);
    await mutate(sheaf, 'setRetention', { project: 'forever', keepDays: 0 });
    const timestamp = daysAgo(20).toISOString();
    await forever.report(times(9, (n) => bug('kept', { id: `old${n}`, timestamp, userId: 'u' })));
    const sent = await reportOld(sheaf, 'old', 20);
    expect([await tend(sheaf, 0), await namesOf(sheaf)]).toEqual([0, ['Occurrence_1']]);
    await tend(sheaf, 30);
    const [before] = await partitionsOf(sheaf);
    await sheaf.report([bug('bug 0', { id: 'new' })]);

    // The first of each bug stays, and the last of the one that has had none since.
    expect(await tend(sheaf, 10)).toBe(MANY - 3);
    expect((await partitionsOf(sheaf))[0].oid).not.toBe(before.oid);
    expect(await sheaf.groups('count storedCount userCount')).toEqual([
      { count: MANY / 2 + 1, storedCount: 2, userCount: 5 },
      { count: MANY / 2, storedCount: 2, userCount: 5 },
    ]);
    expect(await forever.groups('occurrences(filter: { userId: "u" }) { totalCount }')).toEqual([
      { occurrences: { totalCount: 9 } },
    ]);
    await expectExactLookUps(sheaf);
    await expectExactLookUps({ ...sheaf, ...forever });
    const again = await sheaf.report([sent[0], sent.at(-1), bug('bug 0', { id: 'new' }), sent[9]]);
    expect(again.map(({ isRepeat }) => isRepeat)).toEqual([true, true, true, false]);
    expect(await tend(sheaf, 10)).toBe(0);
  });

  test('what is left of old ones is joined, and a backup of it all restores', async () => {
    const { sheaf, sent } = await startWithClosedPartition();
    await tend(sheaf, 19);
    sent.push(...(await reportOld(sheaf, 'later', 15)));
    expect(await tend(sheaf, 10)).toBe(MANY);
    expect(await namesOf(sheaf)).toEqual(['Occurrence_2', 'Occurrence_3']);

    sent.push(bug('bug 0', { timestamp: new Date().toISOString() }));
    await sheaf.report(sent.slice(-1));
    await expectExactTotals(sheaf, sent);

    const file = join(scratchFolder(), 'backup');
    await backUp(sheaf.location, { file, mayReplace: false }, unwatched);
    for (const location of [await scratchDatabase(), { dataDir: scratchFolder() }]) {
      await restore(file, location, unwatched);
      const restored = await startSheaf({ location });
      const error = bug('bug 1', { timestamp: new Date().toISOString(), release: 'r' });
      const [{ occurrenceId }] = await restored.report([error]);
      expect(await restored.occurrence(occurrenceId, 'release')).toEqual({ release: 'r' });
      await expectExactTotals(restored, [...sent, error]);
    }
  });

  test('an error with a minidump is left for the job that deletes both', async () => {
    const { sheaf } = await startWithClosedPartition();
    const now = new Date();
    const dump = {
      uuid: 'old9',
      state: 'REPORTED',
      fields: '{}',
      leaseUntil: now,
      receivedAt: now,
    };
    const { database } = sheaf.services;
    await database.write(({ prisma }) => prisma.dump.create({ data: { projectId: 1, ...dump } }));
    expect(await tend(sheaf, 10)).toBe(MANY - 5);
    await prune(sheaf, { keepDays: 10 });
    expect([await storedOf(sheaf), await database.prisma.dump.count()]).toEqual([4, 0]);
  });

  test('errors that have yet to be counted are not dropped', async () => {
    setClockSpeed('server/jobs/poller.ts', 0);
    const sheaf = await startSheaf();
    await reportOld(sheaf, 'old', 20);
    await sheaf.report([bug('bug 0', { timestamp: daysAgo(20).toISOString(), userId: 'last' })]);
    await age(sheaf, 'occurrence', 'receivedAt', 20);
    expect(await tend(sheaf, 10)).toBe(0);
    expect(await sheaf.groups('userCount', 'sort: COUNT')).toEqual([
      { userCount: 6 },
      { userCount: 5 },
    ]);
    expect(await tend(sheaf, 10)).toBe(MANY + 1 - 4);
  });

  test('an error whose commit is under way as its partition closes is kept', async () => {
    const sheaf = await startSheaf();
    await reportOld(sheaf, 'old', 20);
    // A new key is counted in its own commit, after its error has got an id.
    const release = await hold(sheaf, 'LOCK TABLE "KeyHour" IN SHARE MODE');
    const reporting = sheaf.report([bug('fresh')]);
    await untilActive(sheaf, `wait_event_type = 'Lock'`);
    const tending = tend(sheaf, 10);
    await untilActive(sheaf, `wait_event = 'transactionid' OR query = 'ROLLBACK TO unlocked'`);
    await release();
    const [{ occurrenceId }] = await reporting;
    expect(await tending).toBe(MANY - 4);
    expect(await sheaf.occurrence(occurrenceId, 'message')).toEqual({ message: 'fresh' });
  });

  test('one that holds only samples is left alone', async () => {
    const sheaf = await startSheaf();
    await reportOld(sheaf, 'old', 20, 400);
    expect(await tend(sheaf, 10)).toBe(MANY - 2 * 400);
    const before = await partitionsOf(sheaf);
    expect([await tend(sheaf, 10), await partitionsOf(sheaf)]).toEqual([0, before]);
  });

  test('a long read puts off the drop, and intake goes on meanwhile', async () => {
    const { sheaf } = await startWithClosedPartition();
    const endRead = await hold(sheaf, 'SELECT count(*) FROM "Occurrence"');
    const tending = tend(sheaf, 10);
    await untilSwapWaits(sheaf);
    await sheaf.report([bug('bug 0'), bug('new')]);
    expect([await tend(sheaf, 10), await storedOf(sheaf)]).toEqual([0, MANY + 2]);
    await endRead();
    expect(await tending).toBe(MANY - 4);
  });

  test.each([
    ['a sample is deleted', 'deleteUserData', { userId: 'u0' }, 0.8 * MANY],
    ['the policy is lifted', 'setRetention', { keepDays: 0 }, MANY],
  ])('nothing is dropped if %s during the copy', async (_change, name, args, left) => {
    const { sheaf } = await startWithClosedPartition();
    const endRead = await hold(sheaf, 'SELECT count(*) FROM "Occurrence"');
    const tending = tend(sheaf, 10);
    await untilSwapWaits(sheaf);
    await mutate(sheaf, name, { project: 'default', ...args });
    await finishJobs(sheaf);
    await endRead();
    expect([await tending, await storedOf(sheaf)]).toEqual([0, left]);
    expect(await namesOf(sheaf)).toEqual(['Occurrence_1', 'Occurrence_2']);
  });

  test('a copy does not bring back a project that is deleted and purged meanwhile', async () => {
    const { sheaf } = await startWithClosedPartition();
    await sheaf.report([bug('in the open one')]);
    await sheaf.createProject('other');
    const endRead = await hold(sheaf, 'SELECT count(*) FROM "Occurrence"');
    const tending = tend(sheaf, 10);
    await untilSwapWaits(sheaf);
    await mutate(sheaf, 'deleteProject', { project: 'default', confirm: 'default' }, '');
    const { project, term } = sheaf.services.database.prisma;
    await eventually(async () => expect(await project.count()).toBe(1));
    await endRead();
    expect([await tending, await storedOf(sheaf), await term.count()]).toEqual([0, 0, 0]);
  });

  test('a server that stops during the copy leaves all as it was', async () => {
    const { sheaf } = await startWithClosedPartition();
    const endRead = await hold(sheaf, 'SELECT count(*) FROM "Occurrence"');
    const stopping = new AbortController();
    const tending = sheaf.services.database.partitions.tend(10, stopping.signal);
    await untilSwapWaits(sheaf);
    stopping.abort();
    await expect(tending).rejects.toThrow('aborted');
    await endRead();
    await eventually(async () => expect(await tend(sheaf, 10)).toBe(MANY - 4));
  });

  test("a sender's id that outlives its partition is no repeat", async () => {
    const sheaf = await startSheaf();
    await sheaf.report([bug('a')]);
    await rowsOf(sheaf.location, `INSERT INTO "SenderId" VALUES (1, 'gone', 999)`);
    const reports = [];
    for (const _ of [1, 2]) reports.push(...(await sheaf.report([bug('a', { id: 'gone' })])));
    expect(reports.map(({ isRepeat }) => isRepeat)).toEqual([false, true]);
    await expectExactCounts(sheaf, 2);
  });

  test.each([
    [false, 4],
    [true, MANY],
  ])('with pruneByPartition %s, a sweep leaves %i errors of an open one', async (waits, left) => {
    const sheaf = await startSheaf({ keepDays: 19, pruneByPartition: waits });
    await reportOld(sheaf, 'old', 20);
    // An error that has not expired keeps the partition from being dropped.
    await age(sheaf, 'occurrence', 'receivedAt', 1, { senderId: `old${MANY - 1}` });
    await sheaf.services.retention.sweepDue();
    await finishJobs(sheaf);
    expect([await storedOf(sheaf), await namesOf(sheaf)]).toEqual([
      left,
      ['Occurrence_1', 'Occurrence_2'],
    ]);
  });
});
