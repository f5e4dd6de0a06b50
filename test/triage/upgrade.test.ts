// The built-in plugins of today, on a database that their first versions filled.
import { expect, test } from 'vitest';
import { startReceiver } from '../alerts/receiver.js';
import { finished } from '../formats/calls.js';
import { thawed } from '../formats/databases.js';
import { fromSentry, HISTORIES, inNode, sendTo } from '../formats/histories.js';
import { eventually } from '../support/client.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';

/** The errors of an open bug that used to go to a group that is not open, and where they may go now. */
const REDIRECTED = {
  joinMuted: ['joinOpen', 'joinAlsoOpen'],
  joinResolved: ['joinOpen', 'joinAlsoOpen'],
  joinResolvedUntil: ['joinOpen', 'joinAlsoOpen'],
  joinArchived: ['joinOpen', 'joinAlsoOpen'],
  bareMuted: ['bareOpen'],
  pythonMuted: ['pythonOpen'],
  javaResolved: ['javaOpen'],
  sentryMuted: ['sentryOpen'],
  thrownMuted: ['thrownOpen'],
  tenantAcmeMuted: ['tenantAcme'],
};
/** Nothing is stored of the first. The second is a regression. */
const NEWS = ['prunedAway', 'closedResolved'];

async function upgraded() {
  const { location, memory } = await thawed(2);
  const sheaf = await startSheaf({ location, allowPrivateWebhooks: true });
  const { bugs, webhookId } = memory.histories;
  const known = Object.keys(bugs).filter((name) => !NEWS.includes(name));
  return { sheaf, bugs, known, webhookId };
}

async function listen(sheaf, id) {
  const { url, calls } = await startReceiver();
  await mutate(sheaf, 'updateWebhook', { id, input: { url, enabled: true } });
  return calls;
}

async function expectKnownGroups(sheaf, bugs, names) {
  for (const name of names) {
    const allowed = (REDIRECTED[name] ?? [name]).map((other) => bugs[other].groupId);
    expect(allowed, name).toContain(await sendTo(sheaf, bugs[name].error));
  }
}

const standings = (sheaf) =>
  sheaf.groups('id title status invariants reopenCount', 'first: 100, sort: FIRST_SEEN', HISTORIES);

const isOutdated = async (sheaf, slug = HISTORIES) =>
  (await sheaf.query(`{ project(slug: "${slug}") { isGroupingOutdated } }`)).project
    .isGroupingOutdated;

test('known errors raise no group and no alert, before the job and after it', async () => {
  const { sheaf, bugs, known, webhookId } = await upgraded();
  const calls = await listen(sheaf, webhookId);
  const before = await standings(sheaf);
  await sheaf.services.jobs.close();
  await expectKnownGroups(sheaf, bugs, known);

  const other = await startSheaf({ location: sheaf.location, allowPrivateWebhooks: true });
  await finished(other, HISTORIES);
  await expectKnownGroups(other, bugs, known);
  expect(await standings(other)).toEqual(before);

  const { error, groupId } = bugs.closedResolved;
  expect(await sendTo(other, error)).toBe(groupId);
  await eventually(() => expect(calls).toHaveLength(1));
  expect(calls[0].body).toContain(groupId);
});

test('a bug that was never seen gets a group and an alert, wherever version 1 would have put it', async () => {
  const { sheaf, bugs, webhookId } = await upgraded();
  const calls = await listen(sheaf, webhookId);
  const oldIds = Object.values(bugs).map(({ groupId }) => groupId);
  const unseen = [
    inNode('coupon', 'render', 'page'),
    fromSentry('coupon', 'preferences', 'account'),
    inNode('height', 'paint', 'canvas'),
    inNode('other', 'summarize', 'report'),
  ];
  for (const error of unseen) expect(oldIds).not.toContain(await sendTo(sheaf, error));
  await eventually(() => expect(calls).toHaveLength(unseen.length));

  const byNewRoute = await sendTo(sheaf, inNode('total', 'sumUp', 'wishlist'));
  expect(byNewRoute).toBe(bugs.bareOpen.groupId);
});

test('two servers that start on it at once agree, as does a dry run', async () => {
  const { sheaf, bugs, known } = await upgraded();
  const other = await startSheaf({ location: sheaf.location });
  const before = await standings(sheaf);
  const names = known.filter((name) => !bugs[name].error.sentry);
  const explain = `query ($error: ErrorInput!) {
    explainGrouping(project: "${HISTORIES}", error: $error) { group { id } }
  }`;
  const explained = (name) => other.query(explain, { error: bugs[name].error });
  const [first, second] = await Promise.all([
    explained('joinOpen'),
    explained('joinAlsoOpen'),
    expectKnownGroups(sheaf, bugs, names),
    expectKnownGroups(other, bugs, names.toReversed()),
  ]);
  expect([first, second].map(({ explainGrouping }) => explainGrouping.group.id)).toEqual([
    bugs.joinOpen.groupId,
    bugs.joinAlsoOpen.groupId,
  ]);
  expect(await standings(sheaf)).toEqual(before);
  const { jobs } = await sheaf.query(`{ jobs(project: "${HISTORIES}") { kind } }`);
  expect(jobs.filter(({ kind }) => kind === 'CARRY_OVER')).toHaveLength(1);
});

test.each([
  ['at once', false],
  ['after more errors', true],
])('regrouping %s gives each bug one group, and keeps open bugs open', async (_when, sends) => {
  const { sheaf, bugs, known } = await upgraded();
  if (sends) await expectKnownGroups(sheaf, bugs, known);
  await sheaf.createProject('young');
  await sheaf.report([bugs.joinOpen.error], 'young');
  expect([await isOutdated(sheaf), await isOutdated(sheaf, 'young')]).toEqual([true, false]);
  await mutate(sheaf, 'regroup', { project: HISTORIES });
  await eventually(async () => expect(await isOutdated(sheaf)).toBe(false));
  await finished(sheaf, HISTORIES);
  expect(await isOutdated(sheaf, 'shop')).toBe(true);

  const before = await standings(sheaf);
  const now = {};
  for (const name of known) {
    const id = await sendTo(sheaf, bugs[name].error);
    now[name] = await sheaf.group(id, 'id title culprit status activity { nodes { note } }');
  }
  expect(await standings(sheaf)).toEqual(before);
  const startingWith = (prefix) => known.filter((name) => name.startsWith(prefix));
  const groupsOf = (prefix) => new Set(startingWith(prefix).map((name) => now[name].id)).size;
  const counts = {
    join: 1,
    bare: 1,
    python: 1,
    java: 1,
    thrown: 1,
    lump: 3,
    sentryLump: 3,
    mutedLump: 2,
    merged: 1,
    tenant: 2,
  };
  for (const [prefix, count] of Object.entries(counts))
    expect(groupsOf(prefix), prefix).toBe(count);
  for (const name of Object.keys(REDIRECTED)) {
    expect(now[name].status, name).toBe('OPEN');
    expect((await sheaf.group(bugs[name].groupId, 'id')).id, name).toBe(now[name].id);
  }
  for (const name of ['keptByKey', 'splitOffByKey', 'keptByField', 'splitOffByField', 'byRule'])
    expect(now[name].id, name).toBe(bugs[name].groupId);

  expect(now.joinOpen).toMatchObject({
    title: "TypeError: Cannot read properties of undefined (reading 'name')",
    culprit: expect.stringContaining('displayName'),
  });
  expect(now.lumpZip.title).toContain("'zip'");
  expect(now.splitOffByKey.title).toContain("'token'");
  expect(now.merged.title).toBe('Labels');
  expect(startingWith('mutedLump').map((name) => now[name].status)).toEqual(['MUTED', 'MUTED']);
  const notes = startingWith('lump').flatMap((name) => now[name].activity.nodes);
  expect(notes).toContainEqual({ note: 'Only with an empty account' });
});

test('regrouping gives the branches of a split by field their new titles', async () => {
  const { sheaf, bugs } = await upgraded();
  await mutate(sheaf, 'regroup', { project: HISTORIES });
  await finished(sheaf, HISTORIES);
  expect(await sheaf.group(bugs.splitOffByField.groupId, 'title')).toEqual({
    title: "TypeError: Cannot read properties of undefined (reading 'vat') [tags.region: us]",
  });
});
