import { expect, test } from 'vitest';
import { times } from '../support/errors.js';
import { expectExactCounts } from '../support/recount.js';
import { shareSheaf } from '../support/server.js';
import { countsByTitle, finishJobs, groupIdsOf, mutate, tagPlugin } from '../support/triage.js';

const newProject = shareSheaf({ plugins: [tagPlugin()] });

const errors = (a, eu, us = 0) => [
  ...times(eu, () => ({ message: 'm', tags: { a, region: 'eu' } })),
  ...times(us, () => ({ message: 'm', tags: { a, region: 'us' } })),
];
const send = async (sheaf, ...args) => groupIdsOf(await sheaf.report(errors(...args)))[0];

async function split(sheaf, id, field = 'tags.region') {
  const { groups } = await mutate(sheaf, 'splitGroup', { id, field }, '{ groups { id } }');
  await finishJobs(sheaf);
  return groups.map((group) => group.id);
}

test('undoing a split gives each merged group its own errors back', async () => {
  const sheaf = await newProject();
  const [a, b] = [await send(sheaf, 'A', 12, 8), await send(sheaf, 'B', 6, 4)];
  const keysOf = async (id) => (await sheaf.group(id, 'keys { nodes { id count } }')).keys;
  const keys = [await keysOf(a), await keysOf(b)];
  await mutate(sheaf, 'mergeGroups', { ids: [a, b] });
  const [, branch] = await split(sheaf, a);
  await mutate(sheaf, 'undoSplit', { id: a });
  await mutate(sheaf, 'unmergeGroup', { id: a, groups: [b] });

  expect(await countsByTitle(sheaf)).toEqual({ A: 20, B: 10 });
  expect([await keysOf(a), await keysOf(b)]).toEqual(keys);
  expect((await sheaf.group(branch, 'id')).id).toBe(a);
  expect([await send(sheaf, 'A', 0, 1), await send(sheaf, 'B', 0, 1)]).toEqual([a, b]);
  await expectExactCounts(sheaf, 32);
});

test.each([
  ['into an unrelated group', (branch, other) => [other, branch]],
  ['with an unrelated group in it', (branch, other) => [branch, other]],
])('a branch that was merged %s comes back alone', async (_name, order) => {
  const sheaf = await newProject();
  const [a, other] = [await send(sheaf, 'A', 3, 2), await send(sheaf, 'C', 7)];
  const [, branch] = await split(sheaf, a);
  await mutate(sheaf, 'mergeGroups', { ids: order(branch, other) });
  await mutate(sheaf, 'undoSplit', { id: a });
  expect(await countsByTitle(sheaf)).toEqual({ A: 5, C: 7 });
  await expectExactCounts(sheaf, 12);
});

test('splitting again by the same field changes nothing', async () => {
  const sheaf = await newProject();
  const a = await send(sheaf, 'A', 3, 2);
  const ids = await split(sheaf, a);
  const read = () => sheaf.groups('id count splitBy activity { totalCount }');
  const before = await read();
  expect(await split(sheaf, a)).toEqual(ids);
  expect(await split(sheaf, a, 'region')).toEqual(ids);
  expect(await read()).toEqual(before);
  expect((await sheaf.group(a, 'splitBy')).splitBy).toEqual(['tags.region']);
});

test('a split group and its branch lead to each other, and search finds the branch', async () => {
  const sheaf = await newProject();
  const a = await send(sheaf, 'A', 3, 2);
  const [, branch] = await split(sheaf, a);
  const fields = 'branches { id } splitFrom { id }';
  expect(await sheaf.group(a, fields)).toEqual({ branches: [{ id: branch }], splitFrom: null });
  expect(await sheaf.group(branch, fields)).toEqual({ branches: [], splitFrom: { id: a } });
  for (const text of ['A [tags.region: us]', 'REGION US'])
    expect(await sheaf.groups('id', `filter: { text: "${text}" }`)).toEqual([{ id: branch }]);
});

test('undoing the split of a resolved group keeps its open branch on the list', async () => {
  const sheaf = await newProject();
  const a = await send(sheaf, 'A', 3, 2);
  await split(sheaf, a);
  await mutate(sheaf, 'resolveGroup', { id: a });
  expect(await mutate(sheaf, 'undoSplit', { id: a }, '{ status count }')).toEqual({
    status: 'OPEN',
    count: 5,
  });
  const { activity } = await sheaf.group(a, 'activity(first: 1) { nodes { kind reason } }');
  expect(activity.nodes).toEqual([
    { kind: 'REOPENED', reason: expect.stringContaining('It was resolved') },
  ]);
});

test.each([
  [0, 'RESOLVED'],
  [1, 'OPEN'],
])(
  'a resolved group that had %i new errors while it was merged comes out %s',
  async (count, status) => {
    const sheaf = await newProject();
    const [a, b] = [await send(sheaf, 'A', 2), await send(sheaf, 'B', 1)];
    await mutate(sheaf, 'resolveGroup', { id: b });
    await mutate(sheaf, 'mergeGroups', { ids: [a, b] });
    await sheaf.report([...errors('A', 1), ...errors('B', count)]);
    await mutate(sheaf, 'unmergeGroup', { id: a });
    expect(await sheaf.group(b, 'status')).toEqual({ status });
  },
);

test('a cluster is merged into its first open group', async () => {
  const sheaf = await newProject();
  const [a, b] = [await send(sheaf, 'A', 2), await send(sheaf, 'B', 1)];
  await mutate(sheaf, 'resolveGroup', { id: a });
  expect(await mutate(sheaf, 'acceptCluster', { ids: [a, b] }, '{ id status count }')).toEqual({
    id: b,
    status: 'OPEN',
    count: 3,
  });
  await mutate(sheaf, 'unmergeGroup', { id: b, keepApart: false });
  expect(await sheaf.group(a, 'id status count')).toEqual({ id: a, status: 'RESOLVED', count: 2 });
});
