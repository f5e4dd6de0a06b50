import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { times } from '../support/errors.js';
import { expectExactCounts } from '../support/recount.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import {
  countsByTitle,
  finishJobs,
  groupIdsOf,
  keyByTags,
  mutate,
  mutation,
  regroup,
  tagPlugin,
} from '../support/triage.js';
import { HISTORY, order, startLongRegrouping } from './long-regrouping.js';

const newProject = shareSheaf({ plugins: [tagPlugin()] });

const start = (version, location) => startSheaf({ plugins: [tagPlugin(version)], location });
/** `xp` is an error whose tag a is x and whose tag b is p. */
const errors = (...codes) => codes.map(([a, b]) => ({ message: 'm', tags: { a, b } }));

const PREVIEW = `query ($project: String!) { previewRegroup(project: $project) { examined isComplete
  merges { portions { group { title } futureTitle count } } splits { portions { group { title } futureTitle count } } } }`;
const portion = (title, futureTitle, count) => ({ group: { title }, futureTitle, count });

test('the preview shows what regrouping then does', async () => {
  const sheaf = await newProject();
  await sheaf.report(errors('xp', 'xp', 'xp', 'xq', 'yp', 'yp', 'zr'));
  expect((await sheaf.query(PREVIEW)).previewRegroup).toMatchObject({ merges: [], splits: [] });
  await keyByTags(sheaf, 'b');
  expect((await sheaf.query(PREVIEW)).previewRegroup).toEqual({
    examined: 7,
    isComplete: true,
    merges: [{ portions: [portion('x', 'p', 3), portion('y', 'p', 2)] }],
    splits: [{ portions: [portion('x', 'p', 3), portion('x', 'q', 1)] }],
  });
  expect(await countsByTitle(sheaf)).toEqual({ x: 4, y: 2, z: 1 });
  await regroup(sheaf);
  expect(await countsByTitle(sheaf)).toEqual({ p: 5, q: 1, r: 1 });
});

test('groups keep their ids, status and notes, and come back when the change is undone', async () => {
  const sheaf = await newProject();
  const [x, , , y] = groupIdsOf(await sheaf.report(errors('xp', 'xp', 'xq', 'yp')));
  await mutate(sheaf, 'muteGroup', { id: x });
  await mutate(sheaf, 'addNote', { id: y, note: 'Mine' });
  await keyByTags(sheaf, 'b');
  await regroup(sheaf);

  expect(await sheaf.groups('title status', 'sort: COUNT')).toEqual([
    { title: 'p', status: 'OPEN' },
    { title: 'q', status: 'MUTED' },
  ]);
  const heir = await sheaf.group(y, 'id count activity { nodes { note } }');
  expect(heir).toMatchObject({ id: y, count: 3 });
  expect(heir.activity.nodes).toContainEqual({ note: 'Mine' });

  await keyByTags(sheaf, 'a');
  await regroup(sheaf);
  expect(await sheaf.groups('id title count status', 'sort: COUNT')).toEqual([
    { id: x, title: 'x', count: 3, status: 'MUTED' },
    { id: y, title: 'y', count: 1, status: 'OPEN' },
  ]);
});

test('manual merges and splits outlast a change of every key', async () => {
  const sheaf = await newProject();
  const [x, y, z] = groupIdsOf(await sheaf.report(errors('xp', 'yp', 'zp', 'zp', 'zq')));
  await mutate(sheaf, 'mergeGroups', { ids: [x, y], title: 'Pair' });
  await mutate(sheaf, 'splitGroup', { id: z, field: 'tags.b' }, '{ job { id } }');
  await keyByTags(sheaf, 'a', 'absent');
  await regroup(sheaf);
  await sheaf.report(errors('yp', 'zq'));
  expect(await countsByTitle(sheaf)).toEqual({ Pair: 3, 'z-': 2, 'z [tags.b: q]': 2 });
  await mutate(sheaf, 'unmergeGroup', { id: x });
  expect(await countsByTitle(sheaf)).toMatchObject({ 'x-': 1, 'y-': 2 });
});

test('a new key that spans a manual split leaves the split errors where they are', async () => {
  const sheaf = await newProject();
  const [x, , y] = groupIdsOf(await sheaf.report(errors('xp', 'xp', 'yp')));
  await mutate(sheaf, 'mergeGroups', { ids: [x, y] });
  await mutate(sheaf, 'unmergeGroup', { id: x });
  await keyByTags(sheaf, 'b');
  await regroup(sheaf);
  expect(await countsByTitle(sheaf)).toEqual({ p: 2, y: 1 });
});

test('a group that began under the new settings is folded into the one with the history', async () => {
  const sheaf = await newProject();
  const [old] = groupIdsOf(await sheaf.report(errors('xp', 'xp')));
  await keyByTags(sheaf, 'b');
  const [young] = groupIdsOf(await sheaf.report(errors('xp')));
  await regroup(sheaf);
  expect(await sheaf.group(young, 'id count')).toEqual({ id: old, count: 3 });
});

test("known bugs stay in their groups when a plugin's version 2 changes every key", async () => {
  const before = await start(1);
  const [x, y, z] = groupIdsOf(await before.report(errors('xp', 'yp', 'zp', 'zp', 'zq')));
  await mutate(before, 'mergeGroups', { ids: [x, y] });
  await mutate(before, 'muteGroup', { id: x });
  const { groups } = await mutate(before, 'splitGroup', { id: z, field: 'b' }, '{ groups { id } }');
  await before.close();

  const after = await start(2, before.location);
  const reports = await after.report(errors('xp', 'yp', 'zp', 'zq', 'wp'));
  expect(groupIdsOf(reports).slice(0, 4)).toEqual([x, x, z, groups[1].id]);
  expect(reports.map(({ isNewGroup }) => isNewGroup)).toEqual([false, false, false, false, true]);
  await finishJobs(after);
  expect(await after.group(x, 'status count')).toEqual({ status: 'MUTED', count: 4 });
});

test('where version 2 is finer, all its keys stay in the group', async () => {
  const before = await start(1);
  const [x] = groupIdsOf(await before.report(errors('xp', 'xq', 'xr')));
  await before.close();
  const finer = { ...tagPlugin(2), key: ({ tags }) => ({ parts: [tags.a, tags.b] }) };
  const after = await startSheaf({ plugins: [finer], location: before.location });
  await after.report(errors('xp'));
  await finishJobs(after);
  await after.report(errors('xq'));
  expect(await after.groups('id count')).toEqual([{ id: x, count: 5 }]);
});

test('of a resolved group and an open one that regrouping joins, the open one goes on', async () => {
  const sheaf = await newProject();
  const [x] = groupIdsOf(await sheaf.report(errors('xp', 'xp')));
  await mutate(sheaf, 'resolveGroup', { id: x });
  const [y] = groupIdsOf(await sheaf.report(errors('yp')));
  await keyByTags(sheaf, 'b');
  await regroup(sheaf);
  expect(await sheaf.groups('id status reopenCount')).toEqual([
    { id: y, status: 'OPEN', reopenCount: 0 },
  ]);
});

test('another server finishes a plan that was half applied', async () => {
  const first = await start();
  const history = times(300, (index) => ({ message: 'm', tags: { a: 'x', b: `b${index % 150}` } }));
  await first.report(history);
  await keyByTags(first, 'b');
  const { id } = await mutate(first, 'regroup', { project: 'default' });
  const phase = async () => (await first.query(`{ job(id: "${id}") { phase } }`)).job.phase;
  while ((await phase()) !== 'PLANNING');
  await first.services.jobs.close();
  expect(await phase()).toBe('PLANNING');

  const second = await start(1, first.location);
  await finishJobs(second);
  expect(await second.groups('count', 'first: 200')).toEqual(times(150, () => ({ count: 2 })));
  expect(await second.services.database.prisma.group.count()).toBe(150);
});

test('it tells of its progress, and runs while errors keep arriving', async () => {
  const sheaf = await startSheaf();
  const heard = await sheaf.subscribe(
    'subscription { jobUpdated(project: "default") { state phase done total } }',
  );
  const { read } = await startLongRegrouping(sheaf);
  let sent = 0;
  for (; (await read()).state === 'RUNNING'; sent += 20) await sheaf.report(times(20, order));

  expect(sent).toBeGreaterThan(0);
  expect(await sheaf.groups('count')).toEqual(times(20, () => ({ count: (HISTORY + sent) / 20 })));
  await eventually(() =>
    expect(heard.items.at(-1)).toEqual({
      state: 'DONE',
      phase: 'MOVING',
      done: HISTORY,
      total: HISTORY,
    }),
  );
  expect(heard.items.length).toBeGreaterThan(1);
});

test('cancelling stops it with every count exact', async () => {
  const sheaf = await startSheaf();
  const { id, read } = await startLongRegrouping(sheaf);
  const { done } = await mutate(sheaf, 'cancelJob', { id }, '{ done }');
  expect(done).toBeLessThan(HISTORY);
  await expectExactCounts(sheaf, HISTORY);
  expect(await read()).toMatchObject({ state: 'CANCELLED', done });
});

test('a merge is refused while the plan that would undo it is being made', async () => {
  const sheaf = await start();
  const ids = groupIdsOf(await sheaf.report(errors('xp', 'yp')));
  await sheaf.services.jobs.close();
  await mutate(sheaf, 'regroup', { project: 'default' });
  expect(await sheaf.refusal(mutation('mergeGroups', { ids }))).toMatchObject({ code: 'CONFLICT' });
});
