// Past a few alerts in a minute, the rest wait as entries, and are sent together.
import { z } from 'zod';
import type { Session } from '../db/session.js';
import { integer, sql } from '../db/sql.js';
import type { Webhook } from '../generated/sqlite/client.js';
import { enqueueDeliveries, type NewDelivery } from '../queues/deliveries.js';
import { GROUP_EVENTS, ruleOf, type GroupEvent } from './rule.js';

const MOST_SINGLE_ALERTS = 10;
const DIGEST_MS = 60_000;

/** Something to tell of a group, and the error that it is told with, if that is still stored. */
export interface Notice {
  event: GroupEvent;
  groupId: number;
  errorId: number | null;
}

export interface Outgoing extends Notice {
  delivery: NewDelivery;
}

/** The transaction must have written the webhook's row, so that servers take turns here. */
export async function queueAlerts(session: Session, webhook: Webhook, alerts: Outgoing[]) {
  if (alerts.length === 0) return;
  const room = ruleOf(webhook).digest ? await roomForSingles(session, webhook.id) : alerts.length;
  const singles = alerts.slice(0, room).map(({ delivery }) => delivery);
  await enqueueDeliveries(session, webhook, singles);
  if (alerts.length <= room) return;
  const { id: webhookId, projectId } = webhook;
  await session.insert(
    'DigestEntry',
    alerts
      .slice(room)
      .map(({ event, groupId, errorId }) => ({ webhookId, projectId, event, groupId, errorId })),
  );
  await scheduleDigest(session, webhookId);
}

async function roomForSingles(session: Session, webhookId: number): Promise<number> {
  const isGathering = sql`FROM "Webhook" WHERE id = ${webhookId} AND "digestDueAt" IS NOT NULL`;
  if (await session.count(isGathering)) return 0;
  const latest = await session.prisma.delivery.findMany({
    where: { webhookId },
    select: { event: true, createdAt: true },
    orderBy: { id: 'desc' },
    take: MOST_SINGLE_ALERTS,
  });
  const recent = latest.filter(({ createdAt }) => Date.now() - createdAt.getTime() < DIGEST_MS);
  // A storm that goes on is one message a minute.
  return recent.some(({ event }) => event === 'digest') ? 0 : MOST_SINGLE_ALERTS - recent.length;
}

async function scheduleDigest(session: Session, id: number): Promise<void> {
  await session.run(sql`UPDATE "Webhook" SET "digestDueAt" = ${new Date(Date.now() + DIGEST_MS)}
    WHERE id = ${id} AND "digestDueAt" IS NULL
      AND EXISTS (SELECT 1 FROM "DigestEntry" WHERE "webhookId" = ${id})`);
}

export interface Digest {
  counts: { event: GroupEvent; count: number }[];
  first: Notice[];
  lastId: number;
}

export async function readDigest(session: Session, webhookId: number, take: number) {
  const event = z.enum(GROUP_EVENTS);
  const sums = await session.all(
    sql`SELECT event, count(*) AS count, max(id) AS "lastId" FROM "DigestEntry"
      WHERE "webhookId" = ${webhookId} GROUP BY event ORDER BY event`,
    z.object({ event, count: integer, lastId: integer }),
  );
  const lastId = Math.max(0, ...sums.map((sum) => sum.lastId));
  const first = await session.all(
    sql`SELECT event, "groupId", "errorId" FROM "DigestEntry"
      WHERE "webhookId" = ${webhookId} AND id <= ${lastId} ORDER BY id LIMIT ${take}`,
    z.object({ event, groupId: integer, errorId: integer.nullable() }),
  );
  return { counts: sums, first, lastId } satisfies Digest;
}

/** Puts the delivery in the place of the digest's entries, unless another server has done so. */
export async function queueDigest(
  session: Session,
  webhook: Webhook,
  { lastId }: Digest,
  delivery: NewDelivery,
): Promise<void> {
  const { id, digestDueAt } = webhook;
  const { count } = await session.prisma.webhook.updateMany({
    where: { id, digestDueAt },
    data: { digestDueAt: null },
  });
  if (count === 0) return;
  await session.run(sql`DELETE FROM "DigestEntry" WHERE "webhookId" = ${id} AND id <= ${lastId}`);
  await enqueueDeliveries(session, webhook, [delivery]);
  await scheduleDigest(session, id);
}
