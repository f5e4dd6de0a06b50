import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';
import { finishJobs, mutate } from '../support/triage.js';

const BUDGET = 'budget { storageMb newGroupsPerDay thinnedAt overflow { count } }';
const budgetOf = async (sheaf, slug = 'default') =>
  (await sheaf.query(`{ project(slug: "${slug}") { ${BUDGET} } }`)).project.budget;

/** About 6.5 KB as stored. */
const heavy = (name) => bug(name, { metadata: { noise: randomBytes(6000).toString('base64') } });

async function checkBudgets(sheaf) {
  await sheaf.services.retention.sweepDue();
  await finishJobs(sheaf);
}

test('a new installation has a budget, and an upgraded one has none in any project', async () => {
  const sheaf = await startSheaf();
  await sheaf.createProject('second');
  expect(await budgetOf(sheaf, 'second')).toMatchObject({
    newGroupsPerDay: 200_000,
    thinnedAt: null,
  });
  expect((await budgetOf(sheaf)).storageMb).toBeGreaterThan(100);

  await sheaf.services.database.write(({ prisma }) =>
    prisma.project.updateMany({ data: { hasDefaultBudget: false } }),
  );
  await sheaf.createProject('third');
  for (const slug of ['default', 'third'])
    expect(await budgetOf(sheaf, slug)).toMatchObject({ storageMb: 0, newGroupsPerDay: 0 });
});

test('past its storage, a project thins its noisiest group and keeps counting', async () => {
  const sheaf = await startSheaf({ storageMb: 1 });
  await sheaf.report([...times(30, () => heavy('quiet')), ...times(60, () => heavy('noisy'))]);
  await checkBudgets(sheaf);
  expect((await budgetOf(sheaf)).thinnedAt).toBeNull();

  await sheaf.report(times(200, () => heavy('noisy')));
  await checkBudgets(sheaf);
  const [noisy, quiet] = await sheaf.groups(
    'count occurrences(first: 1) { totalCount }',
    'sort: COUNT',
  );
  expect([noisy.count, quiet]).toEqual([260, { count: 30, occurrences: { totalCount: 30 } }]);
  expect(noisy.occurrences.totalCount).toBeGreaterThan(80);
  expect(noisy.occurrences.totalCount).toBeLessThan(120);
  expect((await budgetOf(sheaf)).thinnedAt).not.toBeNull();
});

test('thinning goes by room, so many small errors outlast a few large ones', async () => {
  const sheaf = await startSheaf({ storageMb: 1 });
  await sheaf.report([...times(300, () => bug('small')), ...times(200, () => heavy('large'))]);
  await checkBudgets(sheaf);
  const [small, large] = await sheaf.groups('occurrences(first: 1) { totalCount }', 'sort: COUNT');
  expect(small.occurrences.totalCount).toBe(300);
  expect(large.occurrences.totalCount).toBeLessThan(150);
});

test('many reports of one new bug at once count once against the limit', async () => {
  const sheaf = await startSheaf({ newGroupsPerDay: 2 });
  await Promise.all(times(20, () => sheaf.report([bug('burst')])));
  await sheaf.report([bug('next')]);
  expect((await budgetOf(sheaf)).overflow).toBeNull();
});

const distinct = (n, more) => ({ ...more, message: 'Failed', groupKey: `k${n}` });

test('past the limit, new bugs share a group until a regrouping, and known ones keep theirs', async () => {
  const sheaf = await startSheaf({ newGroupsPerDay: 3 });
  await sheaf.report(times(5, (n) => distinct(n)));
  await sheaf.report([distinct(0), distinct(9)]);
  const counts = async () => (await sheaf.groups('count', 'sort: COUNT')).map(({ count }) => count);
  expect([await counts(), (await budgetOf(sheaf)).overflow]).toEqual([[3, 2, 1, 1], { count: 3 }]);

  await mutate(sheaf, 'regroup', { project: 'default' });
  await finishJobs(sheaf);
  expect([await counts(), (await budgetOf(sheaf)).overflow]).toEqual([[2, 1, 1, 1, 1, 1], null]);
});

test('a project that thinning cannot bring within its storage gets no new groups', async () => {
  const sheaf = await startSheaf({ storageMb: 1 });
  await sheaf.report(times(150, (n) => distinct(n, { metadata: heavy('a').metadata })));
  await checkBudgets(sheaf);
  await sheaf.report([distinct(0), distinct(150)]);
  expect((await budgetOf(sheaf)).overflow).toEqual({ count: 1 });
});
