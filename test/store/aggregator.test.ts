import { expect, onTestFinished, test, vi } from 'vitest';
import { Writes } from '../../server/store/db/writes.js';
import { StepThread } from '../../server/store/tallies/step-thread.js';
import { eventually } from '../support/client.js';
import { hurryPollers, setClockSpeed } from '../support/clock.js';
import { bug, times } from '../support/errors.js';
import { expectExactCounts } from '../support/recount.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { finishJobs, mutate } from '../support/triage.js';
import { sendSingly, visit } from './visits.js';

const newProject = shareSheaf();
const writePiece = Reflect.get(Writes.prototype, 'piece');

test('queries and subscribers see every figure of the errors that were acknowledged', async () => {
  const sheaf = await newProject();
  const heard = await sheaf.subscribe(
    `subscription { groupUpdated(project: "${sheaf.slug}", filter: { release: "r2" }) { userCount } }`,
  );
  await sendSingly(sheaf, 'a', 3);
  await eventually(() => expect(heard.items).toEqual([{ userCount: 3 }]));
  heard.stop();
  await sheaf.report([visit('a', 3)]);
  expect(await sheaf.groups('count userCount', 'filter: { release: "r3" }')).toEqual([
    { count: 4, userCount: 4 },
  ]);
});

test.each([
  '{ group { userCount } }',
  '{ ...Deep } } fragment Deep on Occurrence { ... on Occurrence { group { userCount } }',
])('a subscriber to occurrences sees them counted in %s', async (selection) => {
  const sheaf = await newProject();
  const heard = await sheaf.subscribe(
    `subscription { occurrenceAdded(project: "${sheaf.slug}") ${selection} }`,
  );
  for (let n = 0; n < 3; n += 1) {
    await sheaf.report([visit('a', n)]);
    await eventually(() => expect(heard.items).toHaveLength(n + 1));
  }
  expect(heard.items.map(({ group }) => group.userCount)).toEqual([1, 2, 3]);
});

test('two servers that take turns neither tally twice nor go by an outdated group', async () => {
  const one = await startSheaf();
  const other = await startSheaf({ location: one.location });
  const [a, b] = [await sendSingly(one, 'a', 3), await sendSingly(one, 'b', 3)];
  const takeTurns = async (name) => {
    const groupIds = [];
    for (const [n, sheaf] of [one, other, one, one].entries())
      groupIds.push((await sheaf.report([visit(name, n)]))[0].groupId);
    return groupIds;
  };
  expect(await takeTurns('b')).toEqual(times(4, () => b));
  await mutate(other, 'mergeGroups', { ids: [a, b] });
  const [{ id: merged }] = await other.groups('id');
  expect([...(await takeTurns('a')), ...(await takeTurns('b'))]).toEqual(times(8, () => merged));
  await mutate(other, 'resolveGroup', { id: merged });
  await one.report([visit('b', 9)]);
  await finishJobs(one);
  expect(await one.group(merged, 'status userCount')).toEqual({ status: 'OPEN', userCount: 5 });
  await expectExactCounts(one, 19);
});

test('a repeat among known errors is stored once, and the others are counted once', async () => {
  const sheaf = await newProject();
  const send = (...ids) => sheaf.report(ids.map((id) => ({ ...visit('a', id), id: `e${id}` })));
  await send(0);
  await send(1);
  const [stored] = await send(2);
  const reports = await send(3, 2, 4, 4);
  expect(reports.map(({ isRepeat }) => isRepeat)).toEqual([false, true, false, true]);
  expect(reports[1].occurrenceId).toBe(stored.occurrenceId);
  expect(reports[3].occurrenceId).toBe(reports[2].occurrenceId);
  await expectExactCounts(sheaf, 5);
});

test('tallies follow their errors, in steps, and a read of one project leaves the others behind', async () => {
  // Only a query may have them counted.
  setClockSpeed('server/jobs/poller.ts', 0);
  const sheaf = await startSheaf();
  const other = sheaf.in((await sheaf.createProject('other')).slug);
  const { prisma, events } = sheaf.services.database;
  const names = ['a', 'b', 'c', 'd', 'e'];
  for (const name of names) await sendSingly(sheaf, name, 1);
  await sendSingly(other, 'a', 3);

  // With a new user and 40 new tag values each, 100 errors come to 4,100 rows. A piece has up to 10,000.
  const tags = (n) => Object.fromEntries(times(40, (tag) => [`t${tag}`, n]));
  for (const name of names)
    await sheaf.report(times(100, (n) => bug(name, { userId: `new${n}`, tags: tags(n) })));
  expect(await prisma.keyUser.count()).toBe(5 + 1);
  await sheaf.services.intake.usage.flush();
  let commits = 0;
  events.on('transaction', () => (commits += 1));
  expect(await sheaf.groups('count userCount')).toEqual(
    times(5, () => ({ count: 101, userCount: 101 })),
  );
  expect([commits > 1, await prisma.keyUser.count()]).toEqual([true, 505 + 1]);
  expect(await prisma.keyFacet.count({ where: { name: { startsWith: 'tags.t' }, count: 1 } })).toBe(
    5 * 100 * 40,
  );
  await expectExactCounts(sheaf, 505);
  await expectExactCounts(other, 3);
});

test('a long backlog is read on a thread, and counted exactly', async () => {
  const onThread = vi.spyOn(StepThread.prototype, 'read');
  onTestFinished(() => onThread.mockRestore());
  setClockSpeed('server/jobs/poller.ts', 0);
  const sheaf = await startSheaf();
  await sendSingly(sheaf, 'a', 1);
  const error = (n) => bug('a', { userId: `u${n % 700}`, tags: { b: n % 3, id: n } });
  for (const first of [0, 1000]) await sheaf.report(times(1000, (n) => error(first + n)));
  await expectExactCounts(sheaf, 2001);
  expect([onThread.mock.calls.length, onThread.mock.contexts[0].isRunning]).toEqual([1, true]);
  const where = { name: 'tags.id' };
  expect(await sheaf.services.database.prisma.keyFacet.count({ where })).toBe(100 + 1);
});

test.each([
  ['its terms', ({ tallyingTo }) => tallyingTo !== null],
  ['its groups', ({ talliedGroupId }) => talliedGroupId !== null],
])('a step that broke off among %s is finished exactly', async (_part, isFarEnough) => {
  setClockSpeed('server/jobs/poller.ts', 0);
  const sheaf = await startSheaf();
  const { prisma, tallies } = sheaf.services.database;
  const tagsOf = (n) => Object.fromEntries(times(30, (tag) => [`t${tag}`, tag < 2 ? 'same' : n]));
  const error = (n) => ({ message: 'm', groupKey: `k${n % 20}`, userId: `u${n}`, tags: tagsOf(n) });
  const send = (first, count) => sheaf.report(times(count, (n) => error(first + n)));
  await send(0, 20);
  await send(20, 500);

  const breaking = vi.spyOn(Writes.prototype, 'piece').mockImplementation(async function (one) {
    if (isFarEnough(await prisma.project.findFirst())) throw new Error('The server died.');
    return writePiece.call(this, one);
  });
  onTestFinished(() => breaking.mockRestore());
  await expect(tallies.countAll(new AbortController().signal)).rejects.toThrow('The server died.');
  breaking.mockRestore();

  await send(520, 20);
  await expectExactCounts(await startSheaf({ location: sheaf.location }), 540);
});

test('a piece is not written once another server has counted its errors', async () => {
  setClockSpeed('server/jobs/poller.ts', 0);
  const slow = await startSheaf();
  const quick = await startSheaf({ location: slow.location });
  await sendSingly(slow, 'a', 3);
  const late = vi.spyOn(Writes.prototype, 'piece').mockImplementationOnce(async function (one) {
    await quick.groups('userCount');
    return writePiece.call(this, one);
  });
  onTestFinished(() => late.mockRestore());
  await expectExactCounts(slow, 3);
  expect(late.mock.settledResults.map(({ value }) => value)).toContain(false);
});

test('tallies are brought up to date with no reader', async () => {
  hurryPollers(50);
  const sheaf = await startSheaf();
  await sendSingly(sheaf, 'a', 3);
  await eventually(async () =>
    expect(await sheaf.services.database.prisma.keyUser.count()).toBe(3),
  );
});

test('another server has exact figures, however it reaches them', async () => {
  setClockSpeed('server/jobs/poller.ts', 0);
  const writer = await startSheaf();
  const reader = await startSheaf({ location: writer.location });
  const [{ groupId, occurrenceId }] = await writer.report([visit('a', 0)]);
  const { key } = await reader.occurrence(occurrenceId, 'key { id }');
  const routes = [
    `{ group(id: "${groupId}") { n: userCount } }`,
    `{ node(id: "${key.id}") { ... on Key { n: count } } }`,
    `{ occurrence(id: "${occurrenceId}") { group { n: userCount } } }`,
    '{ groups(project: "default") { nodes { n: userCount } } }',
    '{ projects { n: userCount } }',
    '{ projects { facets(names: ["release"]) { n: count } } }',
  ];
  for (const [at, route] of routes.entries()) {
    await writer.report([visit('a', at + 1)]);
    expect(JSON.stringify(await reader.query(route)), route).toContain(`"n":${at + 2}}`);
  }
});

test('metadata that has a list named like the breadcrumbs is counted whole', async () => {
  const sheaf = await newProject();
  const metadata = { a: 1, breadcrumbs: ['x'], z: 'last' };
  await sheaf.report([bug('a', { metadata, breadcrumbs: [{ message: 'clicked' }] })]);
  expect(await sheaf.groups('facets(names: ["metadata.z"]) { count }')).toEqual([
    { facets: [{ count: 1 }] },
  ]);
});
