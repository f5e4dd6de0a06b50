import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { finishJobs, groupIdsOf, mutate, mutation } from '../support/triage.js';

const newProject = shareSheaf();

async function withGroup() {
  const sheaf = await newProject();
  const [id] = groupIdsOf(await sheaf.report([bug('a', { userId: 'u0' })]));
  async function statusAfter(...errors) {
    await sheaf.report(errors.map((more) => bug('a', more)));
    return (await sheaf.group(id, 'status')).status;
  }
  return { sheaf, id, statusAfter };
}

test('a resolved group regresses when it happens again, but not for a late arrival', async () => {
  const { sheaf, id, statusAfter } = await withGroup();
  const heard = await sheaf.subscribe(
    `subscription { groupRegressed(project: "${sheaf.slug}") { id reopenCount } }`,
  );
  expect(
    await mutate(
      sheaf,
      'resolveGroup',
      { id, by: 'Ops', note: 'Fixed' },
      '{ status statusChangedBy statusNote }',
    ),
  ).toEqual({
    status: 'RESOLVED',
    statusChangedBy: 'Ops',
    statusNote: 'Fixed',
  });
  expect(await statusAfter({ timestamp: new Date(Date.now() - 60_000) })).toBe('RESOLVED');
  expect(await statusAfter({ release: '2.0' }, {})).toBe('OPEN');

  await eventually(() => expect(heard.items).toEqual([{ id, reopenCount: 1 }]));
  expect(
    (await sheaf.group(id, 'activity { nodes { kind actor reason note } }')).activity.nodes,
  ).toEqual([
    {
      kind: 'REGRESSED',
      actor: null,
      reason: expect.stringMatching(
        /^Reopened by an error of .+ UTC, in release 2\.0\. Seen again after it was resolved\.$/,
      ),
      note: null,
    },
    { kind: 'RESOLVED', actor: 'Ops', reason: 'Resolved.', note: 'Fixed' },
  ]);
});

test('a group is resolved until an invariant is violated, and shows which', async () => {
  const { sheaf, id, statusAfter } = await withGroup();
  const until = [
    { type: 'regular_expression', field: 'os', pattern: '^linux$' },
    { type: 'version_gt', field: 'application.version', version: '1.0.2' },
  ];
  expect(await mutate(sheaf, 'resolveGroup', { id, until }, '{ invariants }')).toEqual({
    invariants: until,
  });
  expect(await statusAfter({ release: '1.0.2' }, {}, { tags: { os: 'darwin' } })).toBe('RESOLVED');
  expect(await statusAfter({ release: 'app@1.0.10+4' })).toBe('OPEN');
  expect(
    await sheaf.group(id, 'invariants reopenCount lastReopenedAt lastViolatedInvariant'),
  ).toEqual({
    invariants: [],
    reopenCount: 1,
    lastReopenedAt: expect.any(String),
    lastViolatedInvariant: until[1],
  });
});

test('thresholds count errors and users from when the status was set', async () => {
  const { sheaf, id, statusAfter } = await withGroup();
  await mutate(sheaf, 'muteGroup', { id, until: [{ type: 'count_ge', count: 3 }] });
  expect([await statusAfter({}), await statusAfter({}), await statusAfter({})]).toEqual([
    'MUTED',
    'MUTED',
    'OPEN',
  ]);

  await mutate(sheaf, 'muteGroup', { id, until: [{ type: 'users_ge', count: 2 }] });
  expect(await statusAfter({ userId: 'u1' }, { userId: 'u1' }, {})).toBe('MUTED');
  expect(await statusAfter({ userId: 'u1' })).toBe('MUTED');
  expect(await statusAfter({ userId: 'u0' })).toBe('OPEN');
});

test('plainly muted and archived groups stay so, and go on counting', async () => {
  const { sheaf, id, statusAfter } = await withGroup();
  await mutate(sheaf, 'muteGroup', { id });
  expect(await statusAfter({})).toBe('MUTED');
  await mutate(sheaf, 'archiveGroup', { id });
  expect(await statusAfter({})).toBe('ARCHIVED');
  expect(await mutate(sheaf, 'reopenGroup', { id }, '{ status count reopenCount }')).toEqual({
    status: 'OPEN',
    count: 3,
    reopenCount: 0,
  });
});

test('a malformed invariant is refused with its path, and changes nothing', async () => {
  const { sheaf, id } = await withGroup();
  const until = [
    {
      type: 'and',
      children: [
        { type: 'timestamp_gt', timestamp: 1 },
        { type: 'version_gt', field: 'v' },
      ],
    },
  ];
  expect(await sheaf.refusal(mutation('resolveGroup', { id, until }))).toMatchObject({
    code: 'BAD_INPUT',
    message: expect.stringContaining('until[0].children[1].version'),
  });
  expect(await sheaf.group(id, 'status')).toEqual({ status: 'OPEN' });
});

test('a bulk change is all or nothing, within one project, and needs a write token', async () => {
  const sheaf = await newProject();
  await sheaf.createProject('other');
  const ids = groupIdsOf(await sheaf.report([bug('a'), bug('b')]));
  const [foreign] = groupIdsOf(await sheaf.report([bug('a')], 'other'));
  const writer = sheaf.as((await sheaf.createToken('WRITE', sheaf.slug)).secret);
  const reader = sheaf.as((await sheaf.createToken('READ')).secret);
  const codeOf = async (client, list) =>
    (await client.refusal(mutation('muteGroups', { ids: list }))).code;

  expect(await codeOf(sheaf, [...ids, btoa('Group:99')])).toBe('NOT_FOUND');
  expect(await codeOf(sheaf, [...ids, foreign])).toBe('BAD_INPUT');
  expect(await codeOf(writer, [foreign])).toBe('FORBIDDEN');
  expect(await codeOf(reader, ids)).toBe('FORBIDDEN');
  expect(await sheaf.groups('status')).toEqual(times(2, () => ({ status: 'OPEN' })));
  expect(await mutate(writer, 'muteGroups', { ids }, '{ status statusChangedBy }')).toEqual(
    times(2, () => ({ status: 'MUTED', statusChangedBy: 'WRITE token' })),
  );
});

test('a deleted group leaves nothing behind, and the same error starts afresh', async () => {
  const sheaf = await startSheaf();
  const doomed = (index) => ({
    message: 'Disk full',
    stack: 'trace',
    id: `${index}`,
    userId: `u${index}`,
    tags: { t: 'x' },
  });
  const [id] = groupIdsOf(await sheaf.report(times(1000, doomed)));
  const heard = await sheaf.subscribe(
    'subscription { groupRemoved(project: "default") { groupId group { id } } }',
  );
  await mutate(sheaf, 'addNote', { id, note: 'Going' });
  await mutate(sheaf, 'deleteGroup', { id }, '');
  expect(await sheaf.group(id, 'id')).toBeNull();
  await finishJobs(sheaf);

  const { prisma } = sheaf.services.database;
  const tables = [
    'group',
    'key',
    'occurrence',
    'trace',
    'keyUser',
    'keyHour',
    'keyFacet',
    'activity',
  ];
  expect(await Promise.all(tables.map((table) => prisma[table].count()))).toEqual(
    tables.map(() => 0),
  );
  await eventually(() => expect(heard.items).toEqual([{ groupId: id, group: null }]));
  expect(await sheaf.report([doomed(1)])).toMatchObject([{ isNewGroup: true, isRepeat: false }]);
});
