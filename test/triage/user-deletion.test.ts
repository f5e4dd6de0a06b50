import { expect, test } from 'vitest';
import { userDigest } from '../../server/engine/event/user-digest.js';
import { startReceiver } from '../alerts/receiver.js';
import { withDumps } from '../native/dumps.js';
import { eventually } from '../support/client.js';
import { expectExactCounts, expectExactTotals } from '../support/recount.js';
import { ask, daysAgo, prune } from '../support/retention.js';
import { createRule, pattern } from '../support/rules.js';
import { startSheaf } from '../support/server.js';
import { tablesWith } from '../support/tables.js';
import {
  finishJobs,
  groupIdsOf,
  keyByTags,
  mutate,
  regroup,
  tagPlugin,
} from '../support/triage.js';

const project = 'default';
/** Every text of the user has this in it. */
const MARKER = 'zelda';
const USER = `${MARKER}-id`;

const tablesWithMarker = (sheaf) => tablesWith(sheaf, MARKER, userDigest(USER));

async function deleteUser(sheaf) {
  await mutate(sheaf, 'deleteUserData', { project, userId: USER });
  await finishJobs(sheaf);
  expect(await tablesWithMarker(sheaf)).toEqual([]);
}

const previewOf = (sheaf) =>
  ask(sheaf, 'previewUserDeletion', { userId: USER }, '{ errorCount storedCount groupCount }');

const errorOf = (name, more) => ({
  userId: `${name}-id`,
  url: `https://shop.example/${name}`,
  tags: { email: `${name}@example.com`, b: 'p' },
  // Long enough to be stored deflated.
  metadata: { carts: { [name]: 1 }, log: 'A line of the log. '.repeat(40) },
  ...more,
});

test('no table keeps the id or text of a deleted user, and the errors of others stay', async () => {
  const sheaf = await withDumps(await startSheaf({ allowPrivateWebhooks: true }));
  const { url } = await startReceiver();
  for (const format of ['JSON', 'SLACK']) {
    const input = `{ url: "${url}", format: ${format} }`;
    await sheaf.query(`mutation { createWebhook(project: "default", input: ${input}) { secret } }`);
  }
  const stack = (name) => `Error: Declined\n    at pay (/home/${name}/shop/${name}.js:1:1)`;
  const [matched, own, shared, branched, kept] = groupIdsOf(
    await sheaf.report([
      errorOf(MARKER, { message: `No account for ${MARKER}` }),
      errorOf(MARKER, { stack: stack(MARKER) }),
      errorOf(MARKER, { groupKey: 'shared', message: `Locked <out> "${MARKER}"` }),
      errorOf(MARKER, { message: 'Disk full' }),
      errorOf(MARKER, { message: 'Quota spent' }),
      errorOf(MARKER, { message: 'Quota spent' }),
    ]),
  );
  await eventually(async () => expect(await tablesWithMarker(sheaf)).toContain('Delivery'));
  const others = [
    errorOf('tomasz', { groupKey: 'shared', message: 'Locked out' }),
    errorOf('tomasz', { message: 'No account for tomasz' }),
    errorOf('tomasz', { message: 'Disk full' }),
    errorOf('tomasz', { message: 'Disk full' }),
    errorOf('tomasz', { message: 'Quota spent' }),
  ];
  expect(groupIdsOf(await sheaf.report(others))).toEqual([
    shared,
    matched,
    branched,
    branched,
    kept,
  ]);
  await mutate(sheaf, 'splitGroup', { id: branched, field: 'userId' }, '{ job { id } }');
  await mutate(sheaf, 'splitGroup', { id: kept, field: 'email' }, '{ job { id } }');
  await finishJobs(sheaf);
  await mutate(sheaf, 'undoSplit', { id: branched });
  await mutate(sheaf, 'mergeGroups', { ids: [own, matched] });
  await mutate(sheaf, 'muteGroup', { id: shared, until: [{ type: 'users_ge', count: 9 }] });
  await sheaf.report([errorOf(MARKER, { groupKey: 'shared', message: 'Locked out' })]);
  await sheaf.crash(`No minidump of ${MARKER}.`, { guid: USER }, { [MARKER]: `${MARKER}'s log` });
  await createRule(sheaf, pattern('${a} not a minidump${b}', { drop: true }));
  expect((await sheaf.crash('No minidump either, at any length.', { guid: USER })).state).toBe(
    'DROPPED',
  );
  await mutate(sheaf, 'startShadow', {
    project,
    settings: { plugins: [{ name: 'similarity', enabled: false }] },
    last: 100,
  });
  await eventually(async () => expect(await tablesWithMarker(sheaf)).toContain('Shadow'));
  expect(await tablesWithMarker(sheaf)).toEqual(
    expect.arrayContaining(
      'Group Split Key Occurrence Term Trace KeyFacet KeyUser Activity ArtifactChunk Dump DumpFile'.split(
        ' ',
      ),
    ),
  );
  expect(await previewOf(sheaf)).toEqual({ errorCount: 8, storedCount: 8, groupCount: 5 });

  await deleteUser(sheaf);
  // The shadow reports again, and must not do so from memory.
  const { shadow } = sheaf.services.database.prisma;
  await eventually(async () => expect((await shadow.findFirst()).report).not.toBeNull());
  expect(await tablesWithMarker(sheaf)).toEqual([]);
  expect(await previewOf(sheaf)).toEqual({ errorCount: 0, storedCount: 0, groupCount: 0 });
  await expectExactCounts(sheaf, others.length);
  const groups = await sheaf.groups('id title keys { nodes { explanation { parts } } }');
  expect(groups.map(({ title }) => title).toSorted()).toEqual([
    'Disk full',
    'Locked out',
    'No account for tomasz',
    'Quota spent [email: tomasz@example.com]',
  ]);
  // Their bugs are still known.
  const again = await sheaf.report(others);
  expect(new Set(groupIdsOf(again))).toEqual(new Set(groups.map(({ id }) => id)));
});

test('errors that were pruned, or regrouped, leave nothing of the user either', async () => {
  const plugin = tagPlugin();
  const key = (error, context) => ({ ...plugin.key(error, context), title: error.message });
  const sheaf = await startSheaf({ plugins: [{ ...plugin, key }] });
  const series = (a, b, names, startDay) =>
    names.map((name, n) =>
      errorOf(name, {
        message: `Failed for ${name}`,
        tags: { a, b, email: `${name}@example.com` },
        timestamp: daysAgo(startDay - n).getTime(),
      }),
    );
  const sent = [
    ...series('w', 'p', ['tomasz', 'tomasz', 'tomasz'], 20),
    // They found this key, and are pruned once it is joined with the one above.
    ...series('x', 'p', [MARKER, 'tomasz', 'tomasz'], 10),
    ...series('y', 'q', [MARKER, MARKER, MARKER], 10),
    // They have both samples.
    ...series('z', 'r', [MARKER, 'tomasz', MARKER], 10),
  ];
  await sheaf.report(sent);
  await keyByTags(sheaf, 'b');
  await regroup(sheaf);
  await prune(sheaf, { keepPerGroup: 2 });
  expect(await previewOf(sheaf)).toEqual({ errorCount: 6, storedCount: 4, groupCount: 3 });

  await deleteUser(sheaf);
  expect(await sheaf.groups('title count storedCount userCount', 'sort: COUNT')).toEqual([
    { title: 'Failed for tomasz', count: 6, storedCount: 2, userCount: 1 },
    { title: 'v1 r', count: 1, storedCount: 0, userCount: 1 },
  ]);
  const others = sent.filter(({ userId }) => userId !== USER);
  await regroup(sheaf);
  await expectExactTotals(sheaf, [...others, { ...sent[3], userId: undefined }]);
});

test('a branch for a value of the user goes, whoever started its key', async () => {
  const sheaf = await startSheaf();
  const names = ['tomasz', 'tomasz', MARKER];
  const series = (groupKey) =>
    names.map((name, n) => errorOf(name, { groupKey, message: `${groupKey} after ${n} ms` }));
  async function splitAndUndo(groupKey) {
    const [{ groupId: id }] = await sheaf.report(series(groupKey));
    await mutate(sheaf, 'splitGroup', { id, field: 'email' }, '{ job { id } }');
    await finishJobs(sheaf);
    await mutate(sheaf, 'undoSplit', { id });
  }
  await splitAndUndo('Regrouped');
  await regroup(sheaf);
  await splitAndUndo('Merged');
  await deleteUser(sheaf);
  await expectExactCounts(sheaf, 4);
  expect(await sheaf.groups('title')).toEqual([
    { title: expect.stringContaining('Merged') },
    { title: expect.stringContaining('Regrouped') },
  ]);
});

test("what only looks like the user's stays", async () => {
  const sheaf = await startSheaf();
  const { database } = sheaf.services;
  const errorWith = (b) => ({ message: 'Disk full', tags: { b } });
  const [id] = groupIdsOf(await sheaf.report(['p', 'p', 'undefined'].map(errorWith)));
  await mutate(sheaf, 'mergeGroups', { ids: [id], fingerprint: ['disk'] });
  await mutate(sheaf, 'splitGroup', { id, field: 'b' }, '{ job { id } }');
  const dump = { projectId: 1, uuid: 'of no user', state: 'DROPPED', fields: '{}' };
  const times = { receivedAt: new Date(), leaseUntil: new Date() };
  await database.write((session) => session.insert('Dump', [{ ...dump, ...times }]));
  await finishJobs(sheaf);
  const records = () =>
    Promise.all(['key', 'activity', 'dump'].map((table) => database.prisma[table].findMany()));
  const before = await records();

  // Apps do send this id. The error has no text, like the key of a fingerprint.
  await sheaf.report([{ stack: '    at pay (/shop/pay.js:1:1)', userId: 'undefined' }]);
  await mutate(sheaf, 'deleteUserData', { project, userId: 'undefined' });
  await finishJobs(sheaf);
  expect(await records()).toEqual(before);
});

test('a deletion that failed after the errors went is finished by the next', async () => {
  const sheaf = await startSheaf();
  const { database } = sheaf.services;
  const errors = [MARKER, 'tomasz'].map((name) => errorOf(name, { groupKey: 'k', message: name }));
  await sheaf.report(errors);
  const { explanation } = await database.prisma.key.findFirst();
  const change = (table, data) =>
    database.write(({ prisma }) => prisma[table].updateMany({ data }));
  await change('key', { explanation: 'damaged' });
  await mutate(sheaf, 'deleteUserData', { project, userId: USER });
  await eventually(async () =>
    expect(await ask(sheaf, 'jobs', {}, '{ kind state done }')).toEqual([
      { kind: 'USER_DELETION', state: 'FAILED', done: 1 },
    ]),
  );
  await change('key', { explanation });
  // `finishJobs` fails on any job's error.
  await change('job', { error: null });
  await deleteUser(sheaf);
});

test('the keys of others that share a common message are left alone', async () => {
  const sheaf = await startSheaf();
  const errorAt = (n, userId) => ({ message: 'Script error.', groupKey: `${n}`, userId });
  await sheaf.report(Array.from({ length: 30 }, (_, n) => errorAt(n, n === 0 ? USER : 'other')));
  await sheaf.report([{ ...errorAt(1, 'other'), message: 'A later wording' }]);
  await deleteUser(sheaf);
  const groups = await sheaf.groups('title', 'first: 50');
  expect(groups).toEqual(Array.from({ length: 29 }, () => ({ title: 'Script error' })));
});

test('a user of one project is not deleted from another, and an empty id is refused', async () => {
  const sheaf = await startSheaf();
  await sheaf.createProject('other');
  const userId = 'long'.repeat(200);
  for (const slug of [project, 'other']) await sheaf.report([{ message: 'm', userId }], slug);
  await mutate(sheaf, 'deleteUserData', { project, userId });
  await finishJobs(sheaf);
  expect([await sheaf.groups(), await sheaf.groups('userCount', '', 'other')]).toEqual([
    [],
    [{ userCount: 1 }],
  ]);
  expect(
    await sheaf.refusal('mutation { deleteUserData(project: "default", userId: "") { id } }'),
  ).toMatchObject({ code: 'BAD_INPUT' });
});
