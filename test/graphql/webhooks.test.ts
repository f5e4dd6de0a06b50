import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { claimDelivery, pruneDeliveries } from '../../server/store/queues/deliveries.js';
import { startReceiver } from '../alerts/receiver.js';
import { collect } from '../alerts/rules.js';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';

const CREATE = `mutation ($input: WebhookInput!) {
  createWebhook(project: "default", input: $input) { secret webhook { id } } }`;
const UPDATE =
  'mutation ($id: ID!, $input: WebhookInput!) { updateWebhook(id: $id, input: $input) { enabled } }';
const DELETE = 'mutation ($id: ID!) { deleteWebhook(id: $id) }';
const TEST = 'mutation ($id: ID!) { testWebhook(id: $id) { id } }';
const RETRY = 'mutation ($id: ID!) { retryDelivery(id: $id) { state } }';
const LIST = `{ webhooks(project: "default") {
  enabled deliveries(first: 200) { id event state attempts lastStatus lastError } } }`;

async function start({ answer, input, ...options } = {}) {
  const sheaf = await startSheaf({ allowPrivateWebhooks: true, ...options });
  const receiver = await startReceiver(answer);
  const { secret, webhook } = (
    await sheaf.query(CREATE, { input: { url: receiver.url, ...input } })
  ).createWebhook;
  return { sheaf, receiver, secret, id: webhook.id, database: sheaf.services.database };
}

const deliveriesOf = async (sheaf, index = 0) =>
  (await sheaf.query(LIST)).webhooks[index].deliveries;
const expectDeliveries = (sheaf, expected, index) =>
  eventually(async () => expect(await deliveriesOf(sheaf, index)).toMatchObject(expected));
const titlesOf = ({ calls }) => calls.map(({ json }) => json.data.group.title);
const DELIVERED = { state: 'DELIVERED' };

test('a new group is posted once, signed', async () => {
  const { sheaf, receiver, secret } = await start();
  const [{ groupId }] = await sheaf.report([bug('Café'), bug('Café')]);
  await expectDeliveries(sheaf, [{ ...DELIVERED, attempts: 1, lastStatus: 200 }]);
  const [{ headers, body, json }] = receiver.calls;
  expect(json).toMatchObject({
    type: 'group.created',
    data: { project: { slug: 'default' }, group: { id: groupId, title: 'Café', count: 2 } },
  });
  const signature = createHmac('sha256', Buffer.from(secret.replace('whsec_', ''), 'base64'))
    .update([headers['webhook-id'], headers['webhook-timestamp'], body].join('.'))
    .digest('base64');
  expect(headers['webhook-signature']).toBe(`v1,${signature}`);
});

test('it hears only of its own project and events, from when it is on', async () => {
  const { sheaf, receiver, id, database } = await start({ input: { enabled: false } });
  const [{ groupId }] = await sheaf.report([bug('while off')]);
  async function regress() {
    await mutate(sheaf, 'resolveGroup', { id: groupId });
    await sheaf.report([bug('while off')]);
  }
  await sheaf.query(UPDATE, { id, input: { enabled: true, url: null } });
  await sheaf.createProject('other');
  await sheaf.report([bug('elsewhere')], 'other');
  await database.writeProject(1, async ({ changes }) => {
    changes.push(['groupCreated', 1, 'rearranged'], ['groupCreated', 999]);
  });
  await regress();
  await expectDeliveries(sheaf, [{ ...DELIVERED, event: 'group.regressed' }]);
  await sheaf.query(UPDATE, { id, input: { onRegressed: false } });
  await regress();
  await sheaf.report([bug('new')]);
  await expectDeliveries(sheaf, [{ ...DELIVERED, event: 'group.created' }, DELIVERED]);
  expect(titlesOf(receiver)).toEqual(['while off', 'new']);
});

test('servers that race queue and send each alert once', async () => {
  const { sheaf, receiver } = await start();
  const other = await startSheaf({ location: sheaf.location, allowPrivateWebhooks: true });
  await Promise.all(times(20, (index) => [sheaf, other][index % 2].report([bug(`g${index}`)])));
  await Promise.all(times(4, () => collect(sheaf)));
  await expectDeliveries(sheaf, Array(20).fill({ ...DELIVERED, attempts: 1 }));
  expect(new Set(receiver.calls.map(({ json }) => json.data.group.id)).size).toBe(20);
  expect(receiver.calls).toHaveLength(20);
});

test('a restart loses neither a call under way nor a group not yet queued', async () => {
  const { sheaf, receiver } = await start({ answer: () => undefined });
  await sheaf.report([bug('first')]);
  await eventually(() => expect(receiver.calls).toHaveLength(1));
  await sheaf.report([bug('second')]);
  await sheaf.close();
  receiver.answer = (response) => response.end();
  const restarted = await startSheaf({ location: sheaf.location, allowPrivateWebhooks: true });
  await expectDeliveries(restarted, [DELIVERED, { ...DELIVERED, attempts: 2 }]);
  expect(new Set(receiver.calls.map(({ headers }) => headers['webhook-id'])).size).toBe(2);
});

test('what a dead server had claimed is sent once its lease ends, and later pruned', async () => {
  const { sheaf, id, database } = await start();
  await sheaf.services.alerts.close();
  await sheaf.query(TEST, { id });
  expect(await claimDelivery(database, 1, 300)).toMatchObject({ attempts: 1 });
  const future = new Date(Date.now() + 1e9);
  await pruneDeliveries(database, future);
  await startSheaf({ location: sheaf.location, allowPrivateWebhooks: true });
  await expectDeliveries(sheaf, [{ ...DELIVERED, attempts: 2 }]);
  await pruneDeliveries(database, future);
  expect(await deliveriesOf(sheaf)).toEqual([]);
});

test('a failure stays queued and can be retried, and 410 turns the webhook off', async () => {
  const { sheaf, receiver, id } = await start({
    answer: (response) => response.writeHead(503).end(),
  });
  const { testWebhook } = await sheaf.query(TEST, { id });
  await expectDeliveries(sheaf, [{ state: 'PENDING', lastStatus: 503 }]);
  receiver.answer = (response) => response.writeHead(410).end();
  await sheaf.query(RETRY, testWebhook);
  await expectDeliveries(sheaf, [{ state: 'FAILED', lastStatus: 410 }]);
  expect(await sheaf.refusal(RETRY, testWebhook)).toMatchObject({ code: 'CONFLICT' });
  await sheaf.query(DELETE, { id });
  expect(await sheaf.query(LIST)).toEqual({ webhooks: [] });
  expect(await sheaf.refusal(RETRY, testWebhook)).toMatchObject({ code: 'NOT_FOUND' });
});

test('a slow receiver holds up no other', async () => {
  const { sheaf } = await start({ answer: () => undefined });
  const quick = await startReceiver();
  await sheaf.query(CREATE, { input: { url: quick.url, format: 'SLACK' } });
  await sheaf.report(times(5, (index) => bug(`g${index}`)));
  await expectDeliveries(sheaf, Array(5).fill(DELIVERED), 1);
  expect(await deliveriesOf(sheaf)).toMatchObject(
    Array(5).fill({ lastError: null, state: 'PENDING' }),
  );
  expect(quick.calls[0].json.text).toMatch(/^New group in /);
});

test('a private address is refused when it is saved, and when it is called', async () => {
  const { sheaf: allowing, receiver, id } = await start();
  await allowing.close();
  const sheaf = await startSheaf({ location: allowing.location });
  for (const host of ['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]']) {
    const input = { url: receiver.url.replace('127.0.0.1', host) };
    expect((await sheaf.refusal(CREATE, { input })).message).toContain('private address');
    expect((await sheaf.refusal(UPDATE, { id, input })).message).toContain('private address');
  }
  await sheaf.query(TEST, { id });
  await expectDeliveries(sheaf, [{ lastError: expect.stringContaining('private address') }]);
  expect(receiver.calls).toEqual([]);
});

test('it takes an admin of the project, and an HTTP URL', async () => {
  const { sheaf, receiver, id } = await start();
  const delivery = (await sheaf.query(TEST, { id })).testWebhook;
  await sheaf.createProject('other');
  for (const grant of [['WRITE'], ['ADMIN', 'other']]) {
    const client = sheaf.as((await sheaf.createToken(...grant)).secret);
    for (const text of [CREATE, UPDATE, DELETE, TEST, LIST, RETRY]) {
      const variables = { id: text === RETRY ? delivery.id : id, input: { url: receiver.url } };
      expect(await client.refusal(text, variables)).toMatchObject({ code: 'FORBIDDEN' });
    }
  }
  for (const url of [undefined, '', 'no url', receiver.url.replace('http', 'ftp')]) {
    expect((await sheaf.refusal(CREATE, { input: { url } })).message).toContain('input.url');
  }
});
