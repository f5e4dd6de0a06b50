import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { beforeEach, expect, test, vi } from 'vitest';
import { bug, times } from '../support/errors.js';
import { createRule, pattern, rulesOf } from '../support/rules.js';
import { startSheaf } from '../support/server.js';

const EVERYTHING = `title activity(first: 2) { totalCount nodes { reason } } mergedGroups(first: 2) { title }
  splitBy successor { id } predecessor { id } frequency { count } facets(first: 3) { name } callers(first: 2) { count }
  similar(first: 1) { score } apps releases environments users(first: 3) { userId } project { slug plugins { name } }
  latestOccurrence { message key { hash } group { title } }
  keys(first: 2) { totalCount nodes { explanation { parts } group { count } } }
  occurrences(first: 3) { totalCount nodes { frames { file } key { title } group { id } } }`;

const realSleep = timers.setTimeout;

// Alerts, jobs, shadows and counters query on timers, and caches expire, so time stands still here.
beforeEach(({ onTestFinished }) => {
  vi.useFakeTimers({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
  });
  // Fake timers miss this one, and `vi.mock` misses modules that an earlier test file has loaded.
  timers.setTimeout = (_ms, ...rest) => realSleep(2 ** 31 - 1, ...rest);
  syncBuiltinESMExports();
  onTestFinished(() => {
    vi.useRealTimers();
    timers.setTimeout = realSleep;
    syncBuiltinESMExports();
  });
});

async function countQueries(work) {
  const spies = [vi.spyOn(Sqlite.prototype, 'prepare'), vi.spyOn(pg.Client.prototype, 'query')];
  await work();
  const count = spies[0].mock.calls.length + spies[1].mock.calls.length;
  vi.restoreAllMocks();
  return count;
}

const errors = (groups, each = 3) =>
  times(groups * each, (index) =>
    bug(`g${index % groups}`, { userId: `u${index}`, app: 'web', stack: 's', tags: { a: 'b' } }),
  );

test('no background work is counted', async () => {
  const sheaf = await startSheaf();
  expect(await countQueries(() => sheaf.report(errors(1)))).toBeGreaterThan(0);
  expect(await countQueries(() => realSleep(1200))).toBe(0);
});

test('reading 50 groups takes no more queries than reading 2', async () => {
  const sheaf = await startSheaf();
  await sheaf.report(errors(50));
  const few = await countQueries(() => sheaf.groups(EVERYTHING, 'first: 2'));
  const many = await countQueries(() => sheaf.groups(EVERYTHING, 'first: 50'));
  expect(few).toBeGreaterThan(10);
  // Batches of one loader sometimes join and sometimes do not, as PostgreSQL's answers arrive.
  expect(many).toBeLessThanOrEqual(few + 3);
});

test('storing 900 errors of 50 bugs takes no more queries than storing 3', async () => {
  const sheaf = await startSheaf();
  const few = await countQueries(() => sheaf.report(errors(1)));
  expect(await countQueries(() => sheaf.report(errors(50, 18)))).toBeLessThanOrEqual(few);
});

// Keys are placed 50 at a time, so that matching them keeps no other project waiting.
test('each 50 new bugs of a larger batch add at most ten queries', async () => {
  const sheaf = await startSheaf();
  const few = await countQueries(() => sheaf.report(errors(1)));
  expect(await countQueries(() => sheaf.report(errors(300)))).toBeLessThanOrEqual(few + 6 * 10);
});

test('reading 12 rules and their groups takes no more queries than reading 2', async () => {
  const sheaf = await startSheaf();
  const reports = await sheaf.report(times(12, (index) => bug(`g${index}`)));
  const add = async (some) => {
    for (const { groupId } of some) await createRule(sheaf, pattern(groupId, { groupId }));
  };
  const read = () => rulesOf(sheaf, 'name hitCount group { id title }');
  await add(reports.slice(0, 2));
  const few = await countQueries(read);
  await add(reports.slice(2));
  expect(new Set((await read()).map(({ group }) => group.id)).size).toBe(12);
  expect(await countQueries(read)).toBeLessThanOrEqual(few);
});
