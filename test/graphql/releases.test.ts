import { expect, test } from 'vitest';
import { prune } from '../support/retention.js';
import { shareSheaf } from '../support/server.js';
import { groupIdsOf, mutate } from '../support/triage.js';

const newProject = shareSheaf();

const inTurn = async (sheaf, releases, type = 'Other') => {
  for (const release of releases) await sheaf.report([{ type, release }]);
};

const releasesOf = async (sheaf, fields = 'name', args = '') =>
  (await sheaf.query(`{ releases(project: "${sheaf.slug}" ${args}) { nodes { ${fields} } } }`))
    .releases.nodes;

const untilNext = (sheaf, id) =>
  sheaf.query(
    'mutation ($id: ID!, $until: JSON) { resolveGroup(id: $id, until: $until) { invariants } }',
    {
      id,
      until: [{ type: 'next_release' }],
    },
  );

test.each([
  ['versions', '1.10.0 1.9.0 2.0.0-rc.1 2.0.0', '1.9.0 1.10.0 2.0.0-rc.1 2.0.0'],
  ['commit hashes', 'f3a9c1e 9876543 0a1b2c3 1234567', 'f3a9c1e 9876543 0a1b2c3 1234567'],
  ['dates', '2026-11-02 2026-10-30 2026-11-10', '2026-10-30 2026-11-02 2026-11-10'],
  ['build numbers', '100 99 build-7 101', '99 100 build-7 101'],
  ['builds of a version', 'app@1.2+10 app@1.2+9', 'app@1.2+9 app@1.2+10'],
  ['two packages', 'web@5.0 api@1.2 web@4.9 api@1.3', 'web@4.9 web@5.0 api@1.2 api@1.3'],
  ['a change of scheme', '2.0 f3a9c1e 1.9 2.1', '1.9 2.0 f3a9c1e 2.1'],
])('releases are ordered: %s', async (_name, sent, rising) => {
  const sheaf = await newProject();
  await inTurn(sheaf, sent.split(' '));
  const latestFirst = rising
    .split(' ')
    .toReversed()
    .map((name) => ({ name }));
  expect(await releasesOf(sheaf)).toEqual(latestFirst);
  expect(await releasesOf(sheaf, 'name', 'last: 1')).toEqual(latestFirst.slice(-1));
});

test.each([
  ['1.0 1.2', '1.0 1.2 1.1 0.9', '1.3'],
  ['aaa111f bbb222f', 'bbb222f aaa111f', 'ccc333f'],
  ['41 42', '42 7', '43'],
  ['web@5.0 api@1.2', 'api@1.1 web@5.0', 'api@1.3'],
  ['', '', '1.0'],
])(
  'resolved in the next release after %j holds for %j, and ends with %j',
  async (had, held, next) => {
    const sheaf = await newProject();
    const [id] = groupIdsOf(await sheaf.report([{ type: 'Bug' }]));
    await inTurn(sheaf, had.split(' ').filter(Boolean));
    expect(await untilNext(sheaf, id)).toEqual({
      resolveGroup: { invariants: [{ type: 'next_release' }] },
    });
    await inTurn(sheaf, [undefined, ...held.split(' ').filter(Boolean)], 'Bug');
    // The next release is known by then, through another bug.
    await inTurn(sheaf, [next]);
    expect(await sheaf.group(id, 'status')).toEqual({ status: 'RESOLVED' });
    await inTurn(sheaf, [next], 'Bug');
    expect(await sheaf.group(id, 'status activity(first: 1) { nodes { kind release } }')).toEqual({
      status: 'OPEN',
      activity: { nodes: [{ kind: 'REGRESSED', release: next }] },
    });
  },
);

test('an old commit whose errors are imported later is not the next release', async () => {
  const sheaf = await newProject();
  const [id] = groupIdsOf(await sheaf.report([{ type: 'Bug', release: 'bbb222f' }]));
  await untilNext(sheaf, id);
  await sheaf.report([{ type: 'Bug', release: 'aaa111f', timestamp: Date.now() - 86_400_000 }]);
  expect(await sheaf.group(id, 'status')).toEqual({ status: 'RESOLVED' });
});

test('each release lists its new and regressed groups, through a merge, its undo and pruning', async () => {
  const sheaf = await newProject();
  const send = async (type, release) => groupIdsOf(await sheaf.report([{ type, release }]))[0];
  await sheaf.report([{ type: 'Ancient', timestamp: Date.now() - 60_000 }]);
  const old = await send('Old', '1.0');
  await mutate(sheaf, 'resolveGroup', { id: old });
  const fresh = await send('Fresh', '2.0');
  for (const type of ['Old', 'Ancient', 'Straggler', 'Fresh', 'Fresh']) await send(type, '2.0');
  await send('Straggler', '1.0');
  const read = async () => {
    const groups = '(sort: FIRST_SEEN, direction: ASC) { nodes { title } }';
    const titles = ({ nodes }) => nodes.map(({ title }) => title).join();
    const releases = await releasesOf(
      sheaf,
      `name count newGroups${groups} regressedGroups${groups}`,
    );
    return releases.map((one) => [
      one.name,
      one.count,
      titles(one.newGroups),
      titles(one.regressedGroups),
    ]);
  };
  const whole = [
    ['2.0', 6, 'Fresh', 'Old'],
    ['1.0', 2, 'Old,Straggler', ''],
  ];
  expect(await read()).toEqual(whole);
  await mutate(sheaf, 'mergeGroups', { ids: [fresh, old] });
  expect(await read()).toEqual([
    ['2.0', 6, '', 'Fresh'],
    ['1.0', 2, 'Fresh,Straggler', ''],
  ]);
  await mutate(sheaf, 'unmergeGroup', { id: fresh });
  await prune(sheaf, { keepPerGroup: 1 });
  expect(await read()).toEqual(whole);
  const firsts = await sheaf.groups('title firstRelease { name }');
  expect(Object.fromEntries(firsts.map((one) => [one.title, one.firstRelease?.name]))).toEqual({
    Ancient: undefined,
    Old: '1.0',
    Straggler: '1.0',
    Fresh: '2.0',
  });
  expect(await sheaf.groups('title', 'filter: { firstRelease: "2.0" }')).toEqual([
    { title: 'Fresh' },
  ]);
  expect(await sheaf.groups('title', 'filter: { firstRelease: "9" }')).toEqual([]);
});

test('one query counts groups by status and by release', async () => {
  const sheaf = await newProject();
  const errors = ['A 1', 'A 2', 'B 2', 'C 2'].map((one) => ({ type: one[0], release: one[2] }));
  await mutate(sheaf, 'muteGroup', { id: groupIdsOf(await sheaf.report(errors))[0] });
  const { groupCounts } = await sheaf.query(`{ groupCounts(project: "${sheaf.slug}") {
    total byStatus { status count } byRelease { release { name } count byStatus { status count } } } }`);
  const statuses = (OPEN, MUTED) =>
    Object.entries({ OPEN, RESOLVED: 0, MUTED, ARCHIVED: 0 }).map(([status, count]) => ({
      status,
      count,
    }));
  expect(groupCounts).toEqual({
    total: 3,
    byStatus: statuses(2, 1),
    byRelease: [
      { release: { name: '2' }, count: 3, byStatus: statuses(2, 1) },
      { release: { name: '1' }, count: 1, byStatus: statuses(0, 1) },
    ],
  });
});

test("a deleted group's only release goes with it, and holds back no next release", async () => {
  const sheaf = await newProject();
  const errors = [
    ['Bug', '1.0'],
    ['Junk', '1.0'],
    ['Junk', '99.0'],
  ].map(([type, release]) => ({ type, release }));
  const [id, junk] = groupIdsOf(await sheaf.report(errors));
  await mutate(sheaf, 'deleteGroup', { id: junk }, '');
  expect(await releasesOf(sheaf)).toEqual([{ name: '1.0' }]);
  await untilNext(sheaf, id);
  await inTurn(sheaf, ['1.1'], 'Bug');
  expect(await sheaf.group(id, 'status')).toEqual({ status: 'OPEN' });
});
