import { createHmac } from 'node:crypto';
import { expect, onTestFinished, vi } from 'vitest';
import { startReceiver } from '../alerts/receiver.js';
import { formOf, withDumps } from '../native/dumps.js';
import { eventually } from '../support/client.js';
import { bug } from '../support/errors.js';
import { expectExactLookUps } from '../support/recount.js';
import { startSheaf } from '../support/server.js';
import { CRASH, dumpAddress, EVERY_BYTE } from './fill.js';
import { PUBLIC_URL } from './frozen.js';
import { BEHIND_PROXY, expectTeam } from './team.js';

const numberIn = (id) => Number(atob(id).split(':')[1]);

async function expectAccess(sheaf, { tokens, dsn, bugs, dump }) {
  const seenBy = (token) => sheaf.as(token).send('{ projects { slug } }');
  expect((await seenBy(tokens.shopReader)).data).toEqual({ projects: [{ slug: 'shop' }] });
  expect((await seenBy(tokens.revoked)).errors[0].extensions.code).toBe('UNAUTHENTICATED');
  const attachment = await fetch(sheaf.url + dump.attachmentPath, {
    headers: { authorization: `Bearer ${tokens.admin}` },
  });
  expect(Buffer.from(await attachment.arrayBuffer())).toEqual(EVERY_BYTE);

  const { username, pathname } = new URL(dsn);
  const { count } = await sheaf.group(bugs.byRule.groupId, 'count');
  await fetch(`${sheaf.url}/api${pathname}/envelope/?sentry_key=${username}`, {
    method: 'POST',
    body: '{}\n{"type":"event"}\n{"message":"Barn south is locked"}',
  });
  expect(await sheaf.group(bugs.byRule.groupId, 'count')).toEqual({ count: count + 1 });
}

async function expectOldGroups(sheaf, { bugs, repeat, dump }) {
  const { byMap, ...others } = bugs;
  // On a busy machine, an error may be stored before its map is read, and is then moved.
  const [{ occurrenceId }] = await sheaf.report([byMap.error]);
  await eventually(async () =>
    expect(await sheaf.occurrence(occurrenceId, 'group { id }')).toEqual({
      group: { id: byMap.groupId },
    }),
  );
  const known = Object.values(others);
  const reports = await sheaf.report(known.map(({ error }) => error));
  expect(reports.map(({ groupId }) => groupId)).toEqual(known.map(({ groupId }) => groupId));
  expect(await sheaf.report([repeat])).toMatchObject([{ isRepeat: true }]);
  const native = await withDumps(sheaf);
  const crash = await native.walked(await native.send(formOf(CRASH), dumpAddress(sheaf, native)));
  expect(crash.occurrence.group.id).toBe(dump.groupId);
}

async function expectInvariants(sheaf, { bugs: { resolved, muted } }) {
  const statuses = () =>
    Promise.all(
      [resolved, muted].map(async ({ groupId }) => (await sheaf.group(groupId, 'status')).status),
    );
  expect(await statuses()).toEqual(['RESOLVED', 'MUTED']);
  await sheaf.report([{ ...resolved.error, release: '1.0.10' }, muted.error]);
  expect(await statuses()).toEqual(['OPEN', 'OPEN']);
}

async function expectSignedCall(sheaf, { webhook }) {
  const { url, calls } = await startReceiver();
  const input = `{ url: "${url}", enabled: true }`;
  await sheaf.query(`mutation { updateWebhook(id: "${webhook.id}", input: ${input}) { id } }`);
  await sheaf.report([bug('announced')], 'shop');
  await eventually(() => expect(calls).toHaveLength(1));
  const [{ headers, body }] = calls;
  const signature = createHmac('sha256', Buffer.from(webhook.secret.split('_')[1], 'base64'))
    .update([headers['webhook-id'], headers['webhook-timestamp'], body].join('.'))
    .digest('base64');
  expect(headers['webhook-signature']).toBe(`v1,${signature}`);
}

/** Starts a server on a filled database, and asks it what the first one was asked. */
export async function expectSameAnswers(location, memory, { embeds = false } = {}) {
  // Years on, the fixture's cursor would have expired, and rightly.
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(memory.frozenAt), shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  const options = { publicUrl: PUBLIC_URL, allowPrivateWebhooks: true, ...BEHIND_PROXY };
  const sheaf = await startSheaf({
    location,
    ...options,
    embeddingModel: embeds ? undefined : 'off',
  });
  const answers = memory.answers.filter(({ answer }) => embeds || !answer.searchGroups);
  for (const { question, answer } of answers)
    expect(await sheaf.query(question), question).toEqual(answer);
  return sheaf;
}

/** Also holds it to all that its clients remember. */
export async function expectIntact(location, memory, options) {
  const sheaf = await expectSameAnswers(location, memory, options);
  const { feed, deleted } = memory;
  await expectExactLookUps(sheaf);
  const heard = await sheaf.subscribe(
    `subscription { groupCreated(project: "default", after: "${feed.cursor}") { id } }`,
  );
  const [fresh] = await sheaf.report([bug('fresh')]);
  expect(numberIn(fresh.groupId)).toBeGreaterThan(numberIn(deleted.groupId));
  expect(numberIn(fresh.occurrenceId)).toBeGreaterThan(numberIn(deleted.occurrenceId));
  await eventually(() =>
    expect(heard.items).toEqual([{ id: feed.nextGroupId }, { id: fresh.groupId }]),
  );

  await expectAccess(sheaf, memory);
  await expectOldGroups(sheaf, memory);
  await expectInvariants(sheaf, memory);
  await expectSignedCall(sheaf, memory);
  if (memory.team) await expectTeam(sheaf, memory.team);
}
