import { expect, test } from 'vitest';
import { amongBuiltIns } from '../../server/projects/plugins/installed/install-plugins.js';
import { eventually } from '../support/client.js';
import { hurryPollers } from '../support/clock.js';
import { reportAll } from '../support/compass.js';
import { startSheaf } from '../support/server.js';
import { finishJobs, mutate } from '../support/triage.js';

/** Proposes the related groups whose sample has the same `incident` tag. */
function byIncident({ sample }, { related }) {
  const { incident } = sample.tags;
  return related
    .filter((other) => incident && other.sample.tags.incident === incident)
    .map(({ id }) => ({ groupId: id, score: 0.5, reason: `Both are in ${incident}.` }));
}

function start({ propose = byIncident, proposing, ...options } = {}) {
  hurryPollers(40);
  const plugins = amongBuiltIns([{ name: 'mine', version: 1, propose, proposing }]);
  return startSheaf({ plugins, ...options });
}

const during = (incident, message, more) => ({ message, tags: { incident }, ...more });

async function clusters(sheaf) {
  const query = '{ clusters(project: "default") { groups(first: 20) { title } reasons { text } } }';
  return (await sheaf.query(query)).clusters.map(({ groups, reasons }) =>
    [...groups.map(({ title }) => title), ...reasons.map(({ text }) => text)].join(' '),
  );
}

const progressOf = ({ services }) =>
  services.database.prisma.proposalProgress.findMany({ where: { projectId: 1 } });
const storedOf = ({ services }) => services.database.prisma.proposal.count();

async function untilAllAreSeen(sheaf) {
  const latest = await sheaf.services.database.prisma.group.findFirst({
    where: { projectId: 1 },
    orderBy: { id: 'desc' },
  });
  await eventually(async () =>
    expect(await progressOf(sheaf)).toContainEqual(
      expect.objectContaining({ proposedTo: latest.id }),
    ),
  );
}

test('proposals become clusters and similar groups, with embedding off', async () => {
  const sheaf = await start();
  const [disk, slow] = await reportAll(
    sheaf,
    during('INC', 'Disk'),
    during('INC', 'Slow'),
    during('other', 'Late'),
    during('INC', 'Staged', { environment: 'staging' }),
  );
  await untilAllAreSeen(sheaf);
  expect(await clusters(sheaf)).toEqual(['Disk Slow Both are in INC.']);
  expect((await sheaf.group(disk, 'similar { plugin score reason group { id } }')).similar).toEqual(
    [{ plugin: 'mine', score: 0.5, reason: 'Both are in INC.', group: { id: slow } }],
  );

  await mutate(sheaf, 'acceptCluster', { ids: [disk, slow] });
  expect(await clusters(sheaf)).toEqual([]);
  await mutate(sheaf, 'unmergeGroup', { id: disk, keepApart: false });
  expect(await clusters(sheaf)).toHaveLength(1);
  await sheaf.configure({ plugins: [{ name: 'mine', enabled: false }] });
  expect((await sheaf.group(disk, 'similar { plugin }')).similar).toEqual([]);
  await sheaf.configure({ plugins: [{ name: 'mine', enabled: true }] });
  await mutate(sheaf, 'dismissCluster', { ids: [disk, slow] });
  expect(await clusters(sheaf)).toEqual([]);
  await mutate(sheaf, 'deleteGroups', { ids: [slow] }, '');
  expect(await storedOf(sheaf)).toBe(0);
});

test('each new group is seen once by all servers together, and no older one is', async () => {
  const before = await startSheaf();
  await reportAll(before, 'Old');
  await before.close();
  const seen = [];
  const options = { location: before.location, propose: ({ title }) => void seen.push(title) };
  const [first, second] = [await start(options), await start(options)];
  await reportAll(first, 'One', 'Two', 'Old');
  await reportAll(second, 'Two', 'Three');
  await untilAllAreSeen(first);
  await Promise.all([first.close(), second.close()]);
  await reportAll(await startSheaf({ location: before.location }), 'Meanwhile');
  await untilAllAreSeen(await start(options));
  expect(seen).toEqual(['One', 'Two', 'Three', 'Meanwhile']);
});

test('a call that a stop cuts short is made again, and errors are stored meanwhile', async () => {
  let signal;
  const sheaf = await start({ propose: (_, context) => new Promise(() => ({ signal } = context)) });
  await reportAll(sheaf, during('INC', 'Disk'));
  await eventually(() => expect(signal?.aborted).toBe(false));
  await reportAll(sheaf, during('INC', 'Slow'));
  await sheaf.close();
  expect(signal.aborted).toBe(true);

  const seen = [];
  const again = await start({
    location: sheaf.location,
    propose: ({ title }) => void seen.push(title),
  });
  await untilAllAreSeen(again);
  expect(seen).toEqual(['Disk', 'Slow']);
});

test.for([
  ['throws', () => Promise.reject(new Error('Down')), /^Down$/],
  ['never answers', () => new Promise(() => undefined), /more than 100 ms/],
  ['gives no reason', () => [{ groupId: 1, score: 1 }], /^proposals\[0\]\.reason/],
])('a hook that %s is asked three times, and then about the next group', async ([, fail, why]) => {
  const seen = [];
  const propose = ({ title }) => (seen.push(title), title === 'Bad' ? fail() : null);
  const sheaf = await start({ propose, proposing: { limitMs: 100 } });
  await reportAll(sheaf, 'Bad', 'Good');
  const { prisma } = sheaf.services.database;
  for (const attempts of [1, 2]) {
    // It rests after a failure, for less than a lease lasts at first.
    const rest = attempts === 1 ? { lt: new Date(Date.now() + 29_000) } : undefined;
    await eventually(async () => {
      const { usage } = (
        await sheaf.query(
          '{ project(slug: "default") { plugins { usage { failures lastError } } } }',
        )
      ).project.plugins.at(-1);
      expect(usage).toEqual({ failures: attempts, lastError: expect.stringMatching(why) });
      expect(
        await prisma.proposalProgress.count({ where: { projectId: 1, leaseUntil: rest } }),
      ).toBe(1);
    });
    await eventually(async () => {
      await sheaf.services.database.write((session) =>
        session.prisma.proposalProgress.updateMany({
          where: { projectId: 1, attempts },
          data: { leaseUntil: new Date(0) },
        }),
      );
      expect(seen.length).toBeGreaterThan(attempts);
    });
  }
  await untilAllAreSeen(sheaf);
  expect(seen).toEqual(['Bad', 'Bad', 'Bad', 'Good']);
});

test('a proposal cannot reach another project or environment, and ten are kept', async () => {
  const everyGroup = ({ title }) =>
    title === 'Last'
      ? Array.from({ length: 30 }, (_, n) => ({
          groupId: n + 1,
          score: 1 / (n + 1),
          reason: 'All',
        }))
      : [];
  const sheaf = await start({ propose: everyGroup });
  await sheaf.createProject('other');
  await sheaf.report([{ message: 'Foreign' }], 'other');
  const own = Array.from({ length: 12 }, (_, n) => ({ message: 'Own', fingerprint: [`${n}`] }));
  await reportAll(sheaf, { message: 'Staged', environment: 'staging' }, ...own, 'Last');
  await untilAllAreSeen(sheaf);
  expect(await clusters(sheaf)).toEqual([`${'Own '.repeat(10)}Last All`]);
});

test('erasing deletes the reasons that may quote what is erased, even one under way', async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  let isHeld = false;
  async function propose(group, context) {
    if (group.title === 'Late') await ((isHeld = true), held);
    return byIncident(group, context);
  }
  const sheaf = await start({ propose });
  const ofAnn = (incident, message) => during(incident, message, { userId: 'ann' });
  await reportAll(sheaf, ofAnn('A', 'Disk'), during('A', 'Slow'), 'Disk');
  await untilAllAreSeen(sheaf);
  await reportAll(sheaf, during('A', 'Late'));
  await eventually(() => expect(isHeld).toBe(true));
  await mutate(sheaf, 'deleteUserData', { project: 'default', userId: 'ann' });
  await finishJobs(sheaf);
  release();
  await untilAllAreSeen(sheaf);
  expect(await clusters(sheaf)).toEqual(['Slow Late Both are in A.']);
  await mutate(sheaf, 'scrubStoredErrors', { project: 'default' });
  await finishJobs(sheaf);
  expect(await clusters(sheaf)).toEqual([]);
});

test('groups that a restart finds waiting are seen, in a project that was never reached', async () => {
  let isBusy = false;
  const sheaf = await start({ propose: () => new Promise(() => (isBusy = true)) });
  await reportAll(sheaf, 'Busy');
  await eventually(() => expect(isBusy).toBe(true));
  await sheaf.createProject('other');
  await sheaf.report([{ message: 'Waiting' }], 'other');
  await sheaf.close();
  const seen = [];
  await start({ location: sheaf.location, propose: ({ title }) => void seen.push(title) });
  await eventually(() => expect(seen).toContain('Waiting'));
});

test('the related groups of a quiet environment are found among those of a busy one', async () => {
  const sheaf = await start();
  const staged = (message) => during('A', message, { environment: 'staging' });
  const busy = Array.from({ length: 20 }, (_, n) => ({ message: 'Busy', fingerprint: [`${n}`] }));
  await reportAll(sheaf, staged('Disk'), ...busy, staged('Slow'));
  await untilAllAreSeen(sheaf);
  expect(await clusters(sheaf)).toEqual(['Disk Slow Both are in A.']);
});

test("a hook that fails on asking costs no other group's or plugin's proposals", async () => {
  const asked = (name, propose) => ({ name, version: 1, propose, proposing: { when: 'asked' } });
  const picky = (group, context) =>
    group.title === 'Bad' ? Promise.reject(new Error('Bad')) : byIncident(group, context);
  const plugins = [asked('stuck', () => new Promise(() => undefined)), asked('picky', picky)];
  const sheaf = await startSheaf({ plugins: amongBuiltIns(plugins) });
  await reportAll(sheaf, during('A', 'Disk'), during('A', 'Slow'), 'Bad');
  expect(await clusters(sheaf)).toEqual(['Disk Slow Both are in A.']);
  const { project } = await sheaf.query(
    '{ project(slug: "default") { plugins { usage { failures } } } }',
  );
  expect(project.plugins.slice(-2).map(({ usage }) => usage.failures)).toEqual([1, 1]);
});

test('a hook that runs on asking sees the groups as they are, and stores nothing', async () => {
  const propose = ({ count }, { related }) =>
    related
      .filter((other) => other.count === count)
      .map(({ id }) => ({ groupId: id, score: 0.1, reason: `Both have ${count}.` }));
  const sheaf = await start({ propose, proposing: { when: 'asked' } });
  await reportAll(sheaf, 'Disk', 'Slow', 'Slow');
  expect(await clusters(sheaf)).toEqual([]);
  await reportAll(sheaf, 'Disk');
  expect(await clusters(sheaf)).toEqual(['Disk Slow Both have 2.']);
  expect(await progressOf(sheaf)).toEqual([]);
});

test('with no plugin to ask, clusters say why', async () => {
  const sheaf = await startSheaf();
  expect(await sheaf.refusal('{ clusters(project: "default") { size } }')).toMatchObject({
    code: 'UNAVAILABLE',
    message: expect.stringContaining('"off"'),
  });
});
