import { expect, test } from 'vitest';
import { claimDelivery, listWebhooksDue } from '../../server/store/queues/deliveries.js';
import { eventually } from '../support/client.js';
import { bug, times } from '../support/errors.js';
import { startSheaf } from '../support/server.js';
import { mutate } from '../support/triage.js';
import { startReceiver } from './receiver.js';
import { collect, expectDeliveries, queued, rulesOf, startWithRule, UPDATE } from './rules.js';

const tooMany = (response) => response.writeHead(429, { 'retry-after': '600' }).end();

test('a 429 pauses the whole webhook, on every server, and costs the others no attempt', async () => {
  const { sheaf: first, receiver } = await startWithRule();
  receiver.answer = tooMany;
  await first.report([bug('a'), bug('b')]);
  await expectDeliveries(first, [{ attempts: 0 }, { lastStatus: 429 }]);
  await first.close();
  const sheaf = await startSheaf({ location: first.location, allowPrivateWebhooks: true });
  const { database } = sheaf.services;
  await sheaf.report([bug('c')]);
  expect(await queued(sheaf)).toHaveLength(3);
  expect(await listWebhooksDue(database)).toEqual([]);
  expect(await claimDelivery(database, 1, 1000)).toBeUndefined();
  const [{ pausedUntil }] = await rulesOf(sheaf, 'pausedUntil');
  expect((Date.parse(pausedUntil) - Date.now()) / 600_000).toBeCloseTo(1, 0);
  expect(receiver.calls).toHaveLength(1);

  receiver.answer = (response) => response.end();
  await database.write(({ prisma }) =>
    prisma.webhook.updateMany({ data: { pausedUntil: new Date(0) } }),
  );
  const delivered = { state: 'DELIVERED', attempts: 1 };
  await expectDeliveries(sheaf, [delivered, delivered, { state: 'PENDING' }]);
  expect(await rulesOf(sheaf, 'pausedUntil')).toEqual([{ pausedUntil: null }]);
});

test('another URL ends the pause', async () => {
  const { sheaf, receiver, id } = await startWithRule();
  receiver.answer = tooMany;
  await sheaf.report([bug('a'), bug('b')]);
  await expectDeliveries(sheaf, [{ attempts: 0 }, { lastStatus: 429 }]);
  await sheaf.query(UPDATE, { id, input: { url: (await startReceiver()).url } });
  await expectDeliveries(sheaf, [{ state: 'DELIVERED' }, {}]);
});

test('a failing alert stays in sight behind newer ones, with its group', async () => {
  const { sheaf, receiver } = await startWithRule();
  receiver.answer = (response) =>
    response.writeHead(receiver.calls.at(-1).body.includes('stuck') ? 500 : 200).end();
  await sheaf.report([bug('stuck early'), bug('stuck late'), ...times(25, (at) => bug(`g${at}`))]);
  const page = async (args) =>
    (
      await rulesOf(
        sheaf,
        `failingCount outstandingDeliveries(${args}) {
      totalCount nodes { group { title } } pageInfo { endCursor } }`,
      )
    )[0];
  const { outstandingDeliveries } = await eventually(async () => {
    const found = await page('first: 1');
    expect(found).toMatchObject({
      failingCount: 2,
      outstandingDeliveries: { totalCount: 2, nodes: [{ group: { title: 'stuck early' } }] },
    });
    return found;
  });
  const next = await page(`after: "${outstandingDeliveries.pageInfo.endCursor}"`);
  expect(next.outstandingDeliveries.nodes).toEqual([{ group: { title: 'stuck late' } }]);
});

test('nothing is queued or sent for a project that is being deleted', async () => {
  const { sheaf, id } = await startWithRule();
  const { database, alerts } = sheaf.services;
  await alerts.close();
  await mutate(sheaf, 'testWebhook', { id });
  await sheaf.report([bug('a')]);
  expect(await listWebhooksDue(database)).toEqual([1]);
  await database.write(({ prisma }) =>
    prisma.project.updateMany({ data: { deletedAt: new Date() } }),
  );
  await collect(sheaf);
  expect(await database.prisma.delivery.count()).toBe(1);
  expect(await listWebhooksDue(database)).toEqual([]);
  expect(await claimDelivery(database, 1, 1000)).toBeUndefined();
});
