// Known bugs are stored by `append`. A `maxGroupSize` that is never reached sends the same errors
// through a project's own transaction, so that the two ways can be compared.
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { expectExactCounts } from '../support/recount.js';
import { createRule, pattern, rulesOf } from '../support/rules.js';
import { startSheaf } from '../support/server.js';
import { finishJobs, mutate } from '../support/triage.js';

/** Gives a function that lists what came of each request that was offered since now. */
function watchAppends({ services }) {
  const spy = vi.spyOn(Object.getPrototypeOf(services.database), 'append');
  onTestFinished(() => spy.mockRestore());
  return () =>
    spy.mock.settledResults.map(({ value }) =>
      value.map((outcome) => (Array.isArray(outcome) ? 'stored' : outcome)),
    );
}

const NAMES = ['open', 'muted', 'watched', 'resolved', 'split', 'merged', 'ruled', 'dropped'];
const NOW = Date.now();

const error = fc
  .tuple(
    fc.constantFrom(...NAMES, 'open', 'new'),
    fc.record({
      id: fc.option(fc.nat(60).map(String), { freq: 2 }),
      userId: fc.constantFrom('u1', 'u2', null),
      level: fc.constantFrom('info', 'error', 'fatal'),
      timestamp: fc.nat(20).map((hours) => NOW - hours * 3_600_000),
      tags: fc.record({ b: fc.constantFrom('p', 'q') }),
      stack: fc.option(fc.nat(9).map((line) => `Error\n    at pay (/app/pay.js:${line}:5)`)),
      release: fc.constantFrom('1', '2', null),
      metadata: fc.constantFrom(null, { long: 'é'.repeat(700) }),
    }),
  )
  .map(([name, more]) => bug(name, { message: name, ...more }));

async function projectWithEveryKindOfGroup(sheaf, slug) {
  const project = sheaf.in((await sheaf.createProject(slug)).slug);
  await createRule(project, pattern('dropped', { drop: true }));
  await createRule(project, pattern('ruled'));
  const first = NAMES.flatMap((name) =>
    ['p', 'p', 'q'].map((b) => bug(name, { message: name, tags: { b }, timestamp: NOW })),
  );
  const reports = await project.report(first);
  const id = (name) => reports[3 * NAMES.indexOf(name)].groupId;
  await mutate(project, 'muteGroup', { id: id('muted') });
  await project.query(
    `mutation { muteGroup(id: "${id('watched')}", until: [{ type: "count_ge", count: 4 }]) { id } }`,
  );
  await mutate(project, 'resolveGroup', { id: id('resolved') });
  await mutate(project, 'splitGroup', { id: id('split'), field: 'b' }, '{ job { id } }');
  await finishJobs(project);
  await mutate(project, 'mergeGroups', { ids: [id('open'), id('merged')] });
  return project;
}

async function outcomeOf(project, requests) {
  const heard = await project.subscribe(
    'subscription ($project: String!) { occurrenceAdded(project: $project) { senderId message } }',
  );
  const reports = [];
  for (const errors of requests) reports.push(...(await project.report(errors)));
  const stored = reports.filter(({ occurrenceId, isRepeat }) => occurrenceId && !isRepeat);
  await eventually(() => expect(heard.items).toHaveLength(stored.length));
  await expectExactCounts(project, 21 + stored.length);
  const groups = await project.groups(
    'id title status count userCount level firstSeen lastSeen occurrences(first: 200) { nodes { stack metadata } }',
    'first: 20',
  );
  const titleOf = (groupId) => groups.find(({ id }) => id === groupId)?.title;
  return {
    reports: reports.map(({ groupId, isNewGroup, isRepeat }) => [
      titleOf(groupId),
      isNewGroup,
      isRepeat,
    ]),
    heard: heard.items,
    groups: groups.map(({ id: _id, ...group }) => group),
    rules: await rulesOf(project, 'name hitCount'),
    drops: await project.query(`{ project(slug: "${project.slug}") { dropped { reason count } } }`),
  };
}

test('appending gives what the general way does, whatever the group', async () => {
  const sheaf = await startSheaf();
  const appended = await projectWithEveryKindOfGroup(sheaf, 'appended');
  const general = await projectWithEveryKindOfGroup(sheaf, 'general');
  await general.configure({ maxGroupSize: 1_000_000 });
  const requests = fc.sample(fc.array(error, { minLength: 1, maxLength: 2 }), {
    seed: 1,
    numRuns: 70,
  });
  const offers = watchAppends(sheaf);
  const expected = await outcomeOf(general, requests);
  expect(offers().flat()).not.toContain('stored');
  expect(await outcomeOf(appended, requests)).toEqual(expected);
  const countOf = (outcome) =>
    offers()
      .flat()
      .filter((one) => one === outcome).length;
  expect(Math.min(countOf('stored'), countOf('unusual'))).toBeGreaterThan(15);
  expect(countOf('new trace')).toBeGreaterThan(3);
  const { artifactNeed } = sheaf.services.database.prisma;
  const needsOf = async (projectId) =>
    (await artifactNeed.findMany({ where: { projectId } })).map(({ name }) => name).toSorted();
  expect(await needsOf(2)).toEqual(await needsOf(3));
  expect(await needsOf(2)).not.toEqual([]);
});

test('projects share a commit, and a request that needs more is left out alone', async () => {
  const sheaf = await startSheaf();
  const { intake } = sheaf.services;
  for (const slug of ['two', 'three']) await sheaf.createProject(slug);
  for (const id of [1, 2, 3]) await intake.report(id, [bug('a')]);
  const offers = watchAppends(sheaf);
  const reports = await Promise.all([
    intake.report(1, [bug('a', { id: 'same' })]),
    intake.report(2, [bug('a'), bug('new')]),
    intake.report(2, [bug('a', { id: 'same' })]),
    intake.report(3, [bug('a'), bug('a')]),
    intake.report(1, [bug('a', { id: 'same' })]),
  ]);
  expect(offers()).toEqual([['stored', 'unusual', 'stored', 'stored']]);
  expect(reports[4]).toEqual([{ ...reports[0][0], isRepeat: true }]);
  for (const [slug, total] of Object.entries({ default: 2, two: 4, three: 3 }))
    await expectExactCounts(sheaf.in(slug), total);
});

test('on PostgreSQL, a project that is locked holds up only its own errors', async ({ skip }) => {
  const sheaf = await startSheaf();
  const { intake, database } = sheaf.services;
  skip(database.dialect.name === 'sqlite', 'SQLite has one lock for all projects');
  await sheaf.createProject('free');
  for (const id of [1, 2]) await intake.report(id, [bug('a')]);
  const offers = watchAppends(sheaf);
  const { waiting } = await database.writeProject(1, async () => {
    const waiting = intake.report(1, [bug('a')]);
    await Promise.all(times(2, () => intake.report(2, [bug('a')])));
    return { waiting };
  });
  await waiting;
  expect(offers()).toEqual([['locked', 'stored', 'stored'], ['stored']]);
  await expectExactCounts(sheaf, 2);
});
