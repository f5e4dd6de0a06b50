import { expect, test } from 'vitest';
import { amongBuiltIns } from '../../server/projects/plugins/installed/install-plugins.js';
import { previewOf, start } from '../graphql/shadows.js';
import { hurryPollers } from '../support/clock.js';
import { sameTagMatcher } from '../support/plugins.js';
import { ask, daysAgo, prune } from '../support/retention.js';
import { startSheaf } from '../support/server.js';
import { tablesWith } from '../support/tables.js';
import { finishJobs, groupIdsOf, mutate, regroup } from '../support/triage.js';

const project = 'default';
const withMatcher = (options) =>
  startSheaf({ plugins: amongBuiltIns([sameTagMatcher()]), ...options });
const during = (incident, message, more) => ({ message, tags: { incident }, ...more });
const send = async (sheaf, ...errors) => groupIdsOf(await sheaf.report(errors));

async function storedFeatures({ services }) {
  return (await services.database.prisma.key.findMany()).map(({ features }) => features).join();
}

async function restarted(sheaf) {
  await sheaf.close();
  return withMatcher({ location: sheaf.location });
}

test("a key keeps its first error's values through a restart, and no others", async () => {
  const first = await withMatcher();
  const tags = { incident: 'inc-a', region: 'north' };
  const [id] = await send(first, { message: 'Disk full', tags, userId: 'ingrid', release: 'r-9' });
  // This one becomes the key's earliest stored error.
  await send(first, during('inc-b', 'Disk full', { timestamp: daysAgo(1) }));
  expect(await storedFeatures(first)).not.toMatch(/north|ingrid|r-9|inc-b/);

  const sheaf = await restarted(first);
  const ids = await send(sheaf, during('inc-a', 'No route'), during('inc-b', 'Mail was refused'));
  expect(ids.map((one) => one === id)).toEqual([true, false]);
});

test('keys that are older than the matcher get their values, for similar groups and for matches', async () => {
  const before = await startSheaf();
  const [disk, route] = await send(
    before,
    during('inc-a', 'Disk full'),
    during('inc-a', 'No route'),
  );
  await send(before, during('inc-b', 'Disk full'));
  expect(await storedFeatures(before)).not.toContain('inc-');

  const upgraded = await restarted(before);
  expect(await upgraded.group(disk, 'similar { group { id } reason }')).toEqual({
    similar: [{ group: { id: route }, reason: 'Both have inc-a.' }],
  });
  // They are stored by now, so the first errors may go.
  await send(
    upgraded,
    ...['Disk full', 'No route'].map((message) =>
      during('inc-c', message, { timestamp: daysAgo(1) }),
    ),
  );
  await prune(upgraded, { keepPerGroup: 1 });
  const sheaf = await restarted(upgraded);
  expect(await send(sheaf, during('inc-a', 'Mail was refused'))).toEqual([disk]);
});

test('other options show in a shadow and a preview, and then apply to old keys and in a regrouping', async () => {
  hurryPollers();
  const sheaf = await withMatcher();
  const inTeam = (message) => ({ message, tags: { team: 'red' } });
  const [disk] = await send(sheaf, inTeam('Disk full'), inTeam('No route'));
  const settings = { plugins: [{ name: 'same-tag', options: { tag: 'team' } }] };
  await start(sheaf, { settings });
  expect((await previewOf(sheaf, 2)).merges).toHaveLength(1);
  expect(await storedFeatures(sheaf)).not.toContain('red');

  await sheaf.configure(settings);
  expect(await send(sheaf, inTeam('Mail was refused'))).toEqual([disk]);
  expect(await ask(sheaf, 'previewRegroup', {}, '{ mergeCount }')).toEqual({ mergeCount: 1 });
  await regroup(sheaf);
  expect(await sheaf.groups()).toEqual([{ title: 'All of red', count: 3 }]);
});

test('a branch of a split has the values of its own errors', async () => {
  const sheaf = await withMatcher();
  const errors = ['inc-a', 'inc-a', 'inc-b'].map((incident) => during(incident, 'Disk full'));
  const [id] = await send(sheaf, ...errors);
  const [other] = await send(sheaf, during('inc-b', 'No route'));
  await mutate(sheaf, 'splitGroup', { id, field: 'tags.incident' }, '{ __typename }');
  await finishJobs(sheaf);
  const [branch] = await send(sheaf, errors[2]);
  expect((await sheaf.group(branch, 'similar { group { id } }')).similar).toContainEqual({
    group: { id: other },
  });
});

test.for(['as they arrived', 'later'])(
  "deleting a user's data leaves none of the values that keys took %s",
  async (when) => {
    let sheaf = await (when === 'later' ? startSheaf() : withMatcher());
    // Taken later, the values are of another error than the one that the key quotes.
    if (when === 'later') await send(sheaf, during('inc-b', 'Disk 1 full', { userId: 'tomasz' }));
    const theirs = { userId: 'ingrid', timestamp: daysAgo(1) };
    const [id] = await send(sheaf, during('inc-private', 'Disk 2 full', theirs));
    if (when === 'later') sheaf = await restarted(sheaf);
    expect(await send(sheaf, during('inc-private', 'No route', theirs))).toEqual([id]);
    await send(sheaf, during('inc-b', 'Disk 3 full'), during('inc-b', 'No route'));
    expect(await tablesWith(sheaf, 'inc-private')).toEqual(
      expect.arrayContaining(['Group', 'Key', 'Activity']),
    );

    await mutate(sheaf, 'deleteUserData', { project, userId: 'ingrid' });
    await finishJobs(sheaf);
    const ids = await send(sheaf, during('inc-b', 'Mail was refused'));
    expect(await tablesWith(sheaf, 'inc-private')).toEqual([]);
    expect(ids).toEqual([id]);
  },
);

test("deleting a user's data replaces a title that a regrouping made of their value", async () => {
  const before = await startSheaf();
  for (const message of ['Disk full', 'No route'])
    await send(before, during('inc-private', message, { userId: 'ingrid' }), { message });
  const sheaf = await restarted(before);
  await regroup(sheaf);
  expect(await sheaf.groups()).toEqual([{ title: 'All of inc-private', count: 4 }]);
  await mutate(sheaf, 'deleteUserData', { project, userId: 'ingrid' });
  await finishJobs(sheaf);
  expect(await tablesWith(sheaf, 'inc-private')).toEqual([]);
});

test('scrubbing stored errors leaves no value that has become a secret', async () => {
  const sheaf = await withMatcher();
  await send(sheaf, during('inc-private', 'Disk full'), during('inc-private', 'No route'));
  // Now only the keys have the value: their errors with it are no longer samples.
  for (const timestamp of [daysAgo(1), new Date(Date.now() + 1000)])
    await send(sheaf, ...['Disk full', 'No route'].map((message) => ({ message, timestamp })));
  await prune(sheaf, { keepPerGroup: 1 });
  expect(await tablesWith(sheaf, 'inc-private')).not.toContain('Occurrence');

  await mutate(sheaf, 'setSecretNames', { project, names: ['incident'] }, '{ slug }');
  await mutate(sheaf, 'scrubStoredErrors', { project });
  await finishJobs(sheaf);
  expect(await tablesWith(sheaf, 'inc-private')).toEqual([]);
});

test('an old key takes no value that has become a secret since its error was stored', async () => {
  const before = await startSheaf();
  await send(before, during('inc-private', 'Disk full'), during('inc-private', 'No route'));
  await mutate(before, 'setSecretNames', { project, names: ['incident'] }, '{ slug }');
  await finishJobs(before);
  const sheaf = await restarted(before);
  await send(sheaf, { message: 'Mail was refused' });
  await regroup(sheaf);
  expect(await sheaf.groups()).toHaveLength(3);
  expect(await storedFeatures(sheaf)).not.toContain('inc-private');
});
