import { describe, expect, test } from 'vitest';
import { listCursor } from '../../server/features/live/list-cursor.js';
import { encodeCursor } from '../../server/lib/cursor.js';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { CHANGED, streamChanges } from '../support/live-list.js';
import { shareSheaf, startSheaf } from '../support/server.js';
import { groupIdsOf, mutate } from '../support/triage.js';

const newProject = shareSheaf();
const OPEN = { status: ['OPEN'] };

const lineOf = ({ kind, group }) => `${kind} ${group?.title ?? 'gone'}`;
const expectHeard = (heard, lines) =>
  eventually(() => expect([...heard.errors, ...heard.items.map(lineOf)]).toEqual(lines));
const reportBugs = async (sheaf, names, more) =>
  groupIdsOf(await sheaf.report([...names].map((name) => bug(name, more))));

describe.each([
  ['WebSocket', (sheaf, variables) => sheaf.subscribe(CHANGED, variables)],
  ['server-sent events', streamChanges],
])('over %s', (_name, subscribe) => {
  test('a list of open groups hears what enters, changes and leaves', async () => {
    const sheaf = await newProject();
    const [a, b, muted] = await reportBugs(sheaf, 'abm');
    await mutate(sheaf, 'muteGroup', { id: muted });
    const heard = await subscribe(sheaf, { filter: OPEN });
    const lines = [];
    for (const [act, ...expected] of [
      [() => reportBugs(sheaf, 'ma'), 'UPDATED a'],
      [() => mutate(sheaf, 'resolveGroup', { id: a }), 'LEFT a'],
      [() => reportBugs(sheaf, 'a'), 'ENTERED a'],
      [() => mutate(sheaf, 'mergeGroups', { ids: [a, b] }), 'UPDATED a', 'LEFT gone'],
      [() => mutate(sheaf, 'unmergeGroup', { id: a }), 'UPDATED a', 'ENTERED b'],
      [() => mutate(sheaf, 'deleteGroups', { ids: [muted, b] }, ''), 'LEFT gone'],
      [() => reportBugs(sheaf, 'c'), 'ENTERED c'],
    ]) {
      await act();
      lines.push(...expected);
      await expectHeard(heard, lines);
    }
    expect(heard.items[1]).toMatchObject({ groupId: a, group: { status: 'RESOLVED' } });
    expect(heard.items[4]).toMatchObject({ groupId: b, group: null });
  });

  test('the same is heard on resuming, and from any cursor only what follows it', async () => {
    const sheaf = await newProject();
    const [a, b, c, d, , m, n] = await reportBugs(sheaf, 'abcdemn');
    await mutate(sheaf, 'muteGroups', { ids: [b, m, n] });
    const after = await sheaf.feedCursor();
    await mutate(sheaf, 'resolveGroup', { id: a });
    await mutate(sheaf, 'reopenGroup', { id: b });
    await mutate(sheaf, 'mergeGroups', { ids: [c, d] });
    await reportBugs(sheaf, 'em');
    await mutate(sheaf, 'archiveGroup', { id: m });
    await mutate(sheaf, 'deleteGroup', { id: n }, '');
    await mutate(sheaf, 'muteGroup', { id: a });
    await reportBugs(sheaf, 'bf');
    const lines = ['UPDATED c', 'LEFT gone', 'UPDATED e', 'LEFT a', 'ENTERED b', 'ENTERED f'];
    const heard = await subscribe(sheaf, { filter: OPEN, after });
    await expectHeard(heard, lines);

    const cursors = heard.items.map(({ cursor }) => cursor);
    await reportBugs(sheaf, 'g');
    for (const [at, cursor] of cursors.entries()) {
      const resumed = await subscribe(sheaf, { filter: OPEN, after: cursor });
      await expectHeard(resumed, [...lines.slice(at + 1), 'ENTERED g']);
    }
  });
});

test('a group enters with its first error in a release, and leaves when its level rises', async () => {
  const sheaf = await newProject();
  const warning = (release) => ({ release, level: 'warning' });
  await reportBugs(sheaf, 'ax', warning('1'));
  await reportBugs(sheaf, 'bc', warning('2'));
  const filter = { release: '2', level: ['WARNING'] };
  const after = await sheaf.feedCursor();
  const live = await sheaf.subscribe(CHANGED, { filter });
  await sheaf.report([bug('x', warning('1')), bug('a', warning('2')), bug('b', warning('2'))]);
  await reportBugs(sheaf, 'c', { level: 'fatal' });
  await expectHeard(live, ['ENTERED a', 'UPDATED b', 'LEFT c']);
  // The feed does not say whether b had been in the release before.
  const resumed = await sheaf.subscribe(CHANGED, { filter, after });
  await expectHeard(resumed, ['ENTERED a', 'ENTERED b', 'LEFT c']);
});

test('a storm is told in one change, on another server', async () => {
  const sheaf = await startSheaf();
  const other = await startSheaf({ location: sheaf.location });
  await reportBugs(sheaf, 'a');
  const after = await sheaf.feedCursor();
  for (const name of times(70, () => 'a')) await reportBugs(sheaf, name);
  const heard = await other.subscribe(CHANGED, { filter: OPEN, after });
  await expectHeard(heard, ['UPDATED a']);
  await reportBugs(sheaf, 'b');
  await expectHeard(heard, ['UPDATED a', 'ENTERED b']);
  expect(heard.items[0].group.count).toBe(71);
  heard.stop();
  await eventually(() => expect(other.services.feed.subscribers).toBe(0));
});

test('rows that do not record the former status give harmless changes', async () => {
  const sheaf = await startSheaf();
  const [a, b] = await reportBugs(sheaf, 'ab');
  await mutate(sheaf, 'muteGroup', { id: b });
  const after = await sheaf.feedCursor();
  await mutate(sheaf, 'resolveGroup', { id: a });
  await mutate(sheaf, 'reopenGroup', { id: b });
  await sheaf.services.database.write(async ({ prisma }) => {
    for (const { number, changes } of await prisma.commit.findMany()) {
      const data = { changes: changes.replaceAll(/,"[A-Z]+"/g, '') };
      await prisma.commit.updateMany({ where: { number }, data });
    }
  });
  const heard = await sheaf.subscribe(CHANGED, { filter: OPEN, after });
  await expectHeard(heard, ['LEFT a', 'ENTERED b']);
});

test('"*" follows every project, later ones too, and resumes in each', async () => {
  const sheaf = await startSheaf();
  await sheaf.createProject('shop');
  const [a] = await reportBugs(sheaf.in('shop'), 'a');
  const ofDefault = await sheaf.feedCursor();
  expect(await listCursor(sheaf.services.feed, [1])).toBe(ofDefault);
  const ofBoth = await listCursor(sheaf.services.feed, [1, 2]);
  const follow = (after) => sheaf.subscribe(CHANGED, { project: '*', filter: OPEN, after });
  const heard = await follow();
  await sheaf.createProject('later');
  await reportBugs(sheaf.in('later'), 'b');
  await expectHeard(heard, ['ENTERED b']);
  await expectHeard(await follow(ofDefault), ['ENTERED a', 'ENTERED b']);
  heard.stop();

  await mutate(sheaf, 'resolveGroup', { id: a });
  await reportBugs(sheaf.in('later'), 'b');
  for (const [after, lines] of [
    [heard.items[0].cursor, ['LEFT a', 'UPDATED b']],
    [ofBoth, ['ENTERED b', 'LEFT a']],
  ]) {
    const resumed = await follow(after);
    await eventually(() => expect(resumed.items.map(lineOf).sort()).toEqual(lines));
  }
});

test('a cursor that is malformed, foreign or expired is refused', async () => {
  const sheaf = await startSheaf();
  await sheaf.createProject('shop');
  const old = await sheaf.feedCursor();
  await reportBugs(sheaf, 'a');
  await sheaf.services.database.write(({ prisma }) => prisma.commit.deleteMany());
  for (const [after, code] of [
    ['nonsense', 'BAD_INPUT'],
    [await sheaf.feedCursor('shop'), 'BAD_INPUT'],
    [encodeCursor('feed', [1, 2, 1, 1, 2, 0]), 'BAD_INPUT'],
    [encodeCursor('feed', [1, 9, 1, 1, 2, 0]), 'CURSOR_EXPIRED'],
    [old, 'CURSOR_EXPIRED'],
  ]) {
    const heard = await sheaf.subscribe(CHANGED, { after });
    await eventually(() => expect(heard.errors).toMatchObject([{ extensions: { code } }]));
  }
});
